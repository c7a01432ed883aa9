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
    private readonly double[] _costs;
    private readonly HashSet<int> _unusable;
    private readonly List<int>?[] _paths = new List<int>?[KeptPaths];
    private readonly int[] _downOn = [.. Enumerable.Repeat(1, KeptPaths)];

    // By component: a bit for each kept path that it is on.
    private readonly byte[] _isOn;
    private int _searches;
    private bool _isKnownCut;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public Connectivity(Network network, Pair pair)
    {
        var shape = new PairShape(network, pair);
        _finder = new PathFinder(shape);
        (_costs, _isOn) = (new double[network.Components.Count], new byte[network.Components.Count]);
        _unusable = [.. shape.Unusable(_costs)];
        Array.Fill(_costs, 1);
        _unusable.ToList().ForEach(element => _costs[element] = double.PositiveInfinity);
    }

    public bool IsUp => _downOn.AsSpan().Contains(0) || (!_isKnownCut && Search());

    public void Set(int component, bool isDown)
    {
        if (isDown == double.IsInfinity(_costs[component]) || _unusable.Contains(component))
        {
            return;
        }

        _costs[component] = isDown ? double.PositiveInfinity : CostOf(component);
        _isKnownCut &= isDown || !_finder.BordersLastSearch(component);
        for (int bits = _isOn[component]; bits != 0; bits &= bits - 1)
        {
            _downOn[BitOperations.TrailingZeroCount(bits)] += isDown ? 1 : -1;
        }
    }

    /// <summary>Of the components that are down, a set that cuts the pair with none to spare. The pair must be down.</summary>
    public IReadOnlyList<int> Cut()
    {
        // Its searches replace the one that showed the cut.
        _isKnownCut = false;
        return _finder.MinimalPartOf([.. Enumerable.Range(0, _costs.Length).Where(component => double.IsInfinity(_costs[component]))], new bool[_costs.Length]);
    }

    private double CostOf(int component) => 1 + (SharingCost * BitOperations.PopCount(_isOn[component]));

    private bool Search()
    {
        if (_finder.CheapestComponents(_costs) is not { } found)
        {
            _isKnownCut = true;
            return false;
        }

        var slot = _searches++ % KeptPaths;
        _paths[slot]?.ForEach(component => Mark(component, _isOn[component] & ~(1 << slot)));
        found.ForEach(component => Mark(component, _isOn[component] | (1 << slot)));
        (_paths[slot], _downOn[slot]) = (found, 0);
        return true;
    }

    private void Mark(int component, int bits)
    {
        _isOn[component] = (byte)bits;
        _costs[component] = double.IsInfinity(_costs[component]) ? double.PositiveInfinity : CostOf(component);
    }
}
