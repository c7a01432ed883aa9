using Netfloor.History.Observing;
using static Netfloor.History.Instants;

namespace Netfloor.History.Judging;

/// <summary>The news that a step takes in: it came after <paramref name="Since"/>, and was found at <paramref name="At"/>.</summary>
internal readonly record struct Moment(DateTimeOffset Since, DateTimeOffset At);

/// <summary>One link's verdicts so far. Each step gives a new value, and takes the worse reading where a time is not known.</summary>
internal sealed record LinkTrack(LinkFound Link)
{
    // The two ends of a link date one event a little apart.
    private static readonly TimeSpan Skew = TimeSpan.FromSeconds(5);

    // A port that is opened again takes a while to come up and to meet its neighbour.
    private static readonly TimeSpan TimeToOpen = TimeSpan.FromSeconds(90);

    public LinkVerdict Verdict { get; init; }

    public Timeline Line { get; init; } = new();

    /// <summary>When it was found, or found again after it had been retired.</summary>
    public DateTimeOffset AddedAt { get; init; } = Link.At;

    /// <summary>Null while it is up, and while nobody has looked since it was.</summary>
    public DateTimeOffset? NotUpSince { get; init; } = Link.At;

    /// <summary>When a poll or a port's own clock last showed it up. Null while it is.</summary>
    public DateTimeOffset? LastUpAt { get; init; } = Link.At;

    public bool HasReturned { get; init; }

    public LinkRetired? Retired { get; init; }

    /// <summary>The outage that no poll has shown the end of.</summary>
    public FoundOutage? Open { get; init; }

    // When the port that was shut for the open outage was opened again.
    private DateTimeOffset? OpenedAt { get; init; }

    // No outage starts before this.
    private DateTimeOffset Floor { get; init; } = Link.At;

    /// <summary>The closed outages and the open one, the latest first.</summary>
    public IEnumerable<FoundOutage> OutagesUntil(DateTimeOffset until) =>
        Open is null ? Line.Outages : Close(Later(Line.PausedAt ?? until, Open.FoundAt), isOpen: true).Line.Outages;

    /// <summary>Takes a new verdict, once every end has been asked.</summary>
    public LinkTrack Next(LinkVerdict verdict, Moment news)
    {
        var next = verdict.State switch
        {
            Signal.Up => CameUp(verdict, news),
            Signal.Unknown => LostSight(verdict, news),
            _ => WentDown(verdict, news),
        };
        var failedAt = next.Open is { } open
            ? Earlier(open.Period.Start, NotUpSince ?? news.At)
            : NotUpSince ?? (Line.PausedAt is null ? news.Since : news.At);
        var lastUpAt = LastUpAt ?? Line.PausedAt ?? (verdict.Cause == OutageCause.Port ? verdict.At : news.Since);
        return verdict.State == Signal.Up
            ? next with
            {
                Verdict = verdict,
                NotUpSince = null,
                LastUpAt = null,
            }
            : next with
            {
                Verdict = verdict,
                NotUpSince = failedAt,
                LastUpAt = lastUpAt,
            };
    }

    /// <summary>A port that is up at two polls changed between them, last at <paramref name="cameUp"/>.</summary>
    public LinkTrack Flapped(DateTimeOffset after, DateTimeOffset cameUp, DateTimeOffset foundAt)
    {
        var isKnown = !Line.Outages.IsEmpty && Floor >= after && cameUp - Floor <= Skew;
        return Open is not null || Line.PausedAt is not null || isKnown || cameUp <= Floor
            ? this
            : this with
            {
                Line = Line.With(
                    FoundOutage.Of(Later(after, Floor), cameUp, OutageKind.Flap, OutageCause.Port, foundAt)
                ),
                Floor = cameUp,
            };
    }

    /// <summary>An open outage stays open, but the time until the next verdict is neither uptime nor downtime.</summary>
    /// <remarks>One end may have shown a whole outage after the other was last asked. That stays on record, and the time since does not.</remarks>
    public LinkTrack Paused(DateTimeOffset at) =>
        Open is null && Floor > at && !Line.Outages.IsEmpty && Line.Outages.Peek().Period.End == Floor
            ? this with
            {
                Line = Line.NotUpAfter(at).Paused(Floor),
            }
            : this with
            {
                Line = Line.Paused(Later(at, Open?.FoundAt ?? at)),
            };

    /// <summary>Ends its records where it was last seen, as no record may span a step of the clock.</summary>
    public LinkTrack Interrupted(DateTimeOffset at)
    {
        var paused = Paused(at);
        var closed = paused.Close(paused.Line.PausedAt!.Value);
        return closed with
        {
            Line = closed.Line with { PausedAt = null },
            Floor = DateTimeOffset.MaxValue,
            NotUpSince = null,
            LastUpAt = null,
            AddedAt = default,
        };
    }

