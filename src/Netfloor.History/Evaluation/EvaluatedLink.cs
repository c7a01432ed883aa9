using Netfloor.History.Observations;
using static Netfloor.History.TimeMath;

namespace Netfloor.History.Evaluation;

/// <summary>The news that a step takes in: it came after <paramref name="Since"/>, and was found at <paramref name="At"/>.</summary>
internal readonly record struct ChangeWindow(DateTimeOffset Since, DateTimeOffset At);

/// <summary>One link's verdicts so far. Each step gives a new value, and takes the worse reading where a time is not known.</summary>
internal sealed record EvaluatedLink(LinkFound Definition)
{
    // The two ends of a link date one event a little apart.
    private static readonly TimeSpan Skew = TimeSpan.FromSeconds(5);

    // A port that is opened again takes a while to come up and to meet its neighbour.
    private static readonly TimeSpan TimeToOpen = TimeSpan.FromSeconds(90);

    public LinkEvaluation Evaluation { get; init; }

    public ComponentTimeline Timeline { get; init; } = new();

    /// <summary>When it was found, or found again after it had been retired.</summary>
    public DateTimeOffset AddedAt { get; init; } = Definition.At;

    /// <summary>Null while it is up, and while nobody has looked since it was.</summary>
    public DateTimeOffset? NotUpSince { get; init; } = Definition.At;

    /// <summary>When a poll or a port's own clock last showed it up. Null while it is.</summary>
    public DateTimeOffset? LastUpAt { get; init; } = Definition.At;

    public bool HasReturned { get; init; }

    public LinkRetired? Retirement { get; init; }

    /// <summary>The outage that no poll has shown the end of.</summary>
    public DetectedOutage? OpenOutage { get; init; }

    // When the port that was shut for the open outage was opened again.
    private DateTimeOffset? OpenedAt { get; init; }

    // No outage starts before this.
    private DateTimeOffset Floor { get; init; } = Definition.At;

    /// <summary>The closed outages and the open one, the latest first.</summary>
    public IEnumerable<DetectedOutage> GetOutages(DateTimeOffset until) =>
        OpenOutage is null
            ? Timeline.Outages
            : Close(Later(Timeline.PausedAt ?? until, OpenOutage.DetectedAt), isOpen: true).Timeline.Outages;

    /// <summary>Takes a new verdict, once every end has been asked.</summary>
    public EvaluatedLink Next(LinkEvaluation verdict, ChangeWindow news)
    {
        var next = verdict.State switch
        {
            OperState.Up => CameUp(verdict, news),
            OperState.Unknown => LostSight(verdict, news),
            _ => WentDown(verdict, news),
        };
        var failedAt = next.OpenOutage is { } open
            ? Earlier(open.Period.Start, NotUpSince ?? news.At)
            : NotUpSince ?? (Timeline.PausedAt is null ? news.Since : news.At);
        var lastUpAt = LastUpAt
            ?? Timeline.PausedAt
            ?? (verdict.Cause == OutageCause.Port ? verdict.ChangedAt : news.Since);
        return verdict.State == OperState.Up
            ? next with
            {
                Evaluation = verdict,
                NotUpSince = null,
                LastUpAt = null,
            }
            : next with
            {
                Evaluation = verdict,
                NotUpSince = failedAt,
                LastUpAt = lastUpAt,
            };
    }

    /// <summary>A port that is up at two polls changed between them, last at <paramref name="cameUp"/>.</summary>
    public EvaluatedLink Flapped(DateTimeOffset after, DateTimeOffset cameUp, DateTimeOffset foundAt)
    {
        var isKnown = !Timeline.Outages.IsEmpty && Floor >= after && cameUp - Floor <= Skew;
        return OpenOutage is not null || Timeline.PausedAt is not null || isKnown || cameUp <= Floor
            ? this
            : this with
            {
                Timeline = Timeline.With(
                    DetectedOutage.Of(Later(after, Floor), cameUp, OutageKind.Flap, OutageCause.Port, foundAt)
                ),
                Floor = cameUp,
            };
    }

    /// <summary>An open outage stays open, but the time until the next verdict is neither uptime nor downtime.</summary>
    /// <remarks>One end may have shown a whole outage after the other was last asked. That stays on record, and the time since does not.</remarks>
    public EvaluatedLink Paused(DateTimeOffset at) =>
        OpenOutage is null && Floor > at && !Timeline.Outages.IsEmpty && Timeline.Outages.Peek().Period.End == Floor
            ? this with
            {
                Timeline = Timeline.NotUpAfter(at).Paused(Floor),
            }
            : this with
            {
                Timeline = Timeline.Paused(Later(at, OpenOutage?.DetectedAt ?? at)),
            };

    /// <summary>Ends its records where it was last seen, as no record may span a step of the clock.</summary>
    public EvaluatedLink Interrupted(DateTimeOffset at)
    {
        var paused = Paused(at);
        var closed = paused.Close(paused.Timeline.PausedAt!.Value);
        return closed with
        {
            Timeline = closed.Timeline with { PausedAt = null },
            Floor = DateTimeOffset.MaxValue,
            NotUpSince = null,
            LastUpAt = null,
            AddedAt = default,
        };
    }

