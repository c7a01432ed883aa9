namespace Netfloor.Monitoring.Tests.Evidence;

/// <summary>The configuration of one device of a <see cref="ScriptedNetwork"/>.</summary>
internal sealed class ScriptedRouter(string name, int number)
{
    /// <summary>The destination that stands for the default route.</summary>
    public const string Default = "default";

    public string Name => name;

    public int Number => number;

    public string Address => $"1.1.1.{number}";

    public int Asn { get; set; } = 65000 + number;

    /// <summary>The areas that the loopback is in, in their written form.</summary>
    public List<string> AddressAreas { get; } = [];

    /// <summary>The addresses, each in a /24, on ports that run no routing protocol, by the port's name.</summary>
    public Dictionary<string, string> PortAddresses { get; } = [];

    public bool IsSilent { get; set; }

    /// <summary>Whether the routing daemons' tables are missing from the agent, as while it restarts.</summary>
    public bool HidesRoutingTables { get; set; }

    public bool ServesBgpPaths { get; set; } = true;

    public bool ServesForwardingTable { get; set; } = true;

    public bool AllowsOwnAs { get; set; }

    /// <summary>The export policy, which is given the neighbour's name and the router's best route.</summary>
    public Func<string, ScriptedRoute, bool> Exports { get; set; } = (_, _) => true;

    /// <summary>The BGP neighbours that get a default route.</summary>
    public List<string> GivesDefaultTo { get; } = [];

    /// <summary>The next hop for each destination that an interior protocol has a route to.</summary>
    public Dictionary<string, string> InteriorRoutes { get; } = [];
}

/// <summary>A BGP route to a router's address, or a default route.</summary>
/// <param name="Destination">The name of the router, or <see cref="ScriptedRouter.Default"/>.</param>
/// <param name="From">The neighbour that announced the route, or null for the router's own.</param>
/// <param name="AsPath">The AS numbers, the nearest first.</param>
internal sealed record ScriptedRoute(string Destination, string From, int[] AsPath);

/// <summary>A cable of a <see cref="ScriptedNetwork"/>. Each port is named after the device that it leads to.</summary>
internal sealed class ScriptedCable(ScriptedRouter first, ScriptedRouter second)
{
    public ScriptedRouter[] Ends { get; } = [first, second];

    public bool IsUp { get; set; } = true;

    public string Name => $"{first.Name}:to-{second.Name}--{second.Name}:to-{first.Name}";
}

/// <summary>Two routers' interfaces in one subnet, and the routing protocols that run between them.</summary>
/// <param name="Subnet">The third byte of the subnet's addresses.</param>
/// <param name="Ends">The routers.</param>
/// <param name="Ports">Their ports, in the same order.</param>
/// <param name="Areas">The areas in their written form, one for each protocol or level.</param>
internal sealed record ScriptedAdjacency(int Subnet, ScriptedRouter[] Ends, string[] Ports, List<string> Areas)
{
    public Func<bool> IsUp { get; set; }

    public ScriptedRouter GetOtherEnd(ScriptedRouter router) => Ends[0] == router ? Ends[1] : Ends[0];

    public string GetPort(ScriptedRouter router) => Ports[Array.IndexOf(Ends, router)];

    public string GetAddress(ScriptedRouter router) => $"10.0.{Subnet}.{router.Number}";
}