    public LinkTrack Retire(LinkRetired retired) =>
        (retired.MayReturn ? Paused(retired.At) : Interrupted(retired.At)) with
        {
            Retired = retired,
            Verdict = default,
        };

    /// <summary>A link that was retired only for being down has been down ever since.</summary>
    public LinkTrack FoundAgain(LinkFound link) =>
        Retired is null
            ? this with
            {
                Link = link,
            }
            : Close(link.At) with
            {
                Link = link,
                Line = Close(link.At).Line with { PausedAt = null },
                Retired = null,
                HasReturned = true,
                AddedAt = link.At,
                NotUpSince = link.At,
                LastUpAt = link.At,
                Floor = link.At,
            };

    /// <summary>The same with an open outage closed, if the link is retired.</summary>
    public LinkTrack AsRecorded() => Retired is null ? this : Close(Line.PausedAt ?? Retired.At);

    private LinkTrack CameUp(LinkVerdict verdict, Moment news)
    {
        var backAt = Line.PausedAt ?? BackAt(verdict, news);
        var upAt = Open is not null && Verdict.IsDown && Line.PausedAt is null ? backAt : news.At;
        var closed = Close(backAt);
        return closed with { Line = closed.Line.Resumed(news.At).UpFrom(upAt), Floor = Earlier(closed.Floor, news.At) };
    }

    // A link that was last seen down is taken to stay down until something shows otherwise.
    private LinkTrack LostSight(LinkVerdict verdict, Moment news)
    {
        var next = (verdict.Doubt, Open?.Outage.Cause) switch
        {
            // The far end was asked first, and could not know why the neighbour had gone.
            (Doubt.DiscoveryOff, OutageCause.Neighbor) when Open!.FoundAt >= news.Since => this with { Open = null },
            (Doubt.DiscoveryOff, not OutageCause.Neighbor) => Close(Line.PausedAt ?? news.At),
            (Doubt.HeardFromOneEnd, _) => Close(Line.PausedAt ?? BackAt(verdict, news)),
            _ => this,
        };
        return next with
        {
            Line = next.Line.UpUntil(news.Since).Resumed(news.At),
            Floor = Earlier(next.Floor, news.At),
        };
    }

    private LinkTrack WentDown(LinkVerdict verdict, Moment news)
    {
        var line = Line.Resumed(news.At);
        var isShut = verdict.State == Signal.Shut;
        if (Open is null)
        {
            var failedAt =
                Line.PausedAt is { } paused && (verdict.Cause == OutageCause.Port || verdict.At > paused)
                    ? news.At
                    : verdict.At;
            var start = Earlier(Later(failedAt, Floor), news.At);
            var outage = FoundOutage.Of(
                start,
                news.At,
                isShut ? OutageKind.Planned : OutageKind.Fault,
                verdict.Cause,
                news.At
            );

            // After a flap, the two ends take a while to hear each other again.
            if (
                !line.Outages.IsEmpty
                && line.Outages.Peek() is { Outage.Kind: OutageKind.Flap } flap
                && flap.Period.End == start
                && verdict.Cause is OutageCause.Neighbor or OutageCause.Routing
            )
            {
                (line, outage) = (line with { Outages = line.Outages.Pop() }, flap);
            }

            return this with
            {
                Line = line.UpUntil(start),
                Open = outage,
                OpenedAt = null,
            };
        }

        // A shut port looks like a fault from the far end, which may have been asked first. Shutting one that had failed changes nothing.
        var open =
            isShut && Open.FoundAt >= news.Since && Open.FoundAt + TimeToOpen >= news.At
                ? Open with
                {
                    Outage = Open.Outage with { Kind = OutageKind.Planned },
                }
                : Open;
        return this with
        {
            Line = line,
            Open = open,
            OpenedAt = isShut || open.Outage.Kind != OutageKind.Planned ? null : OpenedAt ?? news.Since,
        };
    }

    // The verdict's time is older than the outage where the link came back by some other news than its own ends'.
    private DateTimeOffset BackAt(LinkVerdict verdict, Moment news) =>
        verdict.At >= Open?.FoundAt ? Earlier(verdict.At, news.At) : news.At;

    // What stays down after it has been opened again has failed.
    private LinkTrack Close(DateTimeOffset end, bool isOpen = false)
    {
        if (Open is null)
        {
            return this;
        }

        var (line, last) =
            OpenedAt is { } opened && end - opened > TimeToOpen
                ? (
                    Line.With(Open.Until(opened)),
                    FoundOutage.Of(opened, end, OutageKind.Fault, Open.Outage.Cause, opened)
                )
                : (Line, Open.Until(end));
        return this with
        {
            Line = line.With(last with { Outage = last.Outage with { IsOpen = isOpen } }),
            Open = null,
            OpenedAt = null,
            Floor = last.Period.End,
        };
    }
}
