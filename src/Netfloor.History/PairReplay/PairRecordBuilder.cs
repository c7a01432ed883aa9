using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Collects a pair's status over time, and adds it up to a <see cref="PairRecord"/>.</summary>
/// <remarks>
/// <para>
/// Routing conditions notice a physical outage too, and date it less exactly: hold times, agents' caches and
/// convergence make theirs begin earlier and end later. Such a margin, if it lies within
/// <see cref="CountingRules.SameEvent"/> of the physical outage, is doubtful time and no part of the incident.
/// </para>
/// <para>
/// An outage is recorded as beginning early and ending late. That is on the safe side, except for a black hole that a
/// repair begins or a failure ends. The same margin of uptime before or after such a black hole is doubtful too.
/// </para>
/// </remarks>
internal sealed class PairRecordBuilder(PairReplayState state)
{
    private readonly List<StatusSpan> _spans = [];
    private readonly List<Period> _blackHoleMargins = [];
    private long? _lastPhysicalOutageEnd;

    // These are the state's values in the previous interval.
    private bool _wasBlackHoled;
    private int _failureCount;
    private int _repairCount;

    /// <summary>Notes the state's present status for an interval. Intervals must be added in order.</summary>
    public void AddInterval(long startTicks, long endTicks)
    {
        var status = state.GetStatus();
        NoteBlackHoleMargin(status, startTicks);
        if (_spans is [.., var last] && last.Status == status)
        {
            _spans[^1] = last with { EndTicks = endTicks };
        }
        else
        {
            // Finding a cause takes several searches, so it is skipped for an outage that must extend an incident.
            var extendsIncident = startTicks - _lastPhysicalOutageEnd <= CountingRules.SameEvent.Ticks;
            var needsCause = status == PairStatus.CutByCondition || (IsPhysicalOutage(status) && !extendsIncident);
            _spans.Add(new StatusSpan(startTicks, endTicks, status, needsCause ? state.FindCause(status) : []));
        }

        if (IsPhysicalOutage(status))
        {
            _lastPhysicalOutageEnd = endTicks;
        }
    }

    /// <param name="periods">The periods to total separately, such as days, in order.</param>
    public PairRecord Build(IReadOnlyList<Period> periods)
    {
        var nearOutages = FindTimesNear(IsPhysicalOutage);
        var nearExcused = FindTimesNear(status => status == PairStatus.Excused);
        var periodTotals = new PeriodTotals(periods);
        var incidents = new List<PairIncident>();
        var upSeconds = 0.0;
        var downSeconds = 0.0;
        var doubtfulSeconds = 0.0;
        foreach (var span in GetSpansWithBlackHoleMargins())
        {
            var status = DiscountRepeat(span, nearOutages, nearExcused);
            if (status is PairStatus.Unobserved or PairStatus.Excused)
            {
                continue;
            }

            periodTotals.Add(span.StartTicks, span.EndTicks, isUp: status == PairStatus.Up);
            if (status == PairStatus.Up)
            {
                upSeconds += span.Seconds;
                continue;
            }

            downSeconds += span.Seconds;
            if (status is PairStatus.DownUnlessUnobservedPath or PairStatus.RoutingInDoubt)
            {
                doubtfulSeconds += span.Seconds;
            }

            if (status != PairStatus.RoutingInDoubt)
            {
                AddToIncidents(incidents, span);
            }
        }

        return new PairRecord(upSeconds, downSeconds, doubtfulSeconds, incidents)
        {
            PeriodTotals = periodTotals.Totals,
        };
    }

    private static bool IsPhysicalOutage(PairStatus status) =>
        status is PairStatus.Down or PairStatus.DownUnlessUnobservedPath;

    /// <summary>Returns the status that a span counts as, given that it may only repeat a physical outage.</summary>
    private static PairStatus DiscountRepeat(StatusSpan span, List<Period> nearOutages, List<Period> nearExcused)
    {
        if (span.Status is not (PairStatus.CutByCondition or PairStatus.RoutingInDoubt))
        {
            return span.Status;
        }

        bool IsCoveredBy(List<Period> times) => times.FindContaining(span.Period.Start)?.End >= span.Period.End;
        if (IsCoveredBy(nearOutages))
        {
            return PairStatus.RoutingInDoubt;
        }

        return IsCoveredBy(nearExcused) ? PairStatus.Excused : span.Status;
    }

