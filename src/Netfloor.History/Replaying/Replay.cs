using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a pair really had.</summary>
/// <param name="UpSeconds">A path was seen to work.</param>
/// <param name="DownSeconds">None was, because of outages.</param>
/// <param name="DoubtfulSeconds">The part of the downtime in which a path over links that were not observed may have worked.</param>
/// <param name="Incidents">In order.</param>
public sealed record PairRecord(double UpSeconds, double DownSeconds, double DoubtfulSeconds, IReadOnlyList<PairIncident> Incidents)
{
    public double ObservedSeconds => UpSeconds + DownSeconds;

    public double? Unavailability => ObservedSeconds > 0 ? DownSeconds / ObservedSeconds : null;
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
            Add(observed.Where(_ => component.Kind == ComponentKind.Link), isOutage: false);
            Add(outages.SelectMany(observed.Within), isOutage: true);

            void Add(IEnumerable<Period> periods, bool isOutage) =>
                events.AddRange(
                    Periods
                        .Union(periods)
                        .Where(period => period.Seconds > 0)
                        .SelectMany(period =>
                            new Event[] { new(period.Start.UtcTicks, index, isOutage, true), new(period.End.UtcTicks, index, isOutage, false) }
                        )
                );
        }

        (_network, _events) = (network, [.. events]);
        Array.Sort(Array.ConvertAll(_events, next => next.Ticks), _events);
    }

    public PairRecord Of(Pair pair, CancellationToken cancel)
    {
        var (view, incidents) = (new View(_network, pair), new List<PairIncident>());
        var (up, down, doubtful) = (0.0, 0.0, 0.0);
        for (var i = 0; i + 1 < _events.Length; i++)
        {
            view.Apply(_events[i]);
            var seconds = (_events[i + 1].Ticks - _events[i].Ticks) / (double)TimeSpan.TicksPerSecond;
            if (seconds == 0 || view.IsUp)
            {
                up += seconds;
            }
            else if (view.IsDown)
            {
                cancel.ThrowIfCancellationRequested();
                (down, doubtful) = (down + seconds, doubtful + (view.MayBeUp ? seconds : 0));
                var (start, end) = (new DateTimeOffset(_events[i].Ticks, TimeSpan.Zero), new DateTimeOffset(_events[i + 1].Ticks, TimeSpan.Zero));
                if (incidents is [.., var last] && start - last.Period.End <= CountingRules.SameEvent)
                {
                    incidents[^1] = last with { Period = new Period(last.Period.Start, end), DownSeconds = last.DownSeconds + seconds };
                }
                else
                {
                    incidents.Add(new PairIncident(new Period(start, end), seconds, view.Cause()));
                }
            }
        }

        return new PairRecord(up, down, doubtful, incidents);
    }

    private readonly record struct Event(long Ticks, int Component, bool IsOutage, bool Begins);

    /// <summary>One pair at one moment.</summary>
    private sealed class View
    {
        private readonly Network _network;

        // Over links that are observed and up; that are observed; and that are not known to be down.
        private readonly Connectivity _known;
        private readonly Connectivity _watched;
        private readonly Connectivity _hoped;
        private readonly bool[] _isExcluded;
        private readonly bool[] _isDown;
        private readonly bool[] _isUnseen;
        private int _excludedDown;
        private int _seen;

        public View(Network network, Pair pair)
        {
            (_network, _known, _watched, _hoped) = (network, new(network, pair), new(network, pair), new(network, pair));
            (_isDown, _isExcluded, _isUnseen) = (
                new bool[network.Components.Count],
                new bool[network.Components.Count],
                [.. network.Components.Select(id => id.Kind == ComponentKind.Link)]
            );
            foreach (var end in pair.ExcludeEndpoints ? pair.Ends : [])
            {
                _isExcluded[network.IndexOf(ComponentId.Node(end))] = true;
            }

            for (var component = 0; component < _isUnseen.Length; component++)
            {
                Update(component);
            }
        }

        public bool IsUp => _watched.IsUp && _known.IsUp;

        public bool MayBeUp => _hoped.IsUp;

        /// <summary>For a pair that is not up. Time that an excluded end node is down counts neither way.</summary>
        public bool IsDown => _seen > 0 && _excludedDown == 0 && (_watched.IsUp || !MayBeUp);

        public List<ComponentId> Cause() =>
            [.. (MayBeUp ? _known : _hoped).Cut().Where(component => _isDown[component]).Select(component => _network.Components[component])];

        public void Apply(Event next)
        {
            var step = next.Begins ? 1 : -1;
            if (_isExcluded[next.Component])
            {
                _excludedDown += step;
                return;
            }

            (next.IsOutage ? _isDown : _isUnseen)[next.Component] = next.IsOutage == next.Begins;
            _seen += next.IsOutage ? 0 : step;
            Update(next.Component, alsoWatched: !next.IsOutage);
        }

        private void Update(int component, bool alsoWatched = true)
        {
            _known.Set(component, _isDown[component] || _isUnseen[component]);
            _hoped.Set(component, _isDown[component]);
            if (alsoWatched)
            {
                _watched.Set(component, _isUnseen[component]);
            }
        }
    }
}
