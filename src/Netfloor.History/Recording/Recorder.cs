using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Turns verdicts into stored outages and observed time, for a program that does its own judging. Serves one thread.</summary>
/// <remarks>
/// Time is observed only between two sightings that follow each other closely. Where the moment of a change is not
/// known, the whole time between the two polls counts as down.
/// </remarks>
public sealed class Recorder
{
    // The two ends of a link date one event a little apart.
    private static readonly TimeSpan SameEvent = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan Millisecond = TimeSpan.FromMilliseconds(1);

    private readonly Journal _journal;
    private readonly Dictionary<ComponentId, Track> _tracks = [];
    private readonly Dictionary<ComponentId, long> _counts;
    private DateTimeOffset _heartbeat;

    public Recorder(Journal journal, StoredState start)
    {
        (_journal, _counts, _heartbeat) = (journal, new(start.OutageCounts), start.LastSeen);
        foreach (var (component, outage) in start.OpenOutages)
        {
            _tracks[component] = new Track
            {
                Open = outage,
                LastSeen = outage.Period.End,
                LastStart = outage.Period.Start,
            };
        }
    }

    /// <summary>Two sightings further apart than this have unobserved time between them, as after a suspended machine.</summary>
    public TimeSpan LongestGap { get; set; } = TimeSpan.FromMinutes(2);

    public long OutageCount(ComponentId component) => _counts.GetValueOrDefault(component);

    public DateTimeOffset? DownSince(ComponentId component) => _tracks.GetValueOrDefault(component)?.Open?.Period.Start;

    public bool IsDownAsPlanned(ComponentId component) =>
        _tracks.GetValueOrDefault(component)?.Open?.Kind == OutageKind.Planned;

    /// <param name="component">What was seen.</param>
    /// <param name="at">When.</param>
    /// <param name="changedAt">When it came up, if the device says that this was since the poll before.</param>
    public void SawUp(ComponentId component, DateTimeOffset at, DateTimeOffset? changedAt = null)
    {
        var track = TrackOf(component);
        var lastSeen = track.LastSeen;
        var since = Observe(component, track, changedAt > at ? changedAt.Value : at);
        if (track.Open is { } open)
        {
            Close(
                component,
                track,
                open,
                since is { } before ? Clamp(changedAt ?? at, before, track.LastSeen) : lastSeen
            );
        }
        else if (since is { } before && changedAt is { } end && end > track.LastEnd + SameEvent)
        {
            Close(component, track, Begin(component, track, before, OutageKind.Flap), end);
        }
    }

    /// <param name="component">What was seen.</param>
    /// <param name="at">When.</param>
    /// <param name="kind">A fault or planned.</param>
    /// <param name="changedAt">When it went down, if that is known.</param>
    public void SawDown(ComponentId component, DateTimeOffset at, OutageKind kind, DateTimeOffset? changedAt = null)
    {
        var track = TrackOf(component);
        var lastSeen = track.LastSeen;

        // A failure that is dated within a short blind spell is not lost in it.
        if (track.ObservedFrom is null && changedAt is { } dated && at - lastSeen <= LongestGap)
        {
            Observe(component, track, dated);
        }

        var since = Observe(component, track, at);

        // Shutting a port that has failed does not make its outage planned, but one that stays down when it is opened has failed.
        if (track.Open is { Kind: OutageKind.Planned } planned && kind == OutageKind.Fault)
        {
            Close(component, track, planned, since ?? lastSeen);
        }

        if (track.Open is null)
        {
            track.Open = Begin(
                component,
                track,
                since is { } before ? Clamp(changedAt ?? before, before, track.LastSeen) : track.LastSeen,
                kind
            );
            Store(component, track, track.Open.Value with { IsOpen = true });
        }
    }

    /// <summary>The state is unknown. An open outage stays open, but this time is neither uptime nor downtime.</summary>
    public void LostSight(ComponentId component)
    {
        if (_tracks.GetValueOrDefault(component) is { ObservedFrom: { } from } track)
        {
            _journal.Add(new ObservationStored(component, new Period(from, track.LastSeen), Source.Polled));
            track.ObservedFrom = null;
        }
    }

    /// <summary>The component has left the network. An open outage ends where it was last seen.</summary>
    public void Forget(ComponentId component)
    {
        LostSight(component);
        if (_tracks.GetValueOrDefault(component) is { Open: { } open } track)
        {
            Close(component, track, open, track.LastSeen);
        }
    }

