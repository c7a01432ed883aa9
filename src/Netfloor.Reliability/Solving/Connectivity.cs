using System.Numerics;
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
    private readonly bool[] _isDown;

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

    /// <exception cref="ArgumentException">The pair names an unknown node, or has no two distinct ends.</exception>
    public Connectivity(Network network, Pair pair)
    {
        var resolvedPair = new ResolvedPair(network, pair);
        var componentCount = network.Components.Count;
        _pathFinder = new PathFinder(resolvedPair);
        _isDown = new bool[componentCount];
        _pathBitsByComponent = new byte[componentCount];
        _unusable = network.Hosts.Length == 0 ? [] : [.. resolvedPair.FindUnusableElements(new double[componentCount])];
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
            var hasIntactPath = _downCountByPath.AsSpan().Contains(0);
            return hasIntactPath || (_knownCut is null && TryFindAndCachePath());
        }
    }

    /// <summary>Records that a component has failed or has been repaired.</summary>
    public void Set(int component, bool isDown)
    {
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
        var cut = _pathFinder.FindPathOrCut(GetCost).Cut;
        return _pathFinder.MinimizeCut([.. cut.Except(downOnPath), .. downOnPath.Order()], new bool[_isDown.Length]);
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
