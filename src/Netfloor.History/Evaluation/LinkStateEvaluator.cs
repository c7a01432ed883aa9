using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>What follows from a sequence of observations, and from nothing else: the same ones always give the same judgement.</summary>
/// <remarks>It holds no rule. It keeps the latest value for each device and link, and hands each observation to the steps that it bears on.</remarks>
internal sealed class LinkStateEvaluator
{
    private Dictionary<string, ObservedDevice> _devices = [];
    private Dictionary<string, EvaluatedNode> _nodes = [];
    private Dictionary<string, EvaluatedLink> _links = [];

    // The names of the links that are not retired, by device and by segment.
    private Dictionary<string, List<string>> _linksAt = [];

    /// <summary>Retired ones too.</summary>
    public IReadOnlyDictionary<string, EvaluatedLink> Links => _links;

    public IReadOnlyDictionary<string, EvaluatedNode> Nodes => _nodes;

    public ComponentLineage Lineage { get; private set; } = ComponentLineage.Empty;

    /// <summary>Of the ends that have one. Replaced only when one changes.</summary>
    public ImmutableDictionary<(string Device, string Port), PortHardwareLocation> PortLocations { get; private set; } =
    [];

    /// <summary>One that takes further observations apart from this one.</summary>
    public LinkStateEvaluator Clone() =>
        new()
        {
            _devices = new(_devices),
            _nodes = new(_nodes),
            _links = new(_links),
            _linksAt = _linksAt.ToDictionary(place => place.Key, place => place.Value.ToList()),
            Lineage = Lineage,
            PortLocations = PortLocations,
        };

    public ObservedDevice GetDevice(string device) => _devices.GetValueOrDefault(device, ObservedDevice.NeverPolled);

    public EvaluatedNode GetNode(string device) => _nodes.GetValueOrDefault(device, EvaluatedNode.NeverPolled);

    public IEnumerable<EvaluatedLink> GetLinksAt(string deviceOrSegment) =>
        (_linksAt.GetValueOrDefault(deviceOrSegment) ?? []).Select(name => _links[name]);

    /// <summary>Of links that are not the network's, those that would be up if they all were.</summary>
    public IEnumerable<LinkFound> FindWorkingLinks(IReadOnlyCollection<LinkFound> others) =>
        others
            .Where(link => link.Segment is null && VerdictOf(link).State == OperState.Up)
            .Concat(
                from joining in others.Where(link => link.Segment is not null).GroupBy(link => link.Segment!)
                from entry in joining.Zip(
                    LinkStateRules.EvaluateSegment([
                        .. joining.Concat(GetLinksAt(joining.Key).Select(member => member.Definition)).Select(Member),
                    ])
                )
                where entry.Second.State == OperState.Up
                select entry.First
            );

    public void Apply(Observation observation)
    {
        switch (observation)
        {
            case PollDelta answer:
                Apply(answer);
                break;
            case DeviceUnreachable silence:
                Apply(silence);
                break;
            case PollingPaused pause:
                Apply(pause);
                break;
            case LinkFound link:
                Apply(link);
                break;
            case LinkRetired retired:
                Apply(retired);
                break;
            case LinkReplaced(var old, var heir, var isCertain, var at):
                Lineage = Lineage.WithReplacement(ComponentId.Link(old), ComponentId.Link(heir), isCertain, at);
                break;
            case DeviceRenamed rename:
                Apply(rename);
                break;
        }
    }

    private static IEnumerable<string> NodesOf(LinkFound link) =>
        link.Ends.Select(end => end.Device).Append(link.Segment).OfType<string>();

    private void Apply(PollDelta answer)
    {
        // A device cannot vouch for the time before its restart.
        if (answer.Restart is not null && GetDevice(answer.Device).IsAnswering)
        {
            Apply(new DeviceUnreachable(answer.Device, answer.PreviousAnswerAt, answer.At));
        }

        var before = GetDevice(answer.Device);
        var links = GetLinksAt(answer.Device).ToList();
        var after = _devices[answer.Device] = before.With(
            answer,
            links.SelectMany(link => link.Definition.Ends).Where(end => end.Device == answer.Device)
        );
        _nodes[answer.Device] = GetNode(answer.Device).Answered(answer, after);
        Lineage = Lineage.WithReturnOf(ComponentId.Node(answer.Device));
        foreach (var link in links.Where(_ => answer.PortChangedAt is not null))
        {
            var port = link.Definition.Ends.First(end => end.Device == answer.Device).Port;
            if (
                answer.PortChangedAt!.TryGetValue(port, out var cameUp)
                && after.Ports.GetValueOrDefault(port)?.Value
                    is { State: OperState.Up, BundleState: OperState.Up or OperState.Unknown }
            )
            {
                // A far end that listened all through this one's silence would have noticed anything longer than a hold time.
                var wasWatched =
                    !before.IsAnswering
                    && Others(link, answer.Device)
                        .Any(far =>
                            far.Device is { IsAnswering: true } view && view.AnsweringSince <= answer.PreviousAnswerAt
                        );
                _links[link.Definition.Name] = link.Flapped(
                    wasWatched
                        ? TimeMath.Later(answer.PreviousAnswerAt, cameUp - after.HoldTime)
                        : answer.PreviousAnswerAt,
                    cameUp,
                    answer.At
                );
            }
        }

        Judge(answer.Device, new ChangeWindow(answer.PreviousAnswerAt, answer.At));
    }

