using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>The kind of period that a replay event starts or ends.</summary>
internal enum ReplayEventKind : byte
{
    /// <summary>The state of a link is known.</summary>
    Observed,

    /// <summary>A component is down.</summary>
    Outage,

    /// <summary>A node is down, and cannot merely have been cut off.</summary>
    ProvenFailure,
}

/// <summary>The start or the end of a period in one component's history.</summary>
/// <param name="Ticks">The time in UTC ticks.</param>
/// <param name="Component">The component's index in the network.</param>
/// <param name="Kind">The kind of period.</param>
/// <param name="IsStart">Whether the period starts or ends.</param>
internal readonly record struct ReplayEvent(long Ticks, int Component, ReplayEventKind Kind, bool IsStart);

/// <summary>
/// Tracks whether one pair is up, down or unobserved while a <see cref="Replay"/> applies its events.
/// </summary>
internal sealed class PairReplayState
{
    private readonly Network _network;
    private readonly Subnetwork _currentlyObserved;
    private readonly Subnetwork _everObserved;
    private readonly Subnetwork _wholeNetwork;

    // These arrays are indexed like the network's components.
    private readonly bool[] _isExcludedEnd;
    private readonly bool[] _isDown;

    private int _excludedEndsDown;
    private int _excludedEndsFailed;

    // This counts the running periods of observation and outage. While it is zero, nothing is known.
    private int _activePeriods;

    public PairReplayState(Network network, Pair pair)
    {
        _network = network;
        _currentlyObserved = new Subnetwork(network, pair, startsWithAllLinks: false);
        _everObserved = new Subnetwork(network, pair, startsWithAllLinks: false);
        _wholeNetwork = new Subnetwork(network, pair, startsWithAllLinks: true);
        _isDown = new bool[network.Components.Count];
        _isExcludedEnd = new bool[network.Components.Count];
        if (pair.ExcludeEndpoints)
        {
            foreach (var end in pair.Ends)
            {
                _isExcludedEnd[network.IndexOf(ComponentId.Node(end))] = true;
            }
        }
    }

    /// <summary>Whether a path of observed links works.</summary>
    public bool IsUp => _currentlyObserved.HasPath && _currentlyObserved.HasWorkingPath;

    /// <summary>Whether a path works if all unobserved links are assumed to be up.</summary>
    public bool MayBeUp => _wholeNetwork.HasWorkingPath;

    /// <summary>Whether a pair that is not up counts as down. If not, it counts as unobserved.</summary>
    public bool IsDown
    {
        get
        {
            // The failure of an end that the pair excludes counts as neither uptime nor downtime.
            if (_excludedEndsFailed != 0)
            {
                return false;
            }

            // An excluded end that is down without proof of failure may have been cut off by the network.
            if (_excludedEndsDown > 0)
            {
                return true;
            }

            // An unobserved link does not excuse an outage, least of all a link that was only installed later.
            return _activePeriods > 0
                && (_currentlyObserved.HasPath || !MayBeUp || (_everObserved.HasPath && !_everObserved.HasWorkingPath));
        }
    }

    /// <summary>Returns the failed components in a minimal cut of the pair, which must be down.</summary>
    public List<ComponentId> FindCause()
    {
        var cut = MayBeUp ? _currentlyObserved.FindCut() : _wholeNetwork.FindCut();
        return [.. cut.Where(component => _isDown[component]).Select(component => _network.Components[component])];
    }

    public void Apply(ReplayEvent replayEvent)
    {
        var (_, component, kind, isStart) = replayEvent;
        var step = isStart ? 1 : -1;
        if (_isExcludedEnd[component])
        {
            ApplyToExcludedEnd(kind, step);
            return;
        }

        if (kind == ReplayEventKind.ProvenFailure)
        {
            return;
        }

        _activePeriods += step;
        if (kind == ReplayEventKind.Outage)
        {
            _isDown[component] = isStart;
        }
        else
        {
            _currentlyObserved.SetIncluded(component, isStart);
            if (isStart)
            {
                _everObserved.SetIncluded(component, isIncluded: true);
            }
        }

        _currentlyObserved.SetDown(component, _isDown[component]);
        _everObserved.SetDown(component, _isDown[component]);
        _wholeNetwork.SetDown(component, _isDown[component]);
    }

    private void ApplyToExcludedEnd(ReplayEventKind kind, int step)
    {
        if (kind == ReplayEventKind.Outage)
        {
            _excludedEndsDown += step;
        }
        else if (kind == ReplayEventKind.ProvenFailure)
        {
            _excludedEndsFailed += step;
        }
    }

    /// <summary>The pair's connectivity over a subset of the links, both with and without outages.</summary>
    private sealed class Subnetwork
    {
        private readonly Connectivity _ignoringOutages;
        private readonly Connectivity _withOutages;
        private readonly bool[] _isLeftOut;

        public Subnetwork(Network network, Pair pair, bool startsWithAllLinks)
        {
            _ignoringOutages = new Connectivity(network, pair);
            _withOutages = new Connectivity(network, pair);
            _isLeftOut = new bool[network.Components.Count];
            if (startsWithAllLinks)
            {
                return;
            }

            // Links follow the nodes in the network's list of components.
            foreach (var link in Enumerable.Range(network.Nodes.Count, network.Links.Count))
            {
                SetIncluded(link, isIncluded: false);
                SetDown(link, isDown: false);
            }
        }

        public bool HasPath => _ignoringOutages.IsUp;

        public bool HasWorkingPath => _withOutages.IsUp;

        public IReadOnlyList<int> FindCut() => _withOutages.Cut();

        /// <summary>Adds or removes a link. <see cref="SetDown"/> must be called for the link afterwards.</summary>
        public void SetIncluded(int link, bool isIncluded)
        {
            _isLeftOut[link] = !isIncluded;
            _ignoringOutages.Set(link, isDown: !isIncluded);
        }

        public void SetDown(int component, bool isDown) => _withOutages.Set(component, isDown || _isLeftOut[component]);
    }
}
