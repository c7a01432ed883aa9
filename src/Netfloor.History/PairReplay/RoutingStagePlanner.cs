using System.Collections.Immutable;
using Netfloor.History.Evaluation;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Turns the past versions of the routing facts into the stages of a replay, at a bounded cost.</summary>
/// <remarks>
/// Each new network costs every pair new path searches, so there are at most <see cref="MaxNetworks"/>. If there are
/// more versions, the short ones borrow the network before them, and whatever their differing facts are about is in
/// doubt. A new network is built once the time in doubt would pass a limit, which is doubled until few enough are.
/// </remarks>
/// <param name="buildNetwork">Builds the network that has the given facts.</param>
/// <param name="getCurrentId">Gives the name under which a link's history is replayed.</param>
internal sealed class RoutingStagePlanner(
    Func<ImmutableHashSet<RoutingFact>, Network> buildNetwork,
    Func<ComponentId, ComponentId> getCurrentId
)
{
    public const int MaxNetworks = 32;

    /// <param name="versions">The result of <see cref="RoutingHistory.GetVersions"/>.</param>
    /// <param name="firstRecordedAt">The value of <see cref="RoutingHistory.FirstRecordedAt"/>.</param>
    public List<RoutingStage> Plan(List<RoutingVersion> versions, DateTimeOffset? firstRecordedAt)
    {
        versions = IgnoreHarmlessChanges(versions);
        var maxDoubtSeconds = 0.0;
        var exactVersions = ChooseExactVersions(versions, maxDoubtSeconds);
        while (exactVersions.Count > MaxNetworks)
        {
            maxDoubtSeconds = Math.Max(1, 2 * maxDoubtSeconds);
            exactVersions = ChooseExactVersions(versions, maxDoubtSeconds);
        }

        var stages = new List<RoutingStage>();
        var differences = new HashSet<RoutingFact>();
        foreach (var (index, version) in versions.Index())
        {
            if (exactVersions.Contains(index))
            {
                differences.Clear();
                stages.Add(new RoutingStage(version.Period.Start, buildNetwork(RenameLinks(version.Facts))));
            }
            else if (version.Changed.Count > 0)
            {
                differences.SymmetricExceptWith(version.Changed);
                stages.Add(CreateApproximateStage(version.Period.Start, stages[^1].Network, differences));
            }
        }

        if (firstRecordedAt > stages[0].Start)
        {
            MarkTimeBeforeFacts(stages, firstRecordedAt.Value, versions[^1].Period.End);
        }

        return stages;
    }

    private static void MarkTimeBeforeFacts(List<RoutingStage> stages, DateTimeOffset recordedAt, DateTimeOffset end)
    {
        var earlierCount = stages.Count(stage => stage.Start < recordedAt);
        if (recordedAt < end && !stages.Exists(stage => stage.Start == recordedAt))
        {
            stages.Insert(earlierCount, stages[earlierCount - 1] with { Start = recordedAt });
        }

        for (var index = 0; index < earlierCount; index++)
        {
            stages[index] = stages[index] with { PrecedesFacts = true };
        }
    }

    /// <summary>Lets the facts that forbid no path hold at all times, so that their changes start no stage.</summary>
    /// <remarks>These are addresses, and the areas in a network that has only ever had one.</remarks>
    private static List<RoutingVersion> IgnoreHarmlessChanges(List<RoutingVersion> versions)
    {
        var changed = versions.SelectMany(version => version.Changed).ToHashSet();
        var areas = versions[0].Facts.Concat(changed).Select(GetArea).OfType<RoutingArea>().Distinct().ToList();
        var isFlat = areas is [{ IsInterior: true }];
        bool IsHarmless(RoutingFact fact) => fact is RouterAddress || (isFlat && fact is LinkArea or AddressArea);

        var harmless = changed.Where(IsHarmless).ToList();
        var relevant = new List<RoutingVersion>();
        var facts = versions[0].Facts.Union(harmless);
        foreach (var version in versions)
        {
            var changes = version.Changed.Where(fact => !IsHarmless(fact)).ToList();
            facts = facts.Except(changes).Union(changes.Where(version.Facts.Contains));
            relevant.Add(new RoutingVersion(version.Period, facts, changes));
        }

        return relevant;
    }

    /// <summary>Returns the indexes of the versions that get a network of their own.</summary>
    private static HashSet<int> ChooseExactVersions(List<RoutingVersion> versions, double maxDoubtSeconds)
    {
        HashSet<int> chosen = [0];
        var differences = new HashSet<RoutingFact>();
        var doubtSeconds = 0.0;
        foreach (var (index, version) in versions.Index())
        {
            differences.SymmetricExceptWith(version.Changed);
            doubtSeconds += differences.Count > 0 ? version.Period.Seconds : 0;
            if (doubtSeconds > maxDoubtSeconds)
            {
                chosen.Add(index);
                differences.Clear();
                doubtSeconds = 0;
            }
        }

        return chosen;
    }

    private static RoutingArea? GetArea(RoutingFact fact) =>
        fact switch
        {
            LinkArea link => link.Area,
            AddressArea address => address.Area,
            SwitchedAdjacency adjacency => adjacency.Area,
            _ => null,
        };

    /// <summary>Returns the component that every path affected by a fact must use, or null if there is none.</summary>
    private static ComponentId? GetSubject(RoutingFact fact) =>
        fact switch
        {
            LinkArea area => ComponentId.Link(area.Link),
            AdjacencyLink adjacency => ComponentId.Link(adjacency.Link),
            SwitchedAdjacency adjacency => ComponentId.Node(adjacency.Router),
            AddressArea area => ComponentId.Node(area.Router),
            NonRouter nonRouter => ComponentId.Node(nonRouter.Node),
            SharedSegment segment => ComponentId.Node(segment.Node),
            PassesOnRoutes transit => ComponentId.Node(transit.Router),
            NoTransit transit => ComponentId.Node(transit.Router),
            UnknownTransit transit => ComponentId.Node(transit.Router),
            WithheldRoute route => ComponentId.Node(route.Router),
            NoInternalBgp bgp => ComponentId.Node(bgp.Router),
            Redistribution redistribution => ComponentId.Node(redistribution.Router),
            NoAreaCrossing crossing => ComponentId.Node(crossing.Router),
            _ => null,
        };

    private RoutingStage CreateApproximateStage(DateTimeOffset start, Network network, HashSet<RoutingFact> differences)
    {
        var subjects = differences.Select(GetSubject).Distinct().ToList();
        var components = subjects.OfType<ComponentId>().Select(getCurrentId).Where(network.Contains);
        return new RoutingStage(start, network)
        {
            ComponentsInDoubt = [.. components.Select(network.IndexOf).Distinct()],
            IsWhollyInDoubt = subjects.Contains(null),
        };
    }

    // A cable that was moved to another port has its earlier history under its new name.
    private ImmutableHashSet<RoutingFact> RenameLinks(ImmutableHashSet<RoutingFact> facts) =>
        [.. facts.Select(fact => fact.Rename(node => node, link => getCurrentId(ComponentId.Link(link)).Name))];
}
