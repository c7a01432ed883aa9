using System.Numerics;
using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Whether a pair is up, as components fail and come back. Serves one thread at a time.</summary>
/// <remarks>It keeps a few paths, and searches again only when all are hit. Components are numbered as in <see cref="Network.Components"/>.</remarks>
public sealed class Connectivity
{
    private const int KeptPaths = 8;

    // Makes each new path avoid the kept ones, so that one failure seldom hits them all.
    private const double SharingCost = 4;

    private readonly PathFinder _finder;
    private readonly bool[] _isDown;
    private readonly HashSet<int> _unusable;
    private readonly List<int>?[] _paths = new List<int>?[KeptPaths];
    private readonly int[] _downOn = [.. Enumerable.Repeat(1, KeptPaths)];

    // By component: a bit for each kept path that it is on.
    private readonly byte[] _isOn;
    private int _searches;

    // What the last search ran into, while all of it is still down.
    private HashSet<int>? _cut;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public Connectivity(Network network, Pair pair)
    {
        var shape = new ResolvedPair(network, pair);
        _finder = new PathFinder(shape);
        (_isDown, _isOn) = (new bool[network.Components.Count], new byte[network.Components.Count]);
        _unusable = network.Hosts.Length == 0 ? [] : [.. shape.Unusable(new double[_isDown.Length])];
        _unusable.ToList().ForEach(element => _isDown[element] = true);
    }

    public bool IsUp => _downOn.AsSpan().Contains(0) || (_cut is null && Search());

    public void Set(int component, bool isDown)
    {
        if (isDown == _isDown[component] || (_unusable.Count > 0 && _unusable.Contains(component)))
        {
            return;
        }

        _isDown[component] = isDown;
        _cut = !isDown && _cut?.Contains(component) == true ? null : _cut;
        for (int bits = _isOn[component]; bits != 0; bits &= bits - 1)
        {
            _downOn[BitOperations.TrailingZeroCount(bits)] += isDown ? 1 : -1;
        }
    }

    /// <summary>Of the components that are down, a set that cuts the pair with none to spare. The pair must be down.</summary>
    public IReadOnlyList<int> Cut()
    {
        // A single point lies on every path, and is the last to be dropped.
        var onPath = (
            _finder.Find(component => _unusable.Contains(component) ? double.PositiveInfinity : 1).Path ?? []
        ).FindAll(on => _isDown[on]);
        return _finder.MinimalCut(
            [.. _finder.Find(CostOf).Cut.Except(onPath), .. onPath.Order()],
            new bool[_isDown.Length]
        );
    }

    private double CostOf(int component) =>
        _isDown[component] ? double.PositiveInfinity : 1 + (SharingCost * BitOperations.PopCount(_isOn[component]));

    private bool Search()
    {
        var (path, cut) = _finder.Find(CostOf);
        if (path is null)
        {
            _cut = [.. cut];
            return false;
        }

        var slot = _searches++ % KeptPaths;
        _paths[slot]?.ForEach(component => _isOn[component] &= (byte)~(1 << slot));
        path.ForEach(component => _isOn[component] |= (byte)(1 << slot));
        (_paths[slot], _downOn[slot]) = (path, 0);
        return true;
    }
}