    private void Apply(DeviceUnreachable silence)
    {
        var wasAnswering = GetDevice(silence.Device).IsAnswering;
        _devices[silence.Device] = GetDevice(silence.Device).Stopped(DevicePollingState.Silent, silence.LastAnswerAt);
        _nodes[silence.Device] = GetNode(silence.Device).FellSilent(silence);
        foreach (var link in GetLinksAt(silence.Device).Where(_ => wasAnswering).ToList())
        {
            _links[link.Definition.Name] = link with { Timeline = link.Timeline.NotUpAfter(silence.LastAnswerAt) };
        }

        // Routers that reach it through a switch no longer hold its loss against their own links.
        var peers = GetLinksAt(silence.Device)
            .SelectMany(link => link.Definition.Ends)
            .SelectMany(end => end.Device == silence.Device ? end.ExpectedPeers?.Values ?? [] : []);
        var beyond = peers
            .Distinct()
            .SelectMany(GetLinksAt)
            .Where(link => link.Definition.Ends.Any(end => end.ExpectedPeers?.Values.Contains(silence.Device) == true));
        Judge(
            [.. GetLinksAt(silence.Device).Concat(beyond).DistinctBy(link => link.Definition.Name)],
            new ChangeWindow(silence.LastAnswerAt, silence.At)
        );
        JudgeIfSilent(silence.Device, new ChangeWindow(silence.LastAnswerAt, silence.At));
    }

    private void Apply(PollingPaused pause)
    {
        foreach (var device in pause.Device is null ? [.. _devices.Keys] : new[] { pause.Device })
        {
            var view = GetDevice(device).Stopped(DevicePollingState.Paused, pause.At);
            _devices[device] = pause.IsClockStep
                ? ObservedDevice.NeverPolled with
                {
                    Properties = view.Properties,
                    Ports = view.Ports,
                    HasCarriedTransit = view.HasCarriedTransit,
                }
                : view;
            _nodes[device] = pause.IsClockStep
                ? GetNode(device).Interrupted(pause.At)
                : GetNode(device).Paused(pause.At);
            foreach (var link in GetLinksAt(device).ToList())
            {
                _links[link.Definition.Name] = (
                    pause.IsClockStep ? link.Interrupted(pause.At) : link.Paused(pause.At)
                ) with
                {
                    Evaluation = default,
                };
            }
        }
    }

    private void Apply(LinkFound link)
    {
        var known = _links.GetValueOrDefault(link.Name);
        _links[link.Name] = known?.FoundAgain(link) ?? new EvaluatedLink(link);
        if (known is null or { Retirement: not null })
        {
            List(link);
        }

        Place(link);
        Lineage = Lineage.WithReturnOf(ComponentId.Link(link.Name));
        Judge([_links[link.Name]], new ChangeWindow(link.At, link.At));
    }

    private void Apply(LinkRetired retired)
    {
        var link = _links[retired.Name] = _links[retired.Name].Retire(retired);
        Unlist(link.Definition);
        foreach (
            var end in link.Definition.Ends.Where(end =>
                !retired.MayReturn && GetDevice(end.Device).Ports.GetValueOrDefault(end.Port)?.Value.Bundle is not null
            )
        )
        {
            // The port starts afresh, in whatever LAG it is found in next.
            _devices[end.Device] = GetDevice(end.Device) with { Ports = GetDevice(end.Device).Ports.Remove(end.Port) };
        }

        var news = new ChangeWindow(retired.At, retired.At);
        Judge([.. GetLinksAt(link.Definition.Segment ?? "")], news);
        link.Definition.Ends.ToList().ForEach(end => JudgeIfSilent(end.Device, news));
    }

