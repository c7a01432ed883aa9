using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Routing;

/// <summary>What the routing rules mean for one pair: its legal paths, and the links that none of them uses.</summary>
/// <remarks>It is immutable, and is shared by all solvers of the same ends in the same network.</remarks>
internal sealed class PairRouting
{
    private static readonly ConditionalWeakTable<RoutedNetwork, ConcurrentDictionary<string, PairRouting>> Cache = [];

    private readonly RoutedNetwork _routing;
    private readonly List<SitePair> _sitePairs;
    private readonly List<RouteGraph> _graphs = [];
    private readonly List<BlackHoleSearch> _blackHoleSearches = [];

    private HashSet<int>? _switchesInDoubt;

    private PairRouting(RoutedNetwork routing, List<SitePair>? sitePairs)
    {
        _routing = routing;
        _sitePairs = sitePairs ?? [];
        var network = routing.Network;
        var isUsableLink = new bool[network.ElementCount];
        HasTooManyMembers = sitePairs is null;
        HasDoubtfulPaths = HasTooManyMembers;
        MayBypassBackbone = !HasTooManyMembers && BackboneBypassSearch.AppliesTo(routing);

        RouteExplorer? explored = null;
        foreach (var sites in _sitePairs)
        {
            explored = Explore(sites, isUsableLink);
        }

        UnusableLinks =
        [
            .. Enumerable.Range(network.NodeCount, network.Links.Count).Where(link => !isUsableLink[link]),
        ];
        Conditions = [.. _graphs.SelectMany(graph => graph.Conditions).Distinct()];

        // The check needs the usable links of all site pairs, and keeping all their states would take much memory.
        IsPlainWhileConditionsHold = _sitePairs.TrueForAll(sites =>
            PlainPathCheck.AreAllPathsLegal(
                _sitePairs.Count == 1 ? explored! : new RouteExplorer(routing, sites.Sources, sites.Targets),
                isUsableLink,
                sites.Sources,
                sites.Targets
            )
        );
        if (IsPlainWhileConditionsHold && Conditions.Length == 0)
        {
            _graphs.Clear();
        }
    }

    /// <summary>The pair needs a path in each of these. There are none if the usable links alone decide.</summary>
    public IReadOnlyList<RouteGraph> Graphs => _graphs;

    /// <summary>The links that lie on no legal path.</summary>
    public int[] UnusableLinks { get; }

    /// <summary>The adjacency conditions that some legal path needs.</summary>
    public int[] Conditions { get; }

    /// <summary>Whether every path over the other links is legal, as long as no condition is down.</summary>
    public bool IsPlainWhileConditionsHold { get; }

    /// <summary>Whether paths are left out that may be legal, so that they must count for the upper bound.</summary>
    public bool HasDoubtfulPaths { get; private set; }

    /// <summary>Whether <see cref="IsBackboneBypassed"/> can be true in any state.</summary>
    public bool MayBypassBackbone { get; }

    /// <summary>Whether an <c>among</c> pair has too many members to be checked, and so has no usable link.</summary>
    public bool HasTooManyMembers { get; }

    /// <summary>The searches for routers that may lose traffic while a legal path works, if there are any.</summary>
    public IReadOnlyList<BlackHoleSearch> BlackHoleSearches => _blackHoleSearches;

    /// <summary>Returns the routing of a pair, or null if the network allows every path.</summary>
    public static PairRouting? For(Network network, PairEnds ends)
    {
        if (RoutedNetwork.For(network) is not { } routing)
        {
            return null;
        }

        return Cache
            .GetOrCreateValue(routing)
            .GetOrAdd(ends.Key, _ => new PairRouting(routing, ends.ListSitePairs(routing)));
    }

    /// <summary>Tells whether the ends may reach each other in the way of <see cref="BackboneBypassSearch"/>.</summary>
    public bool IsBackboneBypassed(Predicate<int> works) =>
        MayBypassBackbone && _sitePairs.TrueForAll(sites => new BackboneBypassSearch(_routing, works).MayJoin(sites));

    private RouteExplorer Explore(SitePair sites, bool[] isUsableLink)
    {
        var explored = new RouteExplorer(_routing, sites.Sources, sites.Targets);
        var isUseful = explored.FindStatesLeadingTo(explored.TargetStates);
        var graph = new RouteGraph(explored, isUseful);
        _graphs.Add(graph);
        foreach (var arc in graph.Graph.Arcs.SelectMany(arcs => arcs))
        {
            isUsableLink[arc.Link] = true;
        }

        // A pair that lacks the evidence for every path is not thereby known to be cut off.
        var lacksEveryPath =
            explored.TargetStates.Count == 0 && explored.RefusedSteps.Exists(step => step.Refusal.IsForLackOfEvidence);
        HasDoubtfulPaths |= lacksEveryPath || explored.IsIncomplete || explored.RefusedSteps.Exists(IsInDoubt);
        AddBlackHoleSearch(explored, isUseful, sites);

        // The replies can be lost too, but only at an area's border, by a default route, or at a router without BGP.
        var hasOtherAreas = explored.States.Where((_, index) => isUseful[index]).Any(IsOutsideBackbone);
        if (
            hasOtherAreas
            || _routing.HasDefaultRoutes
            || _routing.SummarizedAreas.Any()
            || _routing.HasAsToAvoidTwice
            || CoreRouterWithoutBgp.IsPossibleIn(_routing)
        )
        {
            var replies = new RouteExplorer(_routing, sites.Targets, sites.Sources, isBackward: true);
            var reversed = new SitePair(sites.Targets, sites.Sources);
            AddBlackHoleSearch(replies, replies.FindStatesLeadingTo(replies.TargetStates), reversed);
        }

        return explored;
    }

    private static bool IsOutsideBackbone(RouteState state) => state.Area is { IsInterior: true, IsBackbone: false };

    private bool IsInDoubt(RefusedStep step)
    {
        if (step.Refusal.Kind == RefusalKind.NoAdjacency)
        {
            _switchesInDoubt ??= FindSwitchesInDoubt();
            return _switchesInDoubt.Contains(step.Refusal.Node);
        }

        return step.Refusal.IsForLackOfEvidence && _routing.Profiles[step.Refusal.Node].HasUnknownTransit;
    }

    /// <summary>Finds the non-routers with unknown transit, such as firewalls, and the switches before them.</summary>
    private HashSet<int> FindSwitchesInDoubt()
    {
        var network = _routing.Network;
        bool IsSwitch(int node) => !_routing.Profiles[node].IsRouter && network.Nodes[node].Transit;
        var found = Enumerable
            .Range(0, network.NodeCount)
            .Where(node => _routing.Profiles[node].HasUnknownTransit && IsSwitch(node))
            .ToHashSet();
        var queue = new Queue<int>(found);
        while (queue.TryDequeue(out var node))
        {
            foreach (var neighbor in network.Incoming[node].Select(arc => arc.Node).Where(IsSwitch).Where(found.Add))
            {
                queue.Enqueue(neighbor);
            }
        }

        return found;
    }

    private void AddBlackHoleSearch(RouteExplorer explored, bool[] isUseful, SitePair sites)
    {
        if (BlackHoleSearch.Create(explored, isUseful, sites) is { } search)
        {
            _blackHoleSearches.Add(search);
        }
    }
}
