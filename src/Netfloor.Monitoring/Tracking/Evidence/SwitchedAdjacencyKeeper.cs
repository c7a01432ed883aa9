using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Keeps the facts and the conditions of the adjacencies that run through polled switches.</summary>
/// <remarks>
/// An adjacency vouches for the one way that it was first found on. It gains another only by outliving the failure of
/// all the ways on record. If it was lost or unobserved meanwhile, it may have been moved by hand, so the new way
/// replaces them. One that is lost stays on record, so that its outage is seen, until it is retired.
/// </remarks>
internal sealed class SwitchedAdjacencyKeeper(ObservationLog observations, FactEditor facts, ILogger log)
{
    // The keys of peers are also in the links' definitions, which is where a later run finds them.
    private readonly Dictionary<(string Adjacency, string Router), IReadOnlyList<string>> _peerKeys = [];
    private readonly HashSet<string> _adjacenciesSeekingWay = [];
    private List<WatchedAdjacency> _adjacencies = [];

    /// <summary>
    /// The peers that the polls of each router must ask about, with the port that each is watched on.
    /// </summary>
    public ILookup<string, (string Port, string Key)> WatchedPeers { get; private set; } =
        Array.Empty<(string, string)>().ToLookup(_ => "");

    /// <summary>Takes in the adjacencies of a topology, and drops the links that have been retired.</summary>
    /// <param name="shown">The latest topology.</param>
    /// <param name="firstRead">The devices whose tables no earlier topology had, in this run or another.</param>
    /// <param name="context">The devices and links.</param>
    public void Update(TopologyFacts? shown, IReadOnlySet<string> firstRead, EvidenceContext context)
    {
        ListAdjacencies(context);
        var recorded = _adjacencies.ToDictionary(adjacency => adjacency.Name);
        var recordedAreas = facts.Recorded.OfType<SwitchedAdjacency>().ToLookup(fact => fact.Name);
        var working = shown?.SwitchedAdjacencies.Where(entry => IsBetweenPolledRouters(entry.Value, context));
        foreach (var (name, adjacency) in working ?? [])
        {
            if (!adjacency.Links.Any(cable => context.Inventory.Cables.ContainsKey(cable.Name)))
            {
                continue;
            }

            _peerKeys[(name, adjacency.First.Interface.Device)] = adjacency.First.PeerKeys;
            _peerKeys[(name, adjacency.Second.Interface.Device)] = adjacency.Second.PeerKeys;
            var known = recorded.GetValueOrDefault(name);

            // An adjacency that appears between devices that were read before is new, and may have ended an outage.
            var devices = adjacency.Links.SelectMany(cable => cable.Ports).Select(end => end.Device);
            var isRetroactive = context.IsFirstDiscovery || (known is null && devices.Any(firstRead.Contains));
            var areas = shown!.GetAreas(adjacency);
            UpdateAreas(name, adjacency, areas, [.. recordedAreas[name]], known, isRetroactive, context);
            UpdateWay(name, adjacency, known, isRetroactive, context);
            if (known is null && adjacency.Ambiguity is { } ambiguity)
            {
                log.Warning(ambiguity);
            }
        }

        var cables = context.Inventory.Cables;
        foreach (var fact in facts.Recorded.OfType<AdjacencyLink>().Where(fact => !cables.ContainsKey(fact.Link)))
        {
            facts.Set(fact, holds: false, isRetroactive: false);
        }

        facts.Record(context.Now);
        ListAdjacencies(context);
    }

    /// <summary>Records the adjacencies' states, and retires those that have been lost for too long.</summary>
    /// <returns>The devices to read again, since an adjacency must have found a way that their tables lack.</returns>
    public List<string> Review(TopologyFacts? shown, EvidenceContext context)
    {
        var devicesToRead = new List<string>();
        var recordedBefore = facts.Recorded;
        foreach (var adjacency in _adjacencies)
        {
            var (state, since) = adjacency.Evaluate(context);
            var condition = context.Evaluator.GetCondition(adjacency.Name);
            var isLostTooLong =
                state == ConditionState.Down
                && context.Now - condition.OpenOutage?.Outage.Period.Start > context.Inventory.Settings.RetireAfter;
            if (isLostTooLong || (adjacency.Links.Count == 0 && state != ConditionState.Up))
            {
                Retire(adjacency.Name, context.Now);
                continue;
            }

            if (state != condition.State && !IsAwaitingFirstPoll(adjacency, state, condition, context))
            {
                observations.Add(new ConditionChanged(adjacency.Name, state, since, context.Now));
            }

            if (state != ConditionState.Up || !HasOutlivedItsWays(adjacency, context))
            {
                _adjacenciesSeekingWay.Remove(adjacency.Name);
            }
            else if (!TryRecordNewWay(adjacency, shown, context) && _adjacenciesSeekingWay.Add(adjacency.Name))
            {
                devicesToRead.AddRange(adjacency.Links.SelectMany(cable => cable.Ports).Select(end => end.Device));
            }
        }

        facts.Record(context.Now);
        if (!ReferenceEquals(recordedBefore, facts.Recorded))
        {
            ListAdjacencies(context);
        }

        return devicesToRead;
    }

