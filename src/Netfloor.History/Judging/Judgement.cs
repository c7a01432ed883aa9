using System.Collections.Immutable;
using Netfloor.History.Observing;
using Netfloor.Reliability;

namespace Netfloor.History.Judging;

/// <summary>What follows from a sequence of observations, and from nothing else: the same ones always give the same judgement.</summary>
/// <remarks>It holds no rule. It keeps the latest value for each device and link, and hands each observation to the steps that it bears on.</remarks>
internal sealed class Judgement
{
    private Dictionary<string, DeviceView> _devices = [];
    private Dictionary<string, NodeTrack> _nodes = [];
    private Dictionary<string, LinkTrack> _links = [];

    // The names of the links that are not retired, by device and by segment.
    private Dictionary<string, List<string>> _linksAt = [];

    /// <summary>Retired ones too.</summary>
    public IReadOnlyDictionary<string, LinkTrack> Links => _links;

    public IReadOnlyDictionary<string, NodeTrack> Nodes => _nodes;

    public Lineage Lineage { get; private set; } = Lineage.None;

    /// <summary>Of the ends that have one. Replaced only when one changes.</summary>
    public ImmutableDictionary<(string Device, string Port), PortPlace> Places { get; private set; } = [];

    /// <summary>One that takes further observations apart from this one.</summary>
    public Judgement Copy() =>
        new()
        {
            _devices = new(_devices),
            _nodes = new(_nodes),
            _links = new(_links),
            _linksAt = _linksAt.ToDictionary(place => place.Key, place => place.Value.ToList()),
            Lineage = Lineage,
            Places = Places,
        };

    public DeviceView ViewOf(string device) => _devices.GetValueOrDefault(device, DeviceView.Unseen);

    public NodeTrack NodeOf(string device) => _nodes.GetValueOrDefault(device, NodeTrack.Unseen);

    public IEnumerable<LinkTrack> LinksAt(string deviceOrSegment) =>
        (_linksAt.GetValueOrDefault(deviceOrSegment) ?? []).Select(name => _links[name]);

    /// <summary>Of links that are not the network's, those that would be up if they all were.</summary>
    public IEnumerable<LinkFound> Working(IReadOnlyCollection<LinkFound> others) =>
        others
            .Where(link => link.Segment is null && VerdictOf(link).State == Signal.Up)
            .Concat(
                from joining in others.Where(link => link.Segment is not null).GroupBy(link => link.Segment!)
                from entry in joining.Zip(
                    LinkRules.OnSegment([
                        .. joining.Concat(LinksAt(joining.Key).Select(member => member.Link)).Select(Member),
                    ])
                )
                where entry.Second.State == Signal.Up
                select entry.First
            );

    public void Take(Observation observation)
    {
        switch (observation)
        {
            case Answer answer:
                Take(answer);
                break;
            case Silence silence:
                Take(silence);
                break;
            case Pause pause:
                Take(pause);
                break;
            case LinkFound link:
                Take(link);
                break;
            case LinkRetired retired:
                Take(retired);
                break;
            case Replacement(var old, var heir, var isCertain, var at):
                Lineage = Lineage.With(ComponentId.Link(old), ComponentId.Link(heir), isCertain, at);
                break;
            case Rename rename:
                Take(rename);
                break;
        }
    }

    private static IEnumerable<string> NodesOf(LinkFound link) =>
        link.Ends.Select(end => end.Device).Append(link.Segment).OfType<string>();

    private void Take(Answer answer)
    {
        // A device cannot vouch for the time before its restart.
        if (answer.Restart is not null && ViewOf(answer.Device).Answers)
        {
            Take(new Silence(answer.Device, answer.Since, answer.At));
        }

        var before = ViewOf(answer.Device);
        var links = LinksAt(answer.Device).ToList();
        var after = _devices[answer.Device] = before.With(
            answer,
            links.SelectMany(link => link.Link.Ends).Where(end => end.Device == answer.Device)
        );
        _nodes[answer.Device] = NodeOf(answer.Device).Answered(answer, after);
        Lineage = Lineage.WithReturnOf(ComponentId.Node(answer.Device));
        foreach (var link in links.Where(_ => answer.ChangedAt is not null))
        {
            var port = link.Link.Ends.First(end => end.Device == answer.Device).Port;
            if (
                answer.ChangedAt!.TryGetValue(port, out var cameUp)
                && after.Ports.GetValueOrDefault(port)?.Value
                    is { State: Signal.Up, BundleState: Signal.Up or Signal.Unknown }
            )
            {
                // A far end that listened all through this one's silence would have noticed anything longer than a hold time.
                var wasWatched =
                    !before.Answers
                    && Others(link, answer.Device)
                        .Any(far => far.Device is { Answers: true } view && view.AnsweringSince <= answer.Since);
                _links[link.Link.Link] = link.Flapped(
                    wasWatched ? Instants.Later(answer.Since, cameUp - after.Hold) : answer.Since,
                    cameUp,
                    answer.At
                );
            }
        }

        Judge(answer.Device, new Moment(answer.Since, answer.At));
    }

