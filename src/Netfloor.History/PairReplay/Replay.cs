using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Measures the past availability of pairs, by replaying the components' histories in order of time.</summary>
/// <remarks>
/// Only links need to have been observed, because a link that is seen up shows that its nodes and risk groups are up.
/// Instances are immutable.
/// </remarks>
public sealed class Replay
{
    private readonly Network _network;
    private readonly ReplayEvent[] _events;

    public Replay(Network network, IReadOnlyDictionary<ComponentId, ComponentHistory> histories, CountingRules rules)
    {
        var events = new List<ReplayEvent>();
        foreach (var (index, component) in network.Components.Index())
        {
            if (!histories.TryGetValue(component, out var history))
            {
                continue;
            }

            var (observed, outages, _) = rules.Apply(component, history, bridge: TimeSpan.Zero);
            if (component.Kind == ComponentKind.Link)
            {
                AddEvents(events, index, ReplayEventKind.Observed, observed);
            }

            AddEvents(events, index, ReplayEventKind.Outage, outages.SelectMany(observed.Within));
            if (component.Kind == ComponentKind.Node && outages.Count > 0)
            {
                var failures = rules
                    .Apply(component, history.WithProvenFailuresOnly(), bridge: TimeSpan.Zero)
                    .Incidents;
                AddEvents(events, index, ReplayEventKind.ProvenFailure, failures.SelectMany(observed.Within));
            }
        }

        _network = network;
        _events = [.. events];
        Array.Sort(Array.ConvertAll(_events, replayEvent => replayEvent.Ticks), _events);
    }

    /// <summary>Measures one pair.</summary>
    public PairRecord Of(Pair pair, CancellationToken cancel) => Of(pair, periods: [], cancel);

    /// <summary>Measures one pair, with separate totals for some periods.</summary>
    /// <param name="pair">The pair.</param>
    /// <param name="periods">The periods to total separately, such as days, in order.</param>
    /// <param name="cancel">Ends the work with an exception.</param>
    internal PairRecord Of(Pair pair, IReadOnlyList<Period> periods, CancellationToken cancel)
    {
        var state = new PairReplayState(_network, pair);
        var periodTotals = new PeriodTotals(periods);
        var incidents = new List<PairIncident>();
        var upSeconds = 0.0;
        var downSeconds = 0.0;
        var doubtfulSeconds = 0.0;
        for (var i = 0; i + 1 < _events.Length; i++)
        {
            state.Apply(_events[i]);
            var start = _events[i].Ticks;
            var end = _events[i + 1].Ticks;

            // The state is only meaningful once all events of one instant have been applied.
            if (end == start)
            {
                continue;
            }

            var seconds = TimeMath.TicksToSeconds(end - start);
            if (state.IsUp)
            {
                upSeconds += seconds;
                periodTotals.Add(start, end, isUp: true);
            }
            else if (state.IsDown)
            {
                cancel.ThrowIfCancellationRequested();
                downSeconds += seconds;
                periodTotals.Add(start, end, isUp: false);
                if (state.MayBeUp)
                {
                    doubtfulSeconds += seconds;
                }

                var outage = new Period(
                    new DateTimeOffset(start, TimeSpan.Zero),
                    new DateTimeOffset(end, TimeSpan.Zero)
                );
                AddToIncidents(incidents, outage, seconds, state);
            }
        }

        return new PairRecord(upSeconds, downSeconds, doubtfulSeconds, incidents)
        {
            PeriodTotals = periodTotals.Totals,
        };
    }

    private static void AddEvents(
        List<ReplayEvent> events,
        int component,
        ReplayEventKind kind,
        IEnumerable<Period> periods
    )
    {
        foreach (var period in Periods.Union(periods).Where(period => period.Seconds > 0))
        {
            events.Add(new ReplayEvent(period.Start.UtcTicks, component, kind, IsStart: true));
            events.Add(new ReplayEvent(period.End.UtcTicks, component, kind, IsStart: false));
        }
    }

    /// <summary>Extends the latest incident if the outage follows it closely, and otherwise starts a new one.</summary>
    private static void AddToIncidents(
        List<PairIncident> incidents,
        Period outage,
        double seconds,
        PairReplayState state
    )
    {
        if (incidents is [.., var last] && outage.Start - last.Period.End <= CountingRules.SameEvent)
        {
            incidents[^1] = last with
            {
                Period = new Period(last.Period.Start, outage.End),
                DownSeconds = last.DownSeconds + seconds,
            };
        }
        else
        {
            incidents.Add(new PairIncident(outage, seconds, state.FindCause()));
        }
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