    /// <summary>Extends the latest incident if the outage follows it closely, and otherwise starts a new one.</summary>
    private static void AddToIncidents(List<PairIncident> incidents, StatusSpan outage)
    {
        if (incidents is [.., var last] && outage.Period.Start - last.Period.End <= CountingRules.SameEvent)
        {
            incidents[^1] = last with
            {
                Period = new Period(last.Period.Start, outage.Period.End),
                DownSeconds = last.DownSeconds + outage.Seconds,
            };
        }
        else
        {
            incidents.Add(new PairIncident(outage.Period, outage.Seconds, outage.Cause));
        }
    }

    private void NoteBlackHoleMargin(PairStatus status, long ticks)
    {
        var isBlackHoled = status is PairStatus.RoutingInDoubt or PairStatus.CutByCondition && state.MayBeBlackHoled;
        var time = new DateTimeOffset(ticks, TimeSpan.Zero);
        if (isBlackHoled && !_wasBlackHoled && state.RepairCount > _repairCount)
        {
            _blackHoleMargins.Add(new Period(time - CountingRules.SameEvent, time));
        }
        else if (!isBlackHoled && _wasBlackHoled && state.FailureCount > _failureCount)
        {
            _blackHoleMargins.Add(new Period(time, time + CountingRules.SameEvent));
        }

        _wasBlackHoled = isBlackHoled;
        _failureCount = state.FailureCount;
        _repairCount = state.RepairCount;
    }

    /// <summary>Returns the spans in order, with the uptime that lies in a black hole's margin made doubtful.</summary>
    private IEnumerable<StatusSpan> GetSpansWithBlackHoleMargins()
    {
        if (_blackHoleMargins.Count == 0)
        {
            return _spans;
        }

        var margins = Periods.Union(_blackHoleMargins);
        return _spans.SelectMany(span => span.Status == PairStatus.Up ? Split(span) : [span]);

        IEnumerable<StatusSpan> Split(StatusSpan uptime)
        {
            var certain = uptime.Period.Without(margins).Select(part => CreateSpan(part, PairStatus.Up));
            var doubtful = margins.Within(uptime.Period).Select(part => CreateSpan(part, PairStatus.RoutingInDoubt));
            return certain.Concat(doubtful).OrderBy(part => part.StartTicks);
        }

        static StatusSpan CreateSpan(Period period, PairStatus status) =>
            new(period.Start.UtcTicks, period.End.UtcTicks, status, Cause: []);
    }

    private List<Period> FindTimesNear(Func<PairStatus, bool> matches)
    {
        var margin = CountingRules.SameEvent.Ticks;
        var widened = _spans
            .Where(span => matches(span.Status))
            .Select(span =>
                span with
                {
                    StartTicks = Math.Max(0, span.StartTicks - margin),
                    EndTicks = Math.Min(DateTimeOffset.MaxValue.UtcTicks, span.EndTicks + margin),
                }
            );
        return Periods.Union(widened.Select(span => span.Period));
    }

    /// <summary>A time of unchanged status, with the components that cut the pair at its start if needed.</summary>
    private readonly record struct StatusSpan(
        long StartTicks,
        long EndTicks,
        PairStatus Status,
        IReadOnlyList<ComponentId> Cause
    )
    {
        public double Seconds => TimeMath.TicksToSeconds(EndTicks - StartTicks);

        public Period Period =>
            new(new DateTimeOffset(StartTicks, TimeSpan.Zero), new DateTimeOffset(EndTicks, TimeSpan.Zero));
    }

    /// <summary>Sums uptime and downtime for each of some periods. Intervals must be added in order.</summary>
    private sealed class PeriodTotals(IReadOnlyList<Period> periods)
    {
        private int _current;

        public (double UpSeconds, double DownSeconds)[] Totals { get; } = new (double, double)[periods.Count];

        public void Add(long startTicks, long endTicks, bool isUp)
        {
            while (_current < periods.Count && periods[_current].Start.UtcTicks < endTicks)
            {
                var period = periods[_current];
                var overlapTicks =
                    Math.Min(endTicks, period.End.UtcTicks) - Math.Max(startTicks, period.Start.UtcTicks);
                var seconds = TimeMath.TicksToSeconds(Math.Max(0, overlapTicks));
                if (isUp)
                {
                    Totals[_current].UpSeconds += seconds;
                }
                else
                {
                    Totals[_current].DownSeconds += seconds;
                }

                if (period.End.UtcTicks > endTicks)
                {
                    return;
                }

                _current++;
            }
        }
    }
}
