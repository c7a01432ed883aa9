using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>Decides when the agents show each change of adjacencies and routes.</summary>
/// <remarks>
/// An adjacency outlasts a fault that leaves its port up by at most the hold time, and takes up to a hello interval to
/// return. Routes change once the adjacencies have, and the agents' caches delay the forwarding tables further.
/// </remarks>
internal sealed class SimulatedRouting(RoutingDesign design, Random random) : ISimulatedRouting
{
    public const int HoldSeconds = 30;
    public const int HelloSeconds = 10;

    private readonly Dictionary<Adjacency, RowLifetime> _adjacencies = [];
    private readonly List<(DateTimeOffset ConvergedAt, ConvergedRoutes Routes)> _history = [];

    public void Update(DateTimeOffset now, bool isInitial)
    {
        foreach (var adjacency in design.Adjacencies)
        {
            var lifetime = _adjacencies.GetValueOrDefault(adjacency);
            if (!adjacency.IsWorking)
            {
                ScheduleExpiry(adjacency, lifetime, now);
            }
            else if (lifetime is null || lifetime.HasExpired(now))
            {
                _adjacencies[adjacency] = new RowLifetime(isInitial ? now : now.AddSeconds(random.Next(HelloSeconds)));
            }
            else
            {
                lifetime.ExpiresAt = null;
            }
        }

        var convergedAt = _adjacencies.Values.Max(lifetime => lifetime.FindNextChange(now)) ?? now;
        _history.Add((isInitial ? now - design.CacheTime : convergedAt, new ConvergedRoutes(design)));
    }

    public DateTimeOffset? FindNextChange(PhysicalDevice device, DateTimeOffset now)
    {
        var routeChanges = _history.SelectMany(entry =>
            new DateTimeOffset?[] { entry.ConvergedAt, entry.ConvergedAt + design.CacheTime }
        );
        var adjacencyChanges = _adjacencies
            .Where(entry => entry.Key.Local.Device == device)
            .Select(entry => entry.Value.FindNextChange(now));
        return routeChanges.Concat(adjacencyChanges).Where(time => time > now).Min();
    }

    public IEnumerable<VarBind> GetVariables(
        PhysicalDevice device,
        Func<PhysicalPort, uint> getIfIndex,
        DateTimeOffset now
    )
    {
        if (design.FindRouter(device) is not { } router)
        {
            return [];
        }

        var listed = _adjacencies
            .Where(entry => entry.Key.Local.Device == device && entry.Value.IsListed(now))
            .Select(entry => entry.Key);
        var mib = new RouterMib(design, router, getIfIndex);
        mib.AddInterfaces();
        mib.AddProtocols([.. listed], GetRoutesAt(now).Bgp);
        mib.AddForwardingTable(GetRoutesAt(now - design.CacheTime));
        return mib.Variables;
    }

    private ConvergedRoutes GetRoutesAt(DateTimeOffset time) =>
        _history.FindLast(entry => entry.ConvergedAt <= time).Routes;

    private void ScheduleExpiry(Adjacency adjacency, RowLifetime lifetime, DateTimeOffset now)
    {
        if (lifetime is null || lifetime.HasExpired(now))
        {
            return;
        }

        if (!adjacency.Local.IsUp || !adjacency.Subnet.Runs(adjacency.Protocol) || lifetime.AppearsAt > now)
        {
            lifetime.ExpiresAt = now;
        }
        else
        {
            lifetime.ExpiresAt ??= now.AddSeconds(HoldSeconds - random.Next(HelloSeconds));
        }
    }
}
