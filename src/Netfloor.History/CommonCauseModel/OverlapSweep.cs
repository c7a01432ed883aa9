using Netfloor.History.Estimation;

namespace Netfloor.History.CommonCauseModel;

/// <summary>Measures when components were down together, and how much overlap chance alone would have caused.</summary>
/// <remarks>
/// This is a sweep-line algorithm. It visits every start and end of observed time and of downtime in order, and keeps
/// running sums over the components that are observed and down at that moment. Outages that begin within
/// <see cref="CountingRules.SameEvent"/> of the first form a cluster. Overlaps within a cluster are simultaneous, and
/// all others are staggered. The weights and exposures are defined in <see cref="OverlapStatistics"/>.
/// </remarks>
internal sealed class OverlapSweep
{
    // An event is packed into an int to keep the sort fast: the component's index, followed by these two flag bits.
    private const int IsEndFlag = 1;
    private const int IsDowntimeFlag = 2;
    private const int FlagBits = 2;

    private readonly IReadOnlyList<ComponentDowntime> _components;
    private readonly OutageCluster[] _clusterByComponent;
    private readonly List<JointOutage> _simultaneous = [];
    private readonly List<JointOutage> _staggered = [];
    private readonly OutageEpisodes _staggeredEpisodes = new();

    // These fields describe the current moment. The three sums cover the components that are observed.
    private OutageCluster? _latestCluster;
    private CrossProductSum _weights;
    private CrossProductSum _downFractions;
    private CrossProductSum _onsetFractions;
    private int _observedCount;
    private int _downCount;
    private double _simultaneousPairs;

    // These fields are totals over the time swept so far.
    private double _expectedByChance;
    private double _simultaneousExpectedByChance;
    private double _exposure;
    private double _pairExposure;

    private OverlapSweep(IReadOnlyList<ComponentDowntime> components)
    {
        _components = components;
        _clusterByComponent = new OutageCluster[components.Count];
    }

    public static OverlapStatistics Run(IReadOnlyList<ComponentDowntime> components) =>
        new OverlapSweep(components).Sweep();

    private OverlapStatistics Sweep()
    {
        var (times, events) = GetSortedEvents();
        for (var i = 0; i < times.Length; i++)
        {
            var component = events[i] >> FlagBits;
            var sign = (events[i] & IsEndFlag) == 0 ? 1 : -1;
            if ((events[i] & IsDowntimeFlag) == 0)
            {
                ChangeObserved(_components[component], sign);
            }
            else
            {
                ChangeDown(component, times[i], sign);
            }

            if (_observedCount >= 2 && i + 1 < times.Length && times[i + 1] > times[i])
            {
                Accumulate(times[i], times[i + 1]);
            }
        }

        return new OverlapStatistics(
            new Overlaps(_simultaneous, _simultaneousExpectedByChance),
            new Overlaps(_staggered, _expectedByChance - _simultaneousExpectedByChance),
            _exposure,
            _pairExposure
        );
    }

    private (long[] Times, int[] Events) GetSortedEvents()
    {
        var total = _components.Sum(component => component.Observed.Edges.Length + component.Down.Edges.Length);
        var times = new long[total];
        var events = new int[total];
        var count = 0;
        for (var index = 0; index < _components.Count; index++)
        {
            AddEdges(_components[index].Observed.Edges, index << FlagBits);
            AddEdges(_components[index].Down.Edges, (index << FlagBits) | IsDowntimeFlag);
        }

        Array.Sort(times, events);
        return (times, events);

        void AddEdges(long[] edges, int startEvent)
        {
            for (var i = 0; i < edges.Length; i++)
            {
                times[count] = edges[i];
                events[count] = i % 2 == 0 ? startEvent : startEvent | IsEndFlag;
                count++;
            }
        }
    }