    private void Apply(DeviceRenamed rename)
    {
        (_devices[rename.NewName], _nodes[rename.NewName]) = (GetDevice(rename.OldName), GetNode(rename.OldName));
        _devices.Remove(rename.OldName);
        _nodes.Remove(rename.OldName);
        Lineage = Lineage.WithReplacement(
            ComponentId.Node(rename.OldName),
            ComponentId.Node(rename.NewName),
            isCertain: true,
            rename.At
        );
        foreach (var (name, link) in rename.LinksByOldName)
        {
            _links.Remove(name, out var track);
            _links[link.Name] = track! with { Definition = link };
            Place(link);
            if (track.Retirement is null)
            {
                Unlist(track.Definition);
                List(link);
            }

            Lineage =
                name == link.Name
                    ? Lineage
                    : Lineage.WithReplacement(
                        ComponentId.Link(name),
                        ComponentId.Link(link.Name),
                        isCertain: true,
                        rename.At
                    );
        }
    }

    private void Place(LinkFound link) =>
        PortLocations = link.Ends.Aggregate(PortLocations, (all, end) =>
            end.Location is { } place ? all.SetItem((end.Device, end.Port), place) : all
        );

    private void List(LinkFound link) =>
        NodesOf(link)
            .ToList()
            .ForEach(place => (_linksAt.GetValueOrDefault(place) ?? (_linksAt[place] = [])).Add(link.Name));

    private void Unlist(LinkFound link) =>
        NodesOf(link).ToList().ForEach(place => _linksAt.GetValueOrDefault(place)?.Remove(link.Name));

    private void Judge(string device, ChangeWindow news)
    {
        Judge([.. GetLinksAt(device)], news);
        JudgeIfSilent(device, news);
    }

    private void Judge(List<EvaluatedLink> links, ChangeWindow news)
    {
        List<(EvaluatedLink Link, LinkEvaluation Verdict)> verdicts =
        [
            .. links.Where(link => link.Definition.Segment is null).Select(link => (link, VerdictOf(link.Definition))),
            .. from segment in links.Select(link => link.Definition.Segment).OfType<string>().Distinct()
            let members = GetLinksAt(segment).ToList()
            from verdict in members.Zip(
                LinkStateRules.EvaluateSegment([.. members.Select(member => Member(member.Definition))])
            )
            select verdict,
        ];
        foreach (var (link, verdict) in verdicts)
        {
            var isAsked = link.Definition.Ends.All(end =>
                GetDevice(end.Device).PollingState != DevicePollingState.Paused
            );
            _links[link.Definition.Name] = isAsked ? link.Next(verdict, news) : link with { Evaluation = verdict };
        }

        foreach (
            var device in verdicts.SelectMany(entry => entry.Link.Definition.Ends).Select(end => end.Device).Distinct()
        )
        {
            // Once it has met all its neighbours, one that it loses is a fault.
            if (
                GetDevice(device) is { NeighborProtocol: NeighborProtocolState.Starting } view
                && GetLinksAt(device)
                    .All(link =>
                        link.Evaluation.Cause == OutageCause.Port
                        || (link.Evaluation.State == OperState.Up && HasMet(link, device))
                    )
            )
            {
                _devices[device] = view with { NeighborProtocol = NeighborProtocolState.On };
            }

            JudgeIfSilent(device, news);
        }
    }

    private bool HasMet(EvaluatedLink link, string device) =>
        View(link.Definition.Ends.First(end => end.Device == device)) is var own
        && Others(link, device)
            .All(other =>
                other.Port?.Value.State != OperState.Up
                || (LinkStateRules.HasDiscovered(own, other.End.Device) && LinkStateRules.HasDiscovered(other, device))
            );

    private void JudgeIfSilent(string device, ChangeWindow news)
    {
        if (GetDevice(device).PollingState == DevicePollingState.Silent)
        {
            var neighbors = GetLinksAt(device).SelectMany(link => Others(link, device)).ToList();
            var around = new NeighborEvidence(
                neighbors.Exists(end => LinkStateRules.StillHears(end, device)),
                GetLinksAt(device).Count(link => link.Evaluation.State == OperState.Down),
                GetDevice(device).HoldTime
            );
            _nodes[device] = GetNode(device).WhileSilent(around, news);
        }
    }

    private IEnumerable<LinkEndState> Others(EvaluatedLink link, string device) =>
        (link.Definition.Segment is { } segment ? GetLinksAt(segment) : [link])
            .SelectMany(each => each.Definition.Ends)
            .Where(end => end.Device != device)
            .Select(View);

    private LinkEvaluation VerdictOf(LinkFound link) =>
        LinkStateRules.EvaluatePointToPoint(View(link.Ends[0]), View(link.Ends[1]), device =>
            GetDevice(device).IsAnswering
        );

    private LinkEndState Member(LinkFound link) => View(link.Ends[0]);

    private LinkEndState View(PolledLinkEnd end) => new(end, GetDevice(end.Device));
}
