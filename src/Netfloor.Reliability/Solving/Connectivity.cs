using System.Numerics;
using Netfloor.Reliability.Routing;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Tracks whether a pair is up while its components fail and are repaired.</summary>
/// <remarks>
/// It caches a few paths, and searches again only when each of them has a failed component. Components go by their
/// index in <see cref="Network.Components"/>. An instance is not thread-safe.
/// </remarks>
public sealed class Connectivity
{
    // Each cached path has one bit in a byte.
    private const int CachedPathCount = 8;

    // This makes each new path avoid the cached ones, so that one failure seldom breaks them all.
    private const double CostPerSharedPath = 4;

    private readonly PathFinder _pathFinder;
    private readonly UpCondition _condition;
    private readonly Connectivity? _ignoringRouting;
    private readonly bool[] _isDown;

    // These are the true states, which differ from _isDown for unusable links. Only routed networks need them.
    private readonly bool[] _hasFailed;

    // The nodes and links that the pair may not use. They always count as down.
    private readonly HashSet<int> _unusable;
    private readonly List<int>?[] _cachedPaths = new List<int>?[CachedPathCount];

    // How many components of each cached path are down. An empty slot counts as a broken path.
    private readonly int[] _downCountByPath = [.. Enumerable.Repeat(1, CachedPathCount)];

    // For each component, one bit for each cached path that uses it.
    private readonly byte[] _pathBitsByComponent;
    private int _foundPathCount;

    // The cut that stopped the last search. It is forgotten as soon as one of its components is repaired.
    private HashSet<int>? _knownCut;

    // The last answer about black holes, which stands until a component of its witness fails or any is repaired.
    private (bool MayLoseTraffic, HashSet<int> Witness)? _blackHoleVerdict;

    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public Connectivity(Network network, Pair pair)
        : this(pair, new ResolvedPair(network, pair)) { }

    private Connectivity(Pair pair, ResolvedPair resolvedPair)
    {
        var network = resolvedPair.Network;
        _condition = resolvedPair.Condition;
        if (_condition.Routing is { HasDoubtfulPaths: true })
        {
            _ignoringRouting = new Connectivity(pair, ResolvedPair.IgnoringRouting(network, pair));
        }

        var componentCount = network.Components.Count;
        _pathFinder = new PathFinder(resolvedPair);
        _isDown = new bool[componentCount];
        _pathBitsByComponent = new byte[componentCount];
        _hasFailed = _condition.Routing is null ? [] : new bool[componentCount];
        _unusable = resolvedPair.HasUnusableElements
            ? [.. resolvedPair.FindUnusableElements(new double[componentCount])]
            : [];
        foreach (var element in _unusable)
        {
            _isDown[element] = true;
        }
    }

    /// <summary>Whether the pair is up. Reading this may run a path search.</summary>
    public bool IsUp
    {
        get
        {
            if (IsForwardingBroken)
            {
                return false;
            }

            var hasIntactPath = _downCountByPath.AsSpan().Contains(0);
            return hasIntactPath || (_knownCut is null && TryFindAndCachePath());
        }
    }

    /// <summary>Whether a legal path works, but some router may draw the traffic and lose it.</summary>
    internal bool MayBeBlackHoled
    {
        get
        {
            if (!_condition.MayHaveBlackHoles || !IsUp)
            {
                return false;
            }

            _blackHoleVerdict ??= SearchForBlackHoles();
            return _blackHoleVerdict.Value.MayLoseTraffic;
        }
    }

    /// <summary>Whether no legal path works, but one does that was left out only for lack of evidence.</summary>
    internal bool MayBeUpWithoutEvidence
    {
        get
        {
            if (_condition.Routing is not { } routing || IsUp || IsForwardingBroken)
            {
                return false;
            }

            return _ignoringRouting?.IsUp == true || routing.IsBackboneBypassed(component => !_hasFailed[component]);
        }
    }

    private bool IsForwardingBroken => _condition.ForwardingCondition is { } check && _isDown[check];

    /// <summary>Records that a component has failed or has been repaired.</summary>
    public void Set(int component, bool isDown)
    {
        _ignoringRouting?.Set(component, isDown);
        if (_hasFailed.Length > 0 && _hasFailed[component] != isDown)
        {
            _hasFailed[component] = isDown;
            if (!isDown || _blackHoleVerdict?.Witness.Contains(component) == true)
            {
                _blackHoleVerdict = null;
            }
        }

        if (isDown == _isDown[component] || (_unusable.Count > 0 && _unusable.Contains(component)))
        {
            return;
        }

        _isDown[component] = isDown;
        if (!isDown && _knownCut is not null && _knownCut.Contains(component))
        {
            _knownCut = null;
        }

        // Each turn handles the lowest set bit and then clears it.
        for (int bits = _pathBitsByComponent[component]; bits != 0; bits &= bits - 1)
        {
            _downCountByPath[BitOperations.TrailingZeroCount(bits)] += isDown ? 1 : -1;
        }
    }

    /// <summary>Returns a minimal cut made of components that are down. The pair must be down.</summary>
    public IReadOnlyList<int> Cut()
    {
        // A single point of failure lies on every path. Putting the failed components of one path last makes them the
        // last to be dropped, so such a point is preferred to a larger cut.
        var anyPath = _pathFinder.FindPathOrCut(GetCostIgnoringFailures).Path ?? [];
        var downOnPath = anyPath.FindAll(component => _isDown[component]);
        var (path, cut) = _pathFinder.FindPathOrCut(GetCost);

        // The forwarding check is named only where no failure explains the outage.
        if (path is not null && IsForwardingBroken)
        {
            return [_condition.ForwardingCondition!.Value];
        }

        var isUnusable = new bool[_isDown.Length];
        foreach (var link in _condition.UnusableLinks)
        {
            isUnusable[link] = true;
        }

        var candidates = cut.Except(downOnPath).Concat(downOnPath.Order()).Where(component => !isUnusable[component]);
        return _pathFinder.MinimizeCut([.. candidates], isUnusable);
    }

    private (bool MayLoseTraffic, HashSet<int> Witness) SearchForBlackHoles()
    {
        bool Works(int component) => !_hasFailed[component];
        var witness = new List<int>();
        var mayLoseTraffic = _condition.MayLoseTraffic(new ComponentStates(Works, MayWork: Works), witness);
        return (mayLoseTraffic, [.. witness]);
    }

    private double GetCostIgnoringFailures(int component) =>
        _unusable.Contains(component) ? double.PositiveInfinity : 1;

    private double GetCost(int component) =>
        _isDown[component]
            ? double.PositiveInfinity
            : 1 + (CostPerSharedPath * BitOperations.PopCount(_pathBitsByComponent[component]));

    /// <summary>Replaces the oldest cached path with a working one, or else remembers the cut.</summary>
    private bool TryFindAndCachePath()
    {
        var (path, cut) = _pathFinder.FindPathOrCut(GetCost);
        if (path is null)
        {
            _knownCut = [.. cut];
            return false;
        }

        var slot = _foundPathCount % CachedPathCount;
        _foundPathCount++;
        var slotBit = 1 << slot;
        if (_cachedPaths[slot] is { } oldPath)
        {
            foreach (var component in oldPath)
            {
                _pathBitsByComponent[component] &= (byte)~slotBit;
            }
        }

        foreach (var component in path)
        {
            _pathBitsByComponent[component] |= (byte)slotBit;
        }

        _cachedPaths[slot] = path;
        _downCountByPath[slot] = 0;
        return true;
    }
}