    /// <summary>Adds a component to the observed ones if the sign is 1, and removes it if the sign is -1.</summary>
    private void ChangeObserved(ComponentDowntime component, int sign)
    {
        _weights = _weights.Add(component.Weight, component.Weight, sign);
        _downFractions = _downFractions.Add(component.DownFraction, component.DownFraction, sign);
        _onsetFractions = _onsetFractions.Add(component.DownFraction, component.OnsetFraction, sign);
        _observedCount += sign;
    }

    /// <summary>Starts a component's outage if the sign is 1, and ends it if the sign is -1.</summary>
    private void ChangeDown(int component, long now, int sign)
    {
        if (sign > 0)
        {
            if (_latestCluster is null || now - _latestCluster.Start > CountingRules.SameEvent.Ticks)
            {
                _latestCluster = new OutageCluster(now);
            }

            _clusterByComponent[component] = _latestCluster;
        }

        var cluster = _clusterByComponent[component];
        _simultaneousPairs += cluster.ChangeDownCount(now, sign);
        _downCount += sign;
        if (cluster.TakeFinishedOutage() is { } outage)
        {
            _simultaneous.Add(outage);
        }
    }

    /// <summary>Adds the time between two consecutive events to the totals.</summary>
    private void Accumulate(long start, long end)
    {
        var seconds = TimeMath.TicksToSeconds(end - start);

        // Two independent components are both down for the product of their down fractions. Such a chance overlap looks
        // simultaneous if one outage begins during the onset (the first minutes) of the other.
        _expectedByChance += seconds * _downFractions.Total;
        _simultaneousExpectedByChance += seconds * _onsetFractions.Total;
        _exposure += seconds * _weights.SumOfX;
        _pairExposure += seconds * _weights.Total;
        _latestCluster?.ObservedPairWeight = _weights.Total;

        var pairsDown = JointOutage.CountOrderedPairs(_downCount);
        if (pairsDown > _simultaneousPairs)
        {
            var pairSeconds = seconds * (pairsDown - _simultaneousPairs);
            AddStaggered(new JointOutage(start, end, pairSeconds, _downCount, pairsDown / _weights.Total));
        }
    }

    /// <summary>
    /// Records a staggered overlap. Overlaps that are close in time form one episode, and are joined into one outage.
    /// </summary>
    private void AddStaggered(JointOutage overlap)
    {
        var isNewEpisode = _staggeredEpisodes.Add(overlap.Start, overlap.End, overlap.PairSeconds);
        if (isNewEpisode)
        {
            _staggered.Add(overlap);
        }
        else
        {
            _staggered[^1] = _staggered[^1].Append(overlap);
        }
    }

    /// <summary>The outages that began within <see cref="CountingRules.SameEvent"/> of the first of them.</summary>
    private sealed class OutageCluster(long start)
    {
        private long _lastChange;
        private int _downCount;
        private JointOutage _overlap;

        public long Start => start;

        /// <summary>The total weight of the observed ordered pairs, while this was the latest cluster.</summary>
        public double ObservedPairWeight { get; set; }

        /// <summary>Records the overlap since the last change, and then adds the sign to the number down.</summary>
        /// <returns>The change in the number of the cluster's ordered pairs that are down.</returns>
        public double ChangeDownCount(long now, int sign)
        {
            var pairsBefore = JointOutage.CountOrderedPairs(_downCount);
            if (pairsBefore > 0 && now > _lastChange)
            {
                var pairSeconds = pairsBefore * (now - _lastChange) / TimeSpan.TicksPerSecond;
                _overlap = _overlap.Append(
                    new JointOutage(_lastChange, now, pairSeconds, _downCount, pairsBefore / ObservedPairWeight)
                );
            }

            _downCount += sign;
            _lastChange = now;
            return JointOutage.CountOrderedPairs(_downCount) - pairsBefore;
        }

        /// <summary>Returns and clears the recorded overlap, if there is one and all members are up again.</summary>
        public JointOutage? TakeFinishedOutage()
        {
            if (_downCount > 0 || _overlap.PairSeconds <= 0)
            {
                return null;
            }

            var outage = _overlap;
            _overlap = default;
            return outage;
        }
    }
}
