using System.Net;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>
/// Finds out whether a router redistributes its own address into a protocol that its loopback is not in.
/// </summary>
/// <param name="router">The router.</param>
/// <param name="address">The router's own address.</param>
/// <param name="area">An area of the other protocol that the router is attached to.</param>
/// <param name="witness">A neighbour in that area that runs no other protocol.</param>
internal sealed class AddressRedistributionCheck(string router, IPAddress address, RoutingArea area, string witness)
    : RouteCheck
{
    public override string Key => $"address\n{router}\n{area}";

    public override IReadOnlyList<RouteQuestion> Questions { get; } = [new(witness, address)];

    private AddressArea Fact => new(router, area);

    public static IEnumerable<AddressRedistributionCheck> Plan(
        RoutingGraph graph,
        TopologyFacts? topology,
        string router
    )
    {
        var ownProtocols = (topology?.Routers.GetValueOrDefault(router)?.AddressAreas ?? [])
            .Select(home => TopologyFacts.GetProtocol(home.ProcessName))
            .ToList();
        if (ownProtocols.Count == 0 || graph.GetAddress(router) is not { } address)
        {
            yield break;
        }

        foreach (
            var area in graph.GetAreas(router).Where(area => area.IsInterior && !ownProtocols.Contains(area.Protocol))
        )
        {
            var witness = graph
                .GetNeighbors(router, area)
                .FirstOrDefault(neighbor => !ownProtocols.Exists(protocol => graph.Runs(neighbor, protocol!.Value)));
            if (witness is not null)
            {
                yield return new AddressRedistributionCheck(router, address, area, witness);
            }
        }
    }

    public override IEnumerable<RoutingFact> ListFacts() => [Fact];

    public override List<Finding>? Evaluate(RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        var held = tables.Find(Questions[0])!;
        if (held.FindFrom(router) is not null)
        {
            return [Finding.Seen(Fact, holds: true)];
        }

        if (!tables.Live.AreAdjacent(router, witness, area.Protocol))
        {
            return null;
        }

        return held.HasSpecificRoute ? [] : [Finding.Missing(Fact, holds: false)];
    }
}