    /// <summary>Removes every adjacency, because the network is no longer a routed one.</summary>
    public void RetireAll(EvidenceContext context)
    {
        ListAdjacencies(context);
        foreach (var adjacency in _adjacencies)
        {
            Retire(adjacency.Name, context.Now);
        }

        facts.Record(context.Now);
        ListAdjacencies(context);
    }

    // A topology from before a rename still has the router's former name.
    private static bool IsBetweenPolledRouters(DiscoveredSwitchedAdjacency adjacency, EvidenceContext context) =>
        context.Devices.ContainsKey(adjacency.First.Interface.Device)
        && context.Devices.ContainsKey(adjacency.Second.Interface.Device);

    // The time from a pause to the next poll is unobserved, which is not the same as a state that no router can tell.
    private static bool IsAwaitingFirstPoll(
        WatchedAdjacency adjacency,
        ConditionState state,
        EvaluatedCondition condition,
        EvidenceContext context
    ) =>
        state == ConditionState.Unknown
        && condition.State == ConditionState.Paused
        && Array.Exists(adjacency.Ends, end => context.Devices.GetValueOrDefault(end.Router)?.IsPollAwaited == true);

    // An adjacency stays up for its hold time after its way has failed, so only a later answer proves another way.
    private static bool HasOutlivedItsWays(WatchedAdjacency adjacency, EvidenceContext context)
    {
        if (adjacency.IsJoinedBy(cable => !context.Evaluator.Links[cable.Name].Evaluation.IsDown))
        {
            return false;
        }

        var routers = Array.ConvertAll(adjacency.Ends, end => end.Router);
        var holdTime = routers.Max(router => context.Evaluator.GetDevice(router).RoutingHoldTime);
        var answeredAt = routers.Min(router => context.Devices.GetValueOrDefault(router)?.AnsweredAt);
        return !adjacency.IsJoinedBy(cable =>
        {
            var link = context.Evaluator.Links[cable.Name];
            return !link.Evaluation.IsDown || !(answeredAt - link.OpenOutage?.DetectedAt > holdTime);
        });
    }

    // After a pause the devices answer one by one, so a failure that is found within the hold time may be older.
    private static bool HasStayedUpThroughFailure(WatchedAdjacency adjacency, EvidenceContext context)
    {
        var holdTime = adjacency.Ends.Max(end => context.Evaluator.GetDevice(end.Router).RoutingHoldTime);
        var upSince = context.Evaluator.GetCondition(adjacency.Name).UpSince;
        return adjacency.IsJoinedBy(cable =>
        {
            var link = context.Evaluator.Links[cable.Name];
            return !link.Evaluation.IsDown || link.OpenOutage?.DetectedAt - upSince > holdTime;
        });
    }

    private void UpdateAreas(
        string name,
        DiscoveredSwitchedAdjacency adjacency,
        WorkingAreas working,
        List<SwitchedAdjacency> recorded,
        WatchedAdjacency? known,
        bool isRetroactive,
        EvidenceContext context
    )
    {
        var peers = (known?.Ends ?? []).Select(end => (end.Router, end.PeerKeys.AsEnumerable()));
        var areas = working.Update(recorded.ConvertAll(fact => fact.Area), protocol =>
            context.MayWork(protocol, peers)
        );
        foreach (var fact in recorded.Where(fact => !areas.Contains(fact.Area)))
        {
            facts.Set(fact, holds: false, isRetroactive);
        }

        foreach (var area in areas.Except(recorded.Select(fact => fact.Area)))
        {
            var router = adjacency.First.Interface.Device;
            var neighbor = adjacency.Second.Interface.Device;
            facts.Set(new SwitchedAdjacency(name, router, neighbor, area), holds: true, isRetroactive);
        }
    }

