using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>Whether a pair is up, as components fail and come back. Serves one thread at a time.</summary>
/// <remarks>It keeps a working path, and searches again only when that is hit. Components are numbered as in <see cref="Network.Components"/>.</remarks>
public sealed class Connectivity
{
    private readonly PathFinder _paths;
    private readonly double[] _costs;
    private readonly bool[] _isOnPath;
    private readonly HashSet<int> _unusable;
    private List<int> _path = [];
    private bool? _isUp;

    /// <exception cref="ArgumentException">The pair names a node that the network lacks, or has no two ends.</exception>
    public Connectivity(Network network, Pair pair)
    {
        var shape = new PairShape(network, pair);
        _paths = new PathFinder(shape);
        (_costs, _isOnPath) = (new double[network.Components.Count], new bool[network.Components.Count]);
        _unusable = [.. shape.Unusable(_costs)];
        Array.Fill(_costs, 1);
        _unusable.ToList().ForEach(element => _costs[element] = double.PositiveInfinity);
    }

    public bool IsUp => _isUp ??= Search();

    public void Set(int component, bool isDown)
    {
        _costs[component] = isDown || _unusable.Contains(component) ? double.PositiveInfinity : 1;
        _isUp = isDown
            ? _isUp == true && _isOnPath[component]
                ? null
                : _isUp
            : _isUp == false
                ? null
                : _isUp;
    }

    /// <summary>Of the components that are down, a set that cuts the pair with none to spare. The pair must be down.</summary>
    public IReadOnlyList<int> Cut() =>
        _paths.MinimalCut([.. Enumerable.Range(0, _costs.Length).Where(component => double.IsInfinity(_costs[component]))], new bool[_costs.Length]);

    private bool Search()
    {
        var found = _paths.CheapestComponents(_costs);
        _path.ForEach(component => _isOnPath[component] = false);
        (_path = found ?? []).ForEach(component => _isOnPath[component] = true);
        return found is not null;
    }
}
