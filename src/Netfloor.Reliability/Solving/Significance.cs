namespace Netfloor.Reliability;

/// <summary>Nenov's pair weights: more for significant, well-connected nodes that are close together. Serves one thread at a time.</summary>
public sealed class Significance(Network network)
{
    private readonly Dictionary<string, int> _degrees = network
        .Links.Where(link => link.From != link.To)
        .SelectMany(link => new[] { link.From, link.To })
        .CountBy(node => node)
        .ToDictionary();
    private (int From, int[] Hops) _last = (-1, []);

    private double MostLinks => field > 0 ? field : field = _degrees.Values.DefaultIfEmpty(1).Max();

    /// <summary>For sites, and for <c>among</c>, the mean over the pairs of their members. Zero where there is no path.</summary>
    public double WeightOf(Pair pair) =>
        (
            pair.Among.Count > 0
                ? pair.Among.SelectMany((from, i) => pair.Among.Skip(i + 1), Weight)
                : pair.From.SelectMany(_ => pair.To, Weight)
        )
            .DefaultIfEmpty()
            .Average();

    private double Weight(string from, string to)
    {
        if (!_degrees.TryGetValue(from, out var near) || !_degrees.TryGetValue(to, out var far))
        {
            return 0;
        }

        var (i, j) = (network.IndexOf(ComponentId.Node(from)), network.IndexOf(ComponentId.Node(to)));
        _last = _last.From == i ? _last : (i, CutSides.CountHops(network, [i], _ => true, backward: false));
        return _last.Hops[j] > 0
            ? network.Nodes[i].Significance
                * network.Nodes[j].Significance
                / _last.Hops[j]
                * near
                * far
                / (MostLinks * MostLinks)
            : 0;
    }
}
