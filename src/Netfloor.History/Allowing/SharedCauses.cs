using Netfloor.History.Estimating;
using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>What a whole network's history says of causes that no risk group stands for. Immutable.</summary>
/// <param name="Joint">Null if nothing is allowed for them.</param>
/// <param name="Suspected">The sets that have failed together too often for chance.</param>
internal sealed record SharedCauses(JointDowntime? Joint, IReadOnlyList<SuspectedSet> Suspected)
{
    /// <summary>The operator vouches that every risk group is listed.</summary>
    public static SharedCauses Declared { get; } = new(null, []);

    /// <param name="network">The network.</param>
    /// <param name="evidence">With the outages that nodes and risk groups explain given to them.</param>
    /// <param name="estimator">For the weights.</param>
    /// <param name="isPerfect">Whether a component is taken never to fail.</param>
    public static JointDowntime JointOf(
        Network network,
        IReadOnlyDictionary<ComponentId, Evidence> evidence,
        Estimator estimator,
        Func<ComponentId, bool> isPerfect
    )
    {
        var tracks = network
            .Components.Where(id => !isPerfect(id))
            .AsParallel()
            .AsOrdered()
            .Select(id =>
                (
                    Id: id,
                    Track: new Track(evidence.GetValueOrDefault(id) ?? new Evidence([], []), estimator.WeightOf(id))
                )
            )
            .ToList();
        var byId = tracks.ToDictionary();
        var routers = Enumerable
            .Range(0, network.NodeCount)
            .Select(node =>
                LinksAt(network, node)
                    .Select(link => byId.GetValueOrDefault(network.Components[link]))
                    .OfType<Track>()
                    .ToList()
            );
        return JointDowntime.Of(tracks.ConvertAll(entry => entry.Track), routers, Strata.Of(estimator.Draws));
    }

    /// <summary>Whether it may allow for more than another does, by over some factor.</summary>
    public bool Exceeds(SharedCauses? other, double factor)
    {
        static double Total(List<JointSize>? sizes) => sizes?.Sum(size => size.Amounts.Sum()) ?? 0;
        return Total(Joint?.Anywhere) > factor * Total(other?.Joint?.Anywhere)
            || Total(Joint?.AtRouters) > factor * Total(other?.Joint?.AtRouters)
            || Suspected.Sum(set => set.Share) > factor * (other?.Suspected.Sum(set => set.Share) ?? 0);
    }

    public static List<int> LinksAt(Network network, int node) =>
        [.. network.Outgoing[node].Concat(network.Incoming[node]).Select(arc => arc.Link).Distinct()];
}