    private void UpdateWay(
        string name,
        DiscoveredSwitchedAdjacency adjacency,
        WatchedAdjacency? known,
        bool isRetroactive,
        EvidenceContext context
    )
    {
        var way = adjacency.Links.Where(cable => context.Inventory.Cables.ContainsKey(cable.Name)).ToList();

        // While devices are still being read, a topology may lack the switches of the way that is to be chosen.
        if (known is null || context.IsFirstDiscovery)
        {
            foreach (var cable in way.Union(known?.Links ?? []))
            {
                facts.Set(new AdjacencyLink(name, cable.Name), way.Contains(cable), isRetroactive);
            }

            return;
        }

        // A member that joins a LAG on the way is part of that way.
        var shared = known with { Links = [.. known.Links.Intersect(way)] };
        foreach (var cable in way.Where(shared.HasLinkParallelTo))
        {
            facts.Set(new AdjacencyLink(name, cable.Name), holds: true, isRetroactive: true);
        }
    }

    private bool TryRecordNewWay(WatchedAdjacency known, TopologyFacts? shown, EvidenceContext context)
    {
        var name = known.Name;
        bool IsInUse(Cable cable) => context.Inventory.Cables.ContainsKey(cable.Name);
        bool IsUp(Cable cable) => context.Evaluator.Links[cable.Name].Evaluation.State == OperState.Up;
        if (shown?.SwitchedAdjacencies.GetValueOrDefault(name) is not { } adjacency)
        {
            return false;
        }

        WatchedAdjacencyEnd[] ends =
        [
            new(adjacency.First.Interface.Device, []),
            new(adjacency.Second.Interface.Device, []),
        ];
        var way = new WatchedAdjacency(name, ends, [.. adjacency.Links.Where(IsInUse)]);
        if (!way.IsJoinedBy(IsUp))
        {
            return false;
        }

        var isFailover = HasStayedUpThroughFailure(known, context);
        foreach (var cable in way.Links.Union(known.Links))
        {
            var holds = isFailover || way.Links.Contains(cable);
            facts.Set(new AdjacencyLink(name, cable.Name), holds, isRetroactive: isFailover);
        }

        return true;
    }

    private void Retire(string name, DateTimeOffset now)
    {
        var ownFacts = facts.Recorded.Where(fact =>
            (fact as SwitchedAdjacency)?.Name == name || (fact as AdjacencyLink)?.Name == name
        );
        foreach (var fact in ownFacts)
        {
            facts.Set(fact, holds: false, isRetroactive: false);
        }

        observations.Add(new ConditionChanged(name, ConditionState.Removed, now, now));
        _adjacenciesSeekingWay.Remove(name);
    }

    private void ListAdjacencies(EvidenceContext context)
    {
        var cables = context.Inventory.Cables;
        var linksByName = facts
            .Recorded.OfType<AdjacencyLink>()
            .Where(fact => cables.ContainsKey(fact.Link))
            .ToLookup(fact => fact.Name, fact => cables[fact.Link]);
        _adjacencies = [];
        var watchedPeers = new List<(string Router, string Port, string Key)>();
        var recorded = facts.Recorded.OfType<SwitchedAdjacency>().DistinctBy(fact => fact.Name);
        foreach (var (name, router, neighbor, _) in recorded.OrderBy(fact => fact.Name, StringComparer.Ordinal))
        {
            List<Cable> links = [.. linksByName[name]];
            WatchedAdjacencyEnd[] ends =
            [
                FindEnd(name, router, neighbor, links, context),
                FindEnd(name, neighbor, router, links, context),
            ];
            _adjacencies.Add(new WatchedAdjacency(name, ends, links));
            watchedPeers.AddRange(
                from end in ends
                from port in links.SelectMany(cable => cable.Ports)
                where port.Device == end.Router
                from key in end.PeerKeys
                select (end.Router, port.Port, key)
            );
        }

        WatchedPeers = watchedPeers.ToLookup(peer => peer.Router, peer => (peer.Port, peer.Key));
    }

    private WatchedAdjacencyEnd FindEnd(
        string name,
        string router,
        string neighbor,
        List<Cable> links,
        EvidenceContext context
    )
    {
        // One port can carry adjacencies with the same neighbour on several VLANs. The second word of a peer's key is
        // its interface, which the adjacency's name has too.
        bool IsOnInterface(string key) =>
            key.Split(' ') is [_, var port, ..] && name.Contains($"{router}:{port}", StringComparison.Ordinal);
        var expected = links
            .SelectMany(cable => context.Evaluator.Links[cable.Name].Definition.Ends)
            .Where(end => end.Device == router)
            .SelectMany(end => end.ExpectedPeers ?? Enumerable.Empty<KeyValuePair<string, string>>())
            .Where(peer => peer.Value == neighbor && TopologyFacts.GetProtocolOfPeer(peer.Key) is not null)
            .Select(peer => peer.Key)
            .Where(IsOnInterface);
        return new WatchedAdjacencyEnd(router, [.. expected.Union(_peerKeys.GetValueOrDefault((name, router), []))]);
    }
}
