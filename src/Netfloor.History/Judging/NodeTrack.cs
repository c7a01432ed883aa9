using Netfloor.History.Observing;
using static Netfloor.History.Instants;

namespace Netfloor.History.Judging;

/// <summary>What a device's neighbours say of it.</summary>
/// <param name="IsWitnessed">One of them still hears it.</param>
/// <param name="LinksDown">How many of its links have failed.</param>
/// <param name="Hold">For how long a neighbour can hear it after it has gone.</param>
internal readonly record struct Surroundings(bool IsWitnessed, int LinksDown, TimeSpan Hold)
{
    // One dead link would explain the silence of a router that has no other.
    public bool ShowsFailure => !IsWitnessed && LinksDown >= 2;
}

/// <summary>One device's verdicts so far. Silence alone proves nothing: whether it had failed is settled by its uptime when it returns.</summary>
internal sealed record NodeTrack
{
    // From the start of its agent until a router answers and forwards.
    private static readonly TimeSpan TimeToBoot = TimeSpan.FromMinutes(10);

    public static NodeTrack Unseen { get; } = new();

    public Signal State { get; init; }

    public Timeline Line { get; init; } = new();

    /// <summary>It has counted as down at some time since its last answer.</summary>
    public bool MayHaveFailed { get; init; }

    private DateTimeOffset? SilentSince { get; init; }

    // The latest spell of its silence in which no neighbour heard it.
    private (DateTimeOffset Start, DateTimeOffset? End)? Unheard { get; init; }

    // Since when it has answered, but heard none of its neighbours or carried no transit.
    private FoundOutage? Open { get; init; }

    /// <summary>The latest first.</summary>
    public IEnumerable<FoundOutage> OutagesUntil(DateTimeOffset until)
    {
        var open = (
            Open ?? (State == Signal.Down && Unheard is var (start, _) ? Isolation(start, start) : null)
        )?.Until(Line.PausedAt ?? until);
        return open is null
            ? Line.Outages
            : Line.Outages.Push(open with { Outage = open.Outage with { IsOpen = true } });
    }

    /// <param name="answer">The news.</param>
    /// <param name="device">With that answer taken in.</param>
    public NodeTrack Answered(Answer answer, DeviceView device)
    {
        var line = Failure(answer, device.Hold) is { } outage ? Line.With(outage) : Line;
        var isIsolated = device.Discovery == DiscoveryState.Empty && !device.Peers.Values.Any(peer => peer.Value);
        var cause =
            isIsolated ? OutageCause.Isolation
            : device.IsOverloaded ? OutageCause.Overload
            : (OutageCause?)null;
        var goesOn = Open is not null && Open.Outage.Cause == cause;
        line = Open is null || goesOn ? line : line.With(Open.Until(Line.PausedAt ?? answer.At));
        var start = Line.UpSince is { } up
            ? Later(up, isIsolated ? answer.Since - device.Hold : answer.Since)
            : answer.At;
        return new NodeTrack
        {
            State = Signal.Up,
            Line = line.Resumed(answer.At).UpFrom(answer.At),
            Open =
                goesOn ? Open
                : cause is { } why ? FoundOutage.Of(start, start, OutageKind.Fault, why, start)
                : null,
        };
    }

    public NodeTrack FellSilent(Silence silence) =>
        this with
        {
            State = Signal.Unknown,
            Line = Line.UpUntil(silence.Since).Resumed(silence.At),
            SilentSince = SilentSince ?? (Line.UpSince is null ? silence.At : silence.Since),
        };

    public NodeTrack WhileSilent(Surroundings around, Moment news) =>
        this with
        {
            State = around.ShowsFailure ? Signal.Down : Signal.Unknown,
            MayHaveFailed = MayHaveFailed || around.ShowsFailure,
            Unheard = (around.IsWitnessed, Unheard) switch
            {
                (true, (var start, null)) => (start, news.At),
                (false, null or (_, not null)) => (Later(SilentSince!.Value, news.Since - around.Hold), null),
                _ => Unheard,
            },
        };

    public NodeTrack Paused(DateTimeOffset at) => this with { Line = Line.Paused(at) };

    public NodeTrack Interrupted(DateTimeOffset at) =>
        new()
        {
            Line = Line.UpUntil(at) with
            {
                PausedAt = null,
                Outages =
                [
                    .. OutagesUntil(at)
                        .Reverse()
                        .Select(found => found with { Outage = found.Outage with { IsOpen = false } }),
                ],
            },
        };

    private static FoundOutage Isolation(DateTimeOffset start, DateTimeOffset end) =>
        FoundOutage.Of(start, end, OutageKind.Fault, OutageCause.Isolation, start);

    // An agent that restarts while the neighbours go on hearing its device has cost no traffic.
    private FoundOutage? Failure(Answer answer, TimeSpan hold)
    {
        if (answer.Restart is not { IsWholeDevice: not false } restart || SilentSince is not { } silent)
        {
            return null;
        }

        var spell =
            Unheard is var (from, to) && restart.At >= from - hold && restart.At <= (to ?? answer.At) + TimeToBoot
                ? Between(from, to ?? answer.At)
            : restart.IsWholeDevice == true
                ? Between(Later(silent, restart.At - hold), Earlier(answer.At, restart.At + TimeToBoot))
            : (Period?)null;

        // If it stayed unheard long after it had started, it may have been cut off all along.
        return spell is not { } period ? null
            : period.End - restart.At > TimeToBoot ? Isolation(period.Start, restart.At + TimeToBoot)
            : FoundOutage.Of(period.Start, period.End, OutageKind.Fault, OutageCause.Restart, period.Start);
    }
}