    public EvaluatedLink Retire(LinkRetired retired) =>
        (retired.MayReturn ? Paused(retired.At) : Interrupted(retired.At)) with
        {
            Retirement = retired,
            Evaluation = default,
        };

    /// <summary>A link that was retired only for being down has been down ever since.</summary>
    public EvaluatedLink FoundAgain(LinkFound link) =>
        Retirement is null
            ? this with
            {
                Definition = link,
            }
            : Close(link.At) with
            {
                Definition = link,
                Timeline = Close(link.At).Timeline with { PausedAt = null },
                Retirement = null,
                HasReturned = true,
                AddedAt = link.At,
                NotUpSince = link.At,
                LastUpAt = link.At,
                Floor = link.At,
            };

    /// <summary>The same with an open outage closed, if the link is retired.</summary>
    public EvaluatedLink AsRecorded() => Retirement is null ? this : Close(Timeline.PausedAt ?? Retirement.At);

    private EvaluatedLink CameUp(LinkEvaluation verdict, ChangeWindow news)
    {
        var backAt = Timeline.PausedAt ?? BackAt(verdict, news);
        var upAt = OpenOutage is not null && Evaluation.IsDown && Timeline.PausedAt is null ? backAt : news.At;
        var closed = Close(backAt);
        return closed with
        {
            Timeline = closed.Timeline.Resumed(news.At).UpFrom(upAt),
            Floor = Earlier(closed.Floor, news.At),
        };
    }

    // A link that was last seen down is taken to stay down until something shows otherwise.
    private EvaluatedLink LostSight(LinkEvaluation verdict, ChangeWindow news)
    {
        var next = (verdict.UnknownReason, OpenOutage?.Outage.Cause) switch
        {
            // The far end was asked first, and could not know why the neighbour had gone.
            (UnknownStateReason.NeighborProtocolOff, OutageCause.Neighbor) when OpenOutage!.DetectedAt >= news.Since =>
                this with
                {
                    OpenOutage = null,
                },
            (UnknownStateReason.NeighborProtocolOff, not OutageCause.Neighbor) => Close(Timeline.PausedAt ?? news.At),
            (UnknownStateReason.HeardFromOneEnd, _) => Close(Timeline.PausedAt ?? BackAt(verdict, news)),
            _ => this,
        };
        return next with
        {
            Timeline = next.Timeline.UpUntil(news.Since).Resumed(news.At),
            Floor = Earlier(next.Floor, news.At),
        };
    }

    private EvaluatedLink WentDown(LinkEvaluation verdict, ChangeWindow news)
    {
        var line = Timeline.Resumed(news.At);
        var isShut = verdict.State == OperState.Shut;
        if (OpenOutage is null)
        {
            var failedAt =
                Timeline.PausedAt is { } paused && (verdict.Cause == OutageCause.Port || verdict.ChangedAt > paused)
                    ? news.At
                    : verdict.ChangedAt;
            var start = Earlier(Later(failedAt, Floor), news.At);
            var outage = DetectedOutage.Of(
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
                Timeline = line.UpUntil(start),
                OpenOutage = outage,
                OpenedAt = null,
            };
        }

        // A shut port looks like a fault from the far end, which may have been asked first. Shutting one that had failed changes nothing.
        var open =
            isShut && OpenOutage.DetectedAt >= news.Since && OpenOutage.DetectedAt + TimeToOpen >= news.At
                ? OpenOutage with
                {
                    Outage = OpenOutage.Outage with { Kind = OutageKind.Planned },
                }
                : OpenOutage;
        return this with
        {
            Timeline = line,
            OpenOutage = open,
            OpenedAt = isShut || open.Outage.Kind != OutageKind.Planned ? null : OpenedAt ?? news.Since,
        };
    }

    // The verdict's time is older than the outage where the link came back by some other news than its own ends'.
    private DateTimeOffset BackAt(LinkEvaluation verdict, ChangeWindow news) =>
        verdict.ChangedAt >= OpenOutage?.DetectedAt ? Earlier(verdict.ChangedAt, news.At) : news.At;

    // What stays down after it has been opened again has failed.
    private EvaluatedLink Close(DateTimeOffset end, bool isOpen = false)
    {
        if (OpenOutage is null)
        {
            return this;
        }

        var (line, last) =
            OpenedAt is { } opened && end - opened > TimeToOpen
                ? (
                    Timeline.With(OpenOutage.Until(opened)),
                    DetectedOutage.Of(opened, end, OutageKind.Fault, OpenOutage.Outage.Cause, opened)
                )
                : (Timeline, OpenOutage.Until(end));
        return this with
        {
            Timeline = line.With(last with { Outage = last.Outage with { IsOpen = isOpen } }),
            OpenOutage = null,
            OpenedAt = null,
            Floor = last.Period.End,
        };
    }
}
