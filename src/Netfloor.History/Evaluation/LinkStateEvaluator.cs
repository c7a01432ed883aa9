using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>Derives the state and the outages of every link and device from a sequence of observations.</summary>
/// <remarks>
/// The result depends on the observations alone, so the same code serves live polls and the replay of stored ones.
/// This class keeps the latest value for each device and link, and routes each observation to those that it affects.
/// <see cref="LinkStateRules"/> decides a link's state, and <see cref="EvaluatedLink"/> and <see cref="EvaluatedNode"/>
/// turn states into outages. It is not thread-safe.
/// </remarks>
internal sealed partial class LinkStateEvaluator
{
    private Dictionary<string, ObservedDevice> _devices = [];
    private Dictionary<string, EvaluatedNode> _nodes = [];
    private Dictionary<string, EvaluatedLink> _links = [];
    private LinkIndex _activeLinks = new();

    /// <summary>All links by name, including retired ones.</summary>
    public IReadOnlyDictionary<string, EvaluatedLink> Links => _links;

    public IReadOnlyDictionary<string, EvaluatedNode> Nodes => _nodes;

    public ComponentLineage Lineage { get; private set; } = ComponentLineage.Empty;

    /// <summary>The known hardware locations of link ends. The instance is replaced only when one changes.</summary>
    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; private set; } =
    [];

    /// <summary>Returns a copy that can apply further observations without affecting this evaluator.</summary>
    public LinkStateEvaluator Clone() =>
        new()
        {
            _devices = new(_devices),
            _nodes = new(_nodes),
            _links = new(_links),
            _activeLinks = _activeLinks.Clone(),
            Lineage = Lineage,
            PortLocations = PortLocations,
            RoutingHistory = RoutingHistory,
            Conditions = Conditions,
            AllConditions = AllConditions,
        };

    public ObservedDevice GetDevice(string device) => _devices.GetValueOrDefault(device, ObservedDevice.NeverPolled);

    public EvaluatedNode GetNode(string device) => _nodes.GetValueOrDefault(device, EvaluatedNode.NeverPolled);

    /// <summary>Returns the links at a device or a shared segment, without the retired ones.</summary>
    public IEnumerable<EvaluatedLink> GetLinksAt(string deviceOrSegment) =>
        _activeLinks.GetLinkNames(deviceOrSegment).Select(name => _links[name]);

    /// <summary>Of some links outside the topology, returns those that would be up if all were added to it.</summary>
    public IEnumerable<LinkFound> FindWorkingLinks(IReadOnlyCollection<LinkFound> candidates)
    {
        foreach (var link in candidates)
        {
            if (link.Segment is null && EvaluatePointToPoint(link).State == OperState.Up)
            {
                yield return link;
            }
        }

        foreach (var joining in candidates.Where(link => link.Segment is not null).GroupBy(link => link.Segment!))
        {
            var members = GetLinksAt(joining.Key).Select(member => member.Definition);
            foreach (var (link, evaluation) in joining.Zip(EvaluateSegment(joining.Concat(members))))
            {
                if (evaluation.State == OperState.Up)
                {
                    yield return link;
                }
            }
        }
    }

    public void Apply(Observation observation)
    {
        switch (observation)
        {
            case PollDelta poll:
                OnAnswer(poll);
                break;
            case DeviceUnreachable unreachable:
                OnUnreachable(unreachable);
                break;
            case PollingPaused pause:
                OnPollingPaused(pause);
                break;
            case LinkFound link:
                OnLinkFound(link);
                break;
            case LinkRetired retirement:
                OnLinkRetired(retirement);
                break;
            case LinkReplaced(var oldName, var newName, var isCertain, var at):
                Lineage = Lineage.WithReplacement(ComponentId.Link(oldName), ComponentId.Link(newName), isCertain, at);
                break;
            case DeviceRenamed rename:
                OnDeviceRenamed(rename);
                break;
            case RoutingChanged routing:
                OnRoutingChanged(routing);
                break;
            case ConditionChanged condition:
                OnConditionChanged(condition);
                break;
        }
    }

    private void OnAnswer(PollDelta poll)
    {
        // A device that has restarted cannot confirm the time since its previous answer.
        if (poll.Restart is not null && GetDevice(poll.Device).IsAnswering)
        {
            OnUnreachable(new DeviceUnreachable(poll.Device, poll.PreviousAnswerAt, poll.At));
        }

        var before = GetDevice(poll.Device);
        var links = GetLinksAt(poll.Device).ToList();
        var ownEnds = links.SelectMany(link => link.Definition.Ends).Where(end => end.Device == poll.Device);
        var after = before.ApplyPoll(poll, ownEnds);
        _devices[poll.Device] = after;
        _nodes[poll.Device] = GetNode(poll.Device).OnAnswer(poll, after);
        Lineage = Lineage.WithReturnOf(ComponentId.Node(poll.Device));
        foreach (var link in links)
        {
            RecordAnyFlap(link, poll, before.IsAnswering);
        }

        var window = new ChangeWindow(poll.PreviousAnswerAt, poll.At);
        Reevaluate([.. GetLinksAt(poll.Device)], window);
        ReevaluateIfUnreachable(poll.Device, window);
    }

    private void RecordAnyFlap(EvaluatedLink link, PollDelta poll, bool wasAnswering)
    {
        if (poll.PortChangedAt is null)
        {
            return;
        }

        var device = GetDevice(poll.Device);
        var port = link.Definition.Ends.First(end => end.Device == poll.Device).Port;
        var isUp = device.GetPortState(port) is { State: OperState.Up, BundleState: OperState.Up or OperState.Unknown };
        if (!isUp || !poll.PortChangedAt.TryGetValue(port, out var cameUpAt))
        {
            return;
        }

        // A far end that answered throughout this device's absence would have noticed a flap longer than a hold time.
        var earliestStart = poll.PreviousAnswerAt;
        if (
            !wasAnswering
            && GetFarEnds(link, poll.Device).Any(far => far.Device.HasAnsweredSince(poll.PreviousAnswerAt))
        )
        {
            earliestStart = TimeMath.Later(earliestStart, cameUpAt - device.HoldTime);
        }

        _links[link.Definition.Name] = link.AddFlap(earliestStart, cameUpAt, poll.At);
    }

    private void OnUnreachable(DeviceUnreachable unreachable)
    {
        var (name, lastAnswerAt, at) = unreachable;
        var before = GetDevice(name);
        _devices[name] = before.StopAnswering(DevicePollingState.Silent, lastAnswerAt);
        _nodes[name] = GetNode(name).OnUnreachable(unreachable);
        if (before.IsAnswering)
        {
            foreach (var link in GetLinksAt(name).ToList())
            {
                _links[link.Definition.Name] = link with { Timeline = link.Timeline.TruncateUptime(lastAnswerAt) };
            }
        }

        // Routers that peer with the device through a switch must stop blaming their own links for the lost adjacency.
        var affected = GetLinksAt(name).Concat(FindLinksOfRoutingPeers(name)).DistinctBy(link => link.Definition.Name);
        var window = new ChangeWindow(lastAnswerAt, at);
        Reevaluate([.. affected], window);
        ReevaluateIfUnreachable(name, window);
    }

    /// <summary>Finds the links over which a device's routing peers expect an adjacency with it.</summary>
    private IEnumerable<EvaluatedLink> FindLinksOfRoutingPeers(string device)
    {
        var ownEnds = GetLinksAt(device).SelectMany(link => link.Definition.Ends).Where(end => end.Device == device);
        var peers = ownEnds.SelectMany(end => end.ExpectedPeers?.Values ?? []).Distinct();
        return peers
            .SelectMany(GetLinksAt)
            .Where(link => link.Definition.Ends.Any(end => end.ExpectedPeers?.Values.Contains(device) == true));
    }

    private void OnPollingPaused(PollingPaused pause)
    {
        if (pause.Device is null)
        {
            PauseConditions(pause);
        }

        List<string> names = pause.Device is null ? [.. _devices.Keys] : [pause.Device];
        foreach (var name in names)
        {
            if (pause.IsClockStep)
            {
                _devices[name] = GetDevice(name).ResetAfterClockStep();
                _nodes[name] = GetNode(name).EndRecords(pause.At);
            }
            else
            {
                _devices[name] = GetDevice(name).StopAnswering(DevicePollingState.Paused, pause.At);
                _nodes[name] = GetNode(name).Pause(pause.At);
            }

            foreach (var link in GetLinksAt(name).ToList())
            {
                var stopped = pause.IsClockStep ? link.EndRecords(pause.At) : link.Pause(pause.At);
                _links[link.Definition.Name] = stopped with { Evaluation = default };
            }
        }
    }

    private void OnLinkFound(LinkFound link)
    {
        var known = _links.GetValueOrDefault(link.Name);
        _links[link.Name] = known?.OnFoundAgain(link) ?? new EvaluatedLink(link);
        if (known is null || known.Retirement is not null)
        {
            _activeLinks.Add(link);
        }

        StorePortLocations(link);
        Lineage = Lineage.WithReturnOf(ComponentId.Link(link.Name));
        Reevaluate([_links[link.Name]], new ChangeWindow(link.At, link.At));
    }

    private void OnLinkRetired(LinkRetired retirement)
    {
        _links[retirement.Name] = _links[retirement.Name].Retire(retirement);
        var link = _links[retirement.Name].Definition;
        _activeLinks.Remove(link);
        foreach (var end in link.Ends)
        {
            // The port's LAG membership is forgotten, so that the port starts afresh wherever it is found next.
            var device = GetDevice(end.Device);
            if (!retirement.MayReturn && device.GetPortState(end.Port)?.Bundle is not null)
            {
                _devices[end.Device] = device with { Ports = device.Ports.Remove(end.Port) };
            }
        }

        var window = new ChangeWindow(retirement.At, retirement.At);
        if (link.Segment is not null)
        {
            Reevaluate([.. GetLinksAt(link.Segment)], window);
        }

        foreach (var end in link.Ends)
        {
            ReevaluateIfUnreachable(end.Device, window);
        }
    }

    private void OnDeviceRenamed(DeviceRenamed rename)
    {
        RenameInRouting(rename);
        _devices[rename.NewName] = GetDevice(rename.OldName);
        _nodes[rename.NewName] = GetNode(rename.OldName);
        _devices.Remove(rename.OldName);
        _nodes.Remove(rename.OldName);
        RecordRename(ComponentId.Node(rename.OldName), ComponentId.Node(rename.NewName), rename.At);
        foreach (var (oldName, definition) in rename.LinksByOldName)
        {
            _links.Remove(oldName, out var link);
            _links[definition.Name] = link! with { Definition = definition };
            StorePortLocations(definition);
            if (link.Retirement is null)
            {
                _activeLinks.Remove(link.Definition);
                _activeLinks.Add(definition);
            }

            if (oldName != definition.Name)
            {
                RecordRename(ComponentId.Link(oldName), ComponentId.Link(definition.Name), rename.At);
            }
        }
    }

    private void RecordRename(ComponentId oldId, ComponentId newId, DateTimeOffset at) =>
        Lineage = Lineage.WithReplacement(oldId, newId, isCertain: true, at);

    private void StorePortLocations(LinkFound link)
    {
        foreach (var end in link.Ends)
        {
            if (end.Location is not null)
            {
                PortLocations = PortLocations.SetItem((end.Device, end.Port), end.Location);
            }
        }
    }

    /// <summary>Updates the given links, all other links of their segments, and the devices at their ends.</summary>
    private void Reevaluate(List<EvaluatedLink> links, ChangeWindow window)
    {
        var results = EvaluateLinks(links.ConvertAll(UpdateMissingProtocols));
        foreach (var (link, evaluation) in results)
        {
            // The timeline stays paused until every end has been polled again.
            var isPaused = link.Definition.Ends.Any(end =>
                GetDevice(end.Device).PollingState == DevicePollingState.Paused
            );
            _links[link.Definition.Name] = isPaused
                ? link with
                {
                    Evaluation = evaluation,
                }
                : link.ApplyEvaluation(evaluation, window);
        }

        var devices = results.SelectMany(result => result.Link.Definition.Ends).Select(end => end.Device).Distinct();
        foreach (var name in devices)
        {
            // Once a starting device has discovered all its neighbours, the loss of one is a fault.
            var device = GetDevice(name);
            if (
                device.NeighborProtocol == NeighborProtocolState.Starting
                && GetLinksAt(name).All(link => HasFinishedDiscovery(link, name))
            )
            {
                _devices[name] = device with { NeighborProtocol = NeighborProtocolState.On };
            }

            ReevaluateIfUnreachable(name, window);
        }
    }

    private List<(EvaluatedLink Link, LinkEvaluation Evaluation)> EvaluateLinks(List<EvaluatedLink> links)
    {
        var results = links
            .Where(link => link.Definition.Segment is null)
            .Select(link => (link, EvaluatePointToPoint(link.Definition)))
            .ToList();
        foreach (var segment in links.Select(link => link.Definition.Segment).OfType<string>().Distinct())
        {
            var members = GetLinksAt(segment).ToList();
            results.AddRange(members.Zip(EvaluateSegment(members.Select(member => member.Definition))));
        }

        return results;
    }

    /// <summary>
    /// Returns whether a device has no neighbour left to discover, or to be discovered by, on a link.
    /// </summary>
    private bool HasFinishedDiscovery(EvaluatedLink link, string device)
    {
        if (link.Evaluation.State != OperState.Up)
        {
            return link.Evaluation.Cause == OutageCause.Port;
        }

        var near = GetEndState(link.Definition.Ends.First(end => end.Device == device));
        var farEndsUp = GetFarEnds(link, device).Where(far => far.Port?.Value.State == OperState.Up);
        return farEndsUp.All(far =>
            NeighborRules.HasDiscovered(near, far.End.Device) && NeighborRules.HasDiscovered(far, device)
        );
    }

    private void ReevaluateIfUnreachable(string device, ChangeWindow window)
    {
        if (GetDevice(device).PollingState != DevicePollingState.Silent)
        {
            return;
        }

        var farEnds = GetLinksAt(device).SelectMany(link => GetFarEnds(link, device));
        var evidence = new NeighborEvidence(
            IsSeenByNeighbor: farEnds.Any(far => NeighborRules.StillSees(far, device)),
            LinksDown: GetLinksAt(device).Count(link => link.Evaluation.State == OperState.Down),
            GetDevice(device).HoldTime
        );
        _nodes[device] = GetNode(device).OnNeighborEvidence(evidence, window);
    }

    /// <summary>Returns a link's other end, or for a link to a segment, the other devices' ends there.</summary>
    private IEnumerable<LinkEndState> GetFarEnds(EvaluatedLink link, string device)
    {
        var links = link.Definition.Segment is { } segment ? GetLinksAt(segment) : [link];
        return links
            .SelectMany(member => member.Definition.Ends)
            .Where(end => end.Device != device)
            .Select(GetEndState);
    }

    private LinkEvaluation EvaluatePointToPoint(LinkFound link) =>
        LinkStateRules.EvaluatePointToPoint(GetEndState(link, 0), GetEndState(link, 1), device =>
            GetDevice(device).IsAnswering
        );

    private LinkEvaluation[] EvaluateSegment(IEnumerable<LinkFound> members) =>
        SegmentEvaluator.Evaluate([.. members.Select(member => GetEndState(member, 0))]);

    private LinkEndState GetEndState(PolledLinkEnd end) => new(end, GetDevice(end.Device));
}