    private void Take(Silence silence)
    {
        var wasAnswering = ViewOf(silence.Device).Answers;
        _devices[silence.Device] = ViewOf(silence.Device).Stopped(Presence.Silent, silence.Since);
        _nodes[silence.Device] = NodeOf(silence.Device).FellSilent(silence);
        foreach (var link in LinksAt(silence.Device).Where(_ => wasAnswering).ToList())
        {
            _links[link.Link.Link] = link with { Line = link.Line.NotUpAfter(silence.Since) };
        }

        // Routers that reach it through a switch no longer hold its loss against their own links.
        var peers = LinksAt(silence.Device)
            .SelectMany(link => link.Link.Ends)
            .SelectMany(end => end.Device == silence.Device ? end.Peers?.Values ?? [] : []);
        var beyond = peers
            .Distinct()
            .SelectMany(LinksAt)
            .Where(link => link.Link.Ends.Any(end => end.Peers?.Values.Contains(silence.Device) == true));
        Judge(
            [.. LinksAt(silence.Device).Concat(beyond).DistinctBy(link => link.Link.Link)],
            new Moment(silence.Since, silence.At)
        );
        JudgeIfSilent(silence.Device, new Moment(silence.Since, silence.At));
    }

    private void Take(Pause pause)
    {
        foreach (var device in pause.Device is null ? [.. _devices.Keys] : new[] { pause.Device })
        {
            var view = ViewOf(device).Stopped(Presence.Paused, pause.At);
            _devices[device] = pause.IsClockSet
                ? DeviceView.Unseen with
                {
                    Traits = view.Traits,
                    Ports = view.Ports,
                    HasCarriedTransit = view.HasCarriedTransit,
                }
                : view;
            _nodes[device] = pause.IsClockSet ? NodeOf(device).Interrupted(pause.At) : NodeOf(device).Paused(pause.At);
            foreach (var link in LinksAt(device).ToList())
            {
                _links[link.Link.Link] = (pause.IsClockSet ? link.Interrupted(pause.At) : link.Paused(pause.At)) with
                {
                    Verdict = default,
                };
            }
        }
    }

    private void Take(LinkFound link)
    {
        var known = _links.GetValueOrDefault(link.Link);
        _links[link.Link] = known?.FoundAgain(link) ?? new LinkTrack(link);
        if (known is null or { Retired: not null })
        {
            List(link);
        }

        Place(link);
        Lineage = Lineage.WithReturnOf(ComponentId.Link(link.Link));
        Judge([_links[link.Link]], new Moment(link.At, link.At));
    }

    private void Take(LinkRetired retired)
    {
        var link = _links[retired.Link] = _links[retired.Link].Retire(retired);
        Unlist(link.Link);
        foreach (
            var end in link.Link.Ends.Where(end =>
                !retired.MayReturn && ViewOf(end.Device).Ports.GetValueOrDefault(end.Port)?.Value.Bundle is not null
            )
        )
        {
            // The port starts afresh, in whatever LAG it is found in next.
            _devices[end.Device] = ViewOf(end.Device) with { Ports = ViewOf(end.Device).Ports.Remove(end.Port) };
        }

        var news = new Moment(retired.At, retired.At);
        Judge([.. LinksAt(link.Link.Segment ?? "")], news);
        link.Link.Ends.ToList().ForEach(end => JudgeIfSilent(end.Device, news));
    }

