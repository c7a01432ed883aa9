namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>
/// Computes the routes that the routers of a <see cref="ScriptedNetwork"/> receive over external BGP.
/// </summary>
internal static class ScriptedBgp
{
    public static Dictionary<ScriptedRouter, List<ScriptedRoute>> Converge(ScriptedNetwork network)
    {
        var received = network.Routers.ToDictionary(router => router, _ => new List<ScriptedRoute>());

        // Each round carries the routes one hop further.
        for (var round = 0; round < network.Routers.Count; round++)
        {
            var previous = received;
            received = network.Routers.ToDictionary(router => router, router => Receive(network, router, previous));
        }

        return received;
    }

    public static IEnumerable<ScriptedRoute> SelectBest(IEnumerable<ScriptedRoute> routes) =>
        routes.OrderBy(route => route.AsPath.Length).DistinctBy(route => route.Destination);

    private static List<ScriptedRoute> Receive(
        ScriptedNetwork network,
        ScriptedRouter receiver,
        Dictionary<ScriptedRouter, List<ScriptedRoute>> received
    )
    {
        var senders = network
            .Adjacencies.Where(session => session.Areas.Contains("bgp") && session.IsUp())
            .Where(session => session.Ends.Contains(receiver))
            .Select(session => session.GetOtherEnd(receiver));
        var routes = new List<ScriptedRoute>();
        foreach (var sender in senders)
        {
            var own = sender.InteriorRoutes.Keys.Prepend(sender.Name).Select(name => new ScriptedRoute(name, null, []));
            var announced = SelectBest(own.Concat(received[sender]))
                .Where(route => sender.Exports(receiver.Name, route));
            if (sender.GivesDefaultTo.Contains(receiver.Name))
            {
                announced = announced.Append(new ScriptedRoute(ScriptedRouter.Default, null, []));
            }

            routes.AddRange(
                announced
                    .Where(route => route.AsPath.Count(asn => asn == receiver.Asn) <= (receiver.AllowsOwnAs ? 1 : 0))
                    .Select(route => route with { From = sender.Name, AsPath = [sender.Asn, .. route.AsPath] })
            );
        }

        return routes;
    }
}