    public void Reclassify(ComponentId component, OutageKind kind)
    {
        if (_tracks.GetValueOrDefault(component) is { Open: { } open } track && open.Kind != kind)
        {
            track.Open = open with { Kind = kind };
            Store(component, track, track.Open.Value with { IsOpen = true });
        }
    }

    /// <summary>Takes back the open outage, because it was another component's.</summary>
    public void Withdraw(ComponentId component)
    {
        if (_tracks.GetValueOrDefault(component) is { Open: { } open } track)
        {
            _journal.Add(new OutageWithdrawn(component, open.Period.Start));
            track.Open = null;
            track.LastSeen = Clamp(open.Period.Start, track.ObservedFrom ?? track.LastSeen, track.LastSeen);
            _counts[component]--;
            LostSight(component);
        }
    }

    /// <summary>Confirms all open observations up to the oldest of their last sightings.</summary>
    public void Beat()
    {
        if (
            _tracks.Values.Where(track => track.ObservedFrom is not null).Min(track => (DateTimeOffset?)track.LastSeen)
                is { } oldest
            && oldest != _heartbeat
        )
        {
            _journal.Add(new Heartbeat(_heartbeat = oldest));
        }
    }

    public void Stop()
    {
        foreach (var component in _tracks.Keys)
        {
            LostSight(component);
        }
    }

    /// <summary>The clock has been set. No record may span that, so all end where they were last seen, and the next sightings start new ones.</summary>
    public void StartAnew()
    {
        foreach (var component in _tracks.Keys)
        {
            Forget(component);
        }

        _tracks.Clear();
    }

    /// <summary>Takes the store's counts, after an import. They only rise, as a counter must.</summary>
    public void Recount(IReadOnlyDictionary<ComponentId, long> counts)
    {
        foreach (var (component, count) in counts)
        {
            _counts[component] = Math.Max(count, OutageCount(component));
        }
    }

    private static DateTimeOffset Clamp(DateTimeOffset time, DateTimeOffset least, DateTimeOffset most) =>
        time < least ? least
        : time > most ? most
        : time;

    private Track TrackOf(ComponentId component) =>
        _tracks.TryGetValue(component, out var track) ? track : _tracks[component] = new Track();

    /// <returns>The sighting before, if the time since then counts as observed.</returns>
    private DateTimeOffset? Observe(ComponentId component, Track track, DateTimeOffset at)
    {
        if (at - track.LastSeen > LongestGap)
        {
            LostSight(component);
        }

        var before = track.LastSeen;
        track.LastSeen = at > before ? at : before;
        if (track.ObservedFrom is not null)
        {
            return before;
        }

        // A record is known by its start, so a new one must not start in the millisecond that the last one may have.
        track.ObservedFrom = track.LastSeen = Clamp(at, before + Millisecond, DateTimeOffset.MaxValue);
        if (track.LastSeen < _heartbeat)
        {
            _journal.Add(new Heartbeat(_heartbeat = track.LastSeen));
        }

        _journal.Add(
            new ObservationStored(component, new Period(track.LastSeen, track.LastSeen), Source.Polled, IsOpen: true)
        );
        return null;
    }

    private Outage Begin(ComponentId component, Track track, DateTimeOffset start, OutageKind kind)
    {
        _counts[component] = OutageCount(component) + 1;
        track.LastStart = Clamp(start, track.LastStart + Millisecond, DateTimeOffset.MaxValue);
        return new Outage(new Period(track.LastStart, track.LastStart), kind);
    }

    private void Close(ComponentId component, Track track, Outage open, DateTimeOffset end)
    {
        (track.Open, track.LastEnd) = (null, Clamp(end, open.Period.Start, DateTimeOffset.MaxValue));
        Store(component, track, new Outage(new Period(open.Period.Start, track.LastEnd), open.Kind));
    }

    // The observation goes with it, so that a crash before the next heartbeat cannot leave the outage in unobserved time.
    private void Store(ComponentId component, Track track, Outage outage)
    {
        _journal.Add(new OutageStored(component, outage));
        if (track.ObservedFrom is { } from)
        {
            _journal.Add(
                new ObservationStored(component, new Period(from, track.LastSeen), Source.Polled, IsOpen: true)
            );
        }
    }

    private sealed class Track
    {
        public DateTimeOffset? ObservedFrom { get; set; }

        public DateTimeOffset LastSeen { get; set; }

        public DateTimeOffset LastStart { get; set; }

        public DateTimeOffset LastEnd { get; set; }

        public Outage? Open { get; set; }
    }
}
