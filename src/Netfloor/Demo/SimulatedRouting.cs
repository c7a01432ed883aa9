namespace Netfloor.Demo;

/// <summary>A host route of a <see cref="SimulatedRouter"/> to another router's loopback address.</summary>
/// <param name="Destination">The router that has the address.</param>
/// <param name="NextHopPorts">The ports that the packets leave by. If there are none, they are discarded.</param>
internal sealed record SimulatedRoute(SimulatedRouter Destination, IReadOnlyList<SimulatedPort> NextHopPorts);

/// <summary>Computes the routes of simulated routers: all paths with the fewest hops over working cables.</summary>
/// <remarks>An instance describes the network as it is, and must be replaced after any change.</remarks>
internal sealed class SimulatedRouting(IReadOnlyCollection<SimulatedRouter> routers)
{
    private const int Unreachable = -1;

    // Each array holds the distances to one destination, at the serial numbers of the routers.
    private readonly Dictionary<SimulatedRouter, int[]> _distancesByDestination = [];

    public List<SimulatedRoute> ListRoutes(SimulatedRouter router)
    {
        var routes = new List<SimulatedRoute>(router.StaticRoutes);
        var destinations = (router.LearnedDestinations ?? routers.AsEnumerable()).Except(
            router.StaticRoutes.Select(route => route.Destination).Concat(router.FilteredDestinations)
        );
        foreach (var destination in destinations)
        {
            if (FindNextHopPorts(router, destination) is { Count: > 0 } ports)
            {
                routes.Add(new SimulatedRoute(destination, ports));
            }
        }

        return routes;
    }

    public List<SimulatedPort> FindNextHopPorts(SimulatedRouter router, SimulatedRouter destination)
    {
        var distances = GetDistancesTo(destination);
        var distance = distances[router.Serial];
        return distance > 0
            ? router.Ports.FindAll(port => IsRouted(port) && distances[port.Peer!.Router.Serial] == distance - 1)
            : [];
    }

    private static bool IsRouted(SimulatedPort port) =>
        port is { IsUp: true, BlocksRouting: false, Peer.BlocksRouting: false };

    private int[] GetDistancesTo(SimulatedRouter destination)
    {
        if (_distancesByDestination.TryGetValue(destination, out var distances))
        {
            return distances;
        }

        distances = new int[routers.Count + 1];
        Array.Fill(distances, Unreachable);
        distances[destination.Serial] = 0;
        var queue = new Queue<SimulatedRouter>([destination]);
        while (queue.TryDequeue(out var router))
        {
            foreach (var neighbor in router.Ports.Where(IsRouted).Select(port => port.Peer!.Router))
            {
                if (distances[neighbor.Serial] == Unreachable)
                {
                    distances[neighbor.Serial] = distances[router.Serial] + 1;
                    queue.Enqueue(neighbor);
                }
            }
        }

        _distancesByDestination[destination] = distances;
        return distances;
    }
}