    private void Take(Rename rename)
    {
        (_devices[rename.New], _nodes[rename.New]) = (ViewOf(rename.Old), NodeOf(rename.Old));
        _devices.Remove(rename.Old);
        _nodes.Remove(rename.Old);
        Lineage = Lineage.With(ComponentId.Node(rename.Old), ComponentId.Node(rename.New), isCertain: true, rename.At);
        foreach (var (name, link) in rename.Links)
        {
            _links.Remove(name, out var track);
            _links[link.Link] = track! with { Link = link };
            Place(link);
            if (track.Retired is null)
            {
                Unlist(track.Link);
                List(link);
            }

            Lineage =
                name == link.Link
                    ? Lineage
                    : Lineage.With(ComponentId.Link(name), ComponentId.Link(link.Link), isCertain: true, rename.At);
        }
    }

    private void Place(LinkFound link) =>
        Places = link.Ends.Aggregate(Places, (all, end) =>
            end.Place is { } place ? all.SetItem((end.Device, end.Port), place) : all
        );

    private void List(LinkFound link) =>
        NodesOf(link)
            .ToList()
            .ForEach(place => (_linksAt.GetValueOrDefault(place) ?? (_linksAt[place] = [])).Add(link.Link));

    private void Unlist(LinkFound link) =>
        NodesOf(link).ToList().ForEach(place => _linksAt.GetValueOrDefault(place)?.Remove(link.Link));

    private void Judge(string device, Moment news)
    {
        Judge([.. LinksAt(device)], news);
        JudgeIfSilent(device, news);
    }

    private void Judge(List<LinkTrack> links, Moment news)
    {
        List<(LinkTrack Link, LinkVerdict Verdict)> verdicts =
        [
            .. links.Where(link => link.Link.Segment is null).Select(link => (link, VerdictOf(link.Link))),
            .. from segment in links.Select(link => link.Link.Segment).OfType<string>().Distinct()
            let members = LinksAt(segment).ToList()
            from verdict in members.Zip(LinkRules.OnSegment([.. members.Select(member => Member(member.Link))]))
            select verdict,
        ];
        foreach (var (link, verdict) in verdicts)
        {
            var isAsked = link.Link.Ends.All(end => ViewOf(end.Device).Presence != Presence.Paused);
            _links[link.Link.Link] = isAsked ? link.Next(verdict, news) : link with { Verdict = verdict };
        }

        foreach (var device in verdicts.SelectMany(entry => entry.Link.Link.Ends).Select(end => end.Device).Distinct())
        {
            // Once it has met all its neighbours, one that it loses is a fault.
            if (
                ViewOf(device) is { Discovery: DiscoveryState.Starting } view
                && LinksAt(device)
                    .All(link =>
                        link.Verdict.Cause == OutageCause.Port
                        || (link.Verdict.State == Signal.Up && HasMet(link, device))
                    )
            )
            {
                _devices[device] = view with { Discovery = DiscoveryState.On };
            }

            JudgeIfSilent(device, news);
        }
    }

    private bool HasMet(LinkTrack link, string device) =>
        View(link.Link.Ends.First(end => end.Device == device)) is var own
        && Others(link, device)
            .All(other =>
                other.Port?.Value.State != Signal.Up
                || (LinkRules.HasMet(own, other.End.Device) && LinkRules.HasMet(other, device))
            );

    private void JudgeIfSilent(string device, Moment news)
    {
        if (ViewOf(device).Presence == Presence.Silent)
        {
            var neighbors = LinksAt(device).SelectMany(link => Others(link, device)).ToList();
            var around = new Surroundings(
                neighbors.Exists(end => LinkRules.Witnesses(end, device)),
                LinksAt(device).Count(link => link.Verdict.State == Signal.Down),
                ViewOf(device).Hold
            );
            _nodes[device] = NodeOf(device).WhileSilent(around, news);
        }
    }

    private IEnumerable<EndView> Others(LinkTrack link, string device) =>
        (link.Link.Segment is { } segment ? LinksAt(segment) : [link])
            .SelectMany(each => each.Link.Ends)
            .Where(end => end.Device != device)
            .Select(View);

    private LinkVerdict VerdictOf(LinkFound link) =>
        LinkRules.Between(View(link.Ends[0]), View(link.Ends[1]), device => ViewOf(device).Answers);

    private EndView Member(LinkFound link) => View(link.Ends[0]);

    private EndView View(PolledEnd end) => new(end, ViewOf(end.Device));
}
