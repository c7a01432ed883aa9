using Netfloor.Reliability.Structure;

namespace Netfloor.Reliability;

/// <summary>
/// Computes Nenov's weights for pairs in the network index. A pair weighs more if its nodes are significant, have many
/// links, and are close together.
/// </summary>
/// <remarks>
/// The weight of nodes i and j is (Xi * Xj / H) * (Di * Dj / Dmax^2), where X is <see cref="Node.Significance"/>, D is
/// the degree and H is the fewest hops between them. An instance is not thread-safe.
/// </remarks>
public sealed class Significance(Network network)
{
    private readonly Dictionary<string, int> _degrees = network
        .Links.Where(link => link.From != link.To)
        .SelectMany(link => new[] { link.From, link.To })
        .CountBy(node => node)
        .ToDictionary();

    private double? _maxDegree;

    // Consecutive pairs often start at the same node, so the hop counts from the last start node are kept.
    private int _cachedStart = -1;
    private int[] _hopsFromCachedStart = [];

    /// <summary>Returns the pair's weight, which is zero where there is no path.</summary>
    /// <remarks>For sites and for <c>among</c> pairs, it is the mean weight over the pairs of their members.</remarks>
    public double WeightOf(Pair pair)
    {
        var weights =
            pair.Among.Count > 0
                ? pair.Among.SelectMany((_, index) => pair.Among.Skip(index + 1), GetWeight)
                : pair.From.SelectMany(_ => pair.To, GetWeight);
        return weights.DefaultIfEmpty().Average();
    }

    private double GetWeight(string fromName, string toName)
    {
        if (!_degrees.TryGetValue(fromName, out var fromDegree) || !_degrees.TryGetValue(toName, out var toDegree))
        {
            return 0;
        }

        var from = network.IndexOf(ComponentId.Node(fromName));
        var to = network.IndexOf(ComponentId.Node(toName));
        var hops = GetHopsFrom(from)[to];
        if (hops <= 0)
        {
            return 0;
        }

        _maxDegree ??= _degrees.Values.Max();
        var significance = network.Nodes[from].Significance * network.Nodes[to].Significance;
        return significance / hops * fromDegree * toDegree / (_maxDegree.Value * _maxDegree.Value);
    }

    private int[] GetHopsFrom(int start)
    {
        if (start != _cachedStart)
        {
            _hopsFromCachedStart = HopDistances.CountWorkingHops(network.Outgoing, [start], isWorking: _ => true);
            _cachedStart = start;
        }

        return _hopsFromCachedStart;
    }
}
