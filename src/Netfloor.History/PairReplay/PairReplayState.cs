using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>What a record says of a component for some time.</summary>
internal enum ReplayEventKind : byte
{
    Observed,
    Outage,

    /// <summary>An outage of a node that cannot have been its links'.</summary>
    ProvenFailure,
}

/// <summary>One pair at one moment of a replay.</summary>
internal sealed class PairReplayState
{
    private readonly Network _network;

    // Whether it is joined over the links that are observed now, that have been observed so far, and that are there at all.
    private readonly Paths _observed;
    private readonly Paths _laid;
    private readonly Paths _any;
    private readonly bool[] _isExcluded;
    private readonly bool[] _isDown;
    private int _excludedDown;
    private int _excludedFailed;
    private int _records;

    public PairReplayState(Network network, Pair pair)
    {
        _network = network;
        _observed = new Paths(network, pair, hasLinks: false);
        _laid = new Paths(network, pair, hasLinks: false);
        _any = new Paths(network, pair, hasLinks: true);
        (_isDown, _isExcluded) = (new bool[network.Components.Count], new bool[network.Components.Count]);
        foreach (var end in pair.ExcludeEndpoints ? pair.Ends : [])
        {
            _isExcluded[network.IndexOf(ComponentId.Node(end))] = true;
        }
    }

    public bool IsUp => _observed.Exist.IsUp && _observed.Work.IsUp;

    public bool MayBeUp => _any.Work.IsUp;

    /// <summary>
    /// For a pair that is not up. A link that is not observed cannot save it, least of all one that is laid later. Time that an excluded
    /// end has failed counts neither way, but one that was only out of reach may have been cut off.
    /// </summary>
    public bool IsDown =>
        _excludedFailed == 0
        && (
            _excludedDown > 0
            || (_records > 0 && (_observed.Exist.IsUp || !MayBeUp || (_laid.Exist.IsUp && !_laid.Work.IsUp)))
        );

    public List<ComponentId> Cause() =>
        [
            .. (MayBeUp ? _observed : _any)
                .Work.Cut()
                .Where(component => _isDown[component])
                .Select(component => _network.Components[component]),
        ];

    public void Apply(int component, ReplayEventKind sign, bool begins)
    {
        var step = begins ? 1 : -1;
        if (_isExcluded[component] || sign == ReplayEventKind.ProvenFailure)
        {
            _excludedDown += sign == ReplayEventKind.Outage ? step : 0;
            _excludedFailed += _isExcluded[component] && sign == ReplayEventKind.ProvenFailure ? step : 0;
            return;
        }

        _records += step;
        _isDown[component] = sign == ReplayEventKind.Outage ? begins : _isDown[component];
        _observed.Set(component, _isDown[component], sign == ReplayEventKind.Observed ? begins : null);
        _laid.Set(component, _isDown[component], sign == ReplayEventKind.Observed && begins ? true : null);
        _any.Set(component, _isDown[component], null);
    }

    /// <summary>The paths over some of the links: whether there are any, and whether any has nothing down.</summary>
    private sealed class Paths
    {
        private readonly bool[] _isMissing;

        public Paths(Network network, Pair pair, bool hasLinks)
        {
            (Exist, Work) = (new(network, pair), new(network, pair));
            _isMissing = new bool[network.Components.Count];
            for (var link = 0; link < network.Links.Count && !hasLinks; link++)
            {
                Set(network.Nodes.Count + link, isDown: false, isThere: false);
            }
        }

        public Connectivity Exist { get; }

        public Connectivity Work { get; }

        public void Set(int component, bool isDown, bool? isThere)
        {
            if (isThere is { } there)
            {
                Exist.Set(component, _isMissing[component] = !there);
            }

            Work.Set(component, isDown || _isMissing[component]);
        }
    }
}
