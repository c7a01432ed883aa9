using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a pair really had.</summary>
/// <param name="UpSeconds">A path was seen to work.</param>
/// <param name="DownSeconds">None was, because of outages.</param>
/// <param name="DoubtfulSeconds">The part of the downtime in which a path over links that were not observed may have worked.</param>
/// <param name="Incidents">In order.</param>
public sealed record PairRecord(
    double UpSeconds,
    double DownSeconds,
    double DoubtfulSeconds,
    IReadOnlyList<PairIncident> Incidents
)
{
    public double ObservedSeconds => UpSeconds + DownSeconds;

    public double? Unavailability => ObservedSeconds > 0 ? DownSeconds / ObservedSeconds : null;

    /// <summary>For each part of the time that was asked about.</summary>
    internal IReadOnlyList<(double UpSeconds, double DownSeconds)> PeriodTotals { get; init; } = [];
}

/// <param name="Period">With any short gaps.</param>
/// <param name="DownSeconds">Without them.</param>
/// <param name="Cause">What was down at its start and cut the pair.</param>
public sealed record PairIncident(Period Period, double DownSeconds, IReadOnlyList<ComponentId> Cause);

/// <summary>Plays a network's history back against its pairs. Immutable.</summary>
/// <remarks>Only links need to have been observed: one that is seen up vouches for its nodes and groups.</remarks>
public sealed class Replay
{
    private readonly Network _network;
    private readonly Event[] _events;

    public Replay(Network network, IReadOnlyDictionary<ComponentId, ComponentHistory> histories, CountingRules rules)
    {
        var events = new List<Event>();
        foreach (var (index, component) in network.Components.Index().Where(entry => histories.ContainsKey(entry.Item)))
        {
            var (observed, outages, _) = rules.Apply(component, histories[component], bridge: default);
            Add(observed.Where(_ => component.Kind == ComponentKind.Link), ReplayEventKind.Observed);
            Add(outages.SelectMany(observed.Within), ReplayEventKind.Outage);
            if (component.Kind == ComponentKind.Node && outages.Count > 0)
            {
                var failed = histories[component] with
                {
                    Outages = [.. histories[component].Outages.Where(outage => !outage.MayBeIsolation)],
                };
                Add(
                    rules.Apply(component, failed, bridge: default).Incidents.SelectMany(observed.Within),
                    ReplayEventKind.ProvenFailure
                );
            }

            void Add(IEnumerable<Period> periods, ReplayEventKind sign) =>
                events.AddRange(
                    Periods
                        .Union(periods)
                        .Where(period => period.Seconds > 0)
                        .SelectMany(period =>
                            new Event[]
                            {
                                new(period.Start.UtcTicks, index, sign, true),
                                new(period.End.UtcTicks, index, sign, false),
                            }
                        )
                );
        }

        (_network, _events) = (network, [.. events]);
        Array.Sort(Array.ConvertAll(_events, next => next.Ticks), _events);
    }

    public PairRecord Of(Pair pair, CancellationToken cancel) => Of(pair, [], cancel);

    /// <param name="pair">The pair.</param>
    /// <param name="parts">Such as days, in order, to be summed one by one.</param>
    /// <param name="cancel">Ends the work with an exception.</param>
    internal PairRecord Of(Pair pair, IReadOnlyList<Period> parts, CancellationToken cancel)
    {
        var (sums, part) = (new (double Up, double Down)[parts.Count], 0);
        void Share(long from, long to, bool isUp)
        {
            for (; part < parts.Count && parts[part].Start.UtcTicks < to; part++)
            {
                var seconds =
                    Math.Max(0, Math.Min(to, parts[part].End.UtcTicks) - Math.Max(from, parts[part].Start.UtcTicks))
                    / (double)TimeSpan.TicksPerSecond;
                (isUp ? ref sums[part].Up : ref sums[part].Down) += seconds;
                if (parts[part].End.UtcTicks > to)
                {
                    break;
                }
            }
        }

        var (view, incidents) = (new PairReplayState(_network, pair), new List<PairIncident>());
        var (up, down, doubtful) = (0.0, 0.0, 0.0);
        for (var i = 0; i + 1 < _events.Length; i++)
        {
            view.Apply(_events[i].Component, _events[i].Sign, _events[i].Begins);
            var seconds = (_events[i + 1].Ticks - _events[i].Ticks) / (double)TimeSpan.TicksPerSecond;
            if (seconds == 0 || view.IsUp)
            {
                up += seconds;
                Share(_events[i].Ticks, _events[i + 1].Ticks, isUp: true);
            }
            else if (view.IsDown)
            {
                cancel.ThrowIfCancellationRequested();
                Share(_events[i].Ticks, _events[i + 1].Ticks, isUp: false);
                (down, doubtful) = (down + seconds, doubtful + (view.MayBeUp ? seconds : 0));
                var (start, end) = (
                    new DateTimeOffset(_events[i].Ticks, TimeSpan.Zero),
                    new DateTimeOffset(_events[i + 1].Ticks, TimeSpan.Zero)
                );
                if (incidents is [.., var last] && start - last.Period.End <= CountingRules.SameEvent)
                {
                    incidents[^1] = last with
                    {
                        Period = new Period(last.Period.Start, end),
                        DownSeconds = last.DownSeconds + seconds,
                    };
                }
                else
                {
                    incidents.Add(new PairIncident(new Period(start, end), seconds, view.Cause()));
                }
            }
        }

        return new PairRecord(up, down, doubtful, incidents) { PeriodTotals = sums };
    }

    private readonly record struct Event(long Ticks, int Component, ReplayEventKind Sign, bool Begins);
}
