using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>
/// Reads everything that topology discovery needs from one device over SNMP: its identity, interfaces, routing peers,
/// line cards and LLDP or CDP neighbours.
/// </summary>
public static class DeviceReader
{
    private const uint LldpAdminStatusColumn = 2;
    private const int LldpDisabled = 4;

    private static readonly Oid LldpPortConfigEntry = Oid.Parse("1.0.8802.1.1.2.1.1.6.1");

    /// <summary>The supported neighbour tables. For each protocol, the first table that has rows is used.</summary>
    private static readonly INeighborTable[] NeighborTables =
    [
        new MikroTikMib(),
        new LldpMib(),
        new LldpV2Mib(),
        new NokiaLldpMib(),
        new CdpMib(),
    ];

    /// <summary>Reads a device, with the tables of all supported protocols.</summary>
    /// <exception cref="SnmpException">
    /// The device did not answer, or its identity or interfaces could not be read. An error in any other table only
    /// adds to <see cref="DeviceReading.Warnings"/>.
    /// </exception>
    public static Task<DeviceReading> ReadAsync(ISnmpClient client, CancellationToken cancel) =>
        ReadAsync(client, DiscoveryProtocols.All, cancel);

    /// <summary>Reads a device, with the neighbour and routing tables of only the given protocols.</summary>
    internal static async Task<DeviceReading> ReadAsync(
        ISnmpClient client,
        IReadOnlySet<string> protocols,
        CancellationToken cancel
    )
    {
        var scalars = await DeviceScalars.ReadAsync(client, cancel);
        var ports = await IfMib.ReadAsync(client, scalars.Description, cancel);
        var routing = await RoutingReader.ReadAsync(client, ports, protocols, cancel);
        var hardwareWarnings = new ReadWarnings();
        var hardware = await hardwareWarnings.ReadOrWarnAsync("the line cards", () =>
            LineCardReader.ReadAsync(client, cancel)
        );

        var resolver = LocalPortResolver.CreateWithoutLldp(ports);
        var baseReading = new DeviceReading(resolver) { Protocols = protocols, Routing = routing };
        if (hardware is not null)
        {
            baseReading = baseReading with { HardwareByIfIndex = hardware };
        }

        var reading = await CompleteReadingAsync(client, scalars, baseReading, resolver, cancel);
        return reading with { Warnings = [.. reading.Warnings, .. hardwareWarnings.Messages] };
    }

    /// <summary>Reads a device's identity and neighbours again, and keeps the rest of the previous reading.</summary>
    internal static async Task<DeviceReading> ReadNeighborsAsync(
        ISnmpClient client,
        DeviceReading previous,
        CancellationToken cancel
    )
    {
        // The LLDP port table is reused only while the device reports the same chassis id.
        var scalars = await DeviceScalars.ReadAsync(client, cancel);
        var isSameChassis = scalars.ChassisId is { } chassisId && chassisId == previous.ChassisId;
        var resolver = isSameChassis ? previous.PortResolver : LocalPortResolver.CreateWithoutLldp(previous.Ports);
        return await CompleteReadingAsync(client, scalars, previous, resolver, cancel);
    }

    /// <summary>Reads the neighbours, and combines them with the routing and hardware of a base reading.</summary>
    private static async Task<DeviceReading> CompleteReadingAsync(
        ISnmpClient client,
        DeviceScalars scalars,
        DeviceReading baseReading,
        LocalPortResolver resolver,
        CancellationToken cancel
    )
    {
        var warnings = new ReadWarnings();
        var ports = resolver.Table;
        if (!resolver.RunsLldp)
        {
            var lldpResolver = await warnings.ReadOrWarnAsync("the LLDP port table", () =>
                LocalPortResolver.ReadAsync(client, ports, cancel)
            );
            resolver = lldpResolver ?? resolver;
        }

        var tables = Array.FindAll(NeighborTables, table => baseReading.Protocols.IncludesProtocolOf(table.Protocol));
        var neighbors = await ReadNeighborTablesAsync(client, tables, resolver, warnings, cancel);
        var isComplete = warnings.Messages.Count == 0;

        // An empty table means "no neighbours" only if the device shows some other sign of running LLDP or CDP.
        var hasNeighborTable = neighbors.Count > 0;
        if (!hasNeighborTable && tables.Length > 0 && (resolver.RunsLldp || scalars.HasLldpOrCdpIdentity))
        {
            hasNeighborTable = !await IsLldpDisabledOnAllPortsAsync(client, warnings, cancel);
        }

        if (isComplete && !hasNeighborTable && tables.Length > 0 && baseReading.Routing.Peers.Count == 0)
        {
            warnings.Add(
                "no neighbour table: LLDP is off, or LLDP-MIB (1.0.8802.1.1.2, outside 1.3.6.1) is not in the SNMP view"
            );
        }

        if (ports.All.Count == 0)
        {
            warnings.Add(
                "no interface table: IF-MIB (1.3.6.1.2.1.2) is not in the SNMP view, "
                    + "so this end of its links cannot be watched"
            );
        }

        var isHost = scalars.IsHost(hasBridgePorts: resolver.IsBridge);
        if (isHost)
        {
            warnings.Add(
                "it neither routes nor bridges, so no path runs through it; if it does, give its node 'transit: true'"
            );
        }

        var usesOnlyLldp = neighbors.TrueForAll(neighbor => neighbor.Protocol == Neighbor.Lldp);
        return new DeviceReading(resolver)
        {
            Names = scalars.Names,
            ChassisId = scalars.ChassisId,
            BridgeMac = scalars.BridgeMac,
            HoldTime = scalars.GetHoldTime(usesOnlyLldp),
            IsHost = isHost,
            HasHostUptime = scalars.HasHostUptime,
            Neighbors = [.. RemoveDuplicates(neighbors)],
            KnowsNeighbors = isComplete && hasNeighborTable,
            Warnings = [.. warnings.Messages, .. baseReading.Routing.Warnings],
            Protocols = baseReading.Protocols,
            Routing = baseReading.Routing,
            HardwareByIfIndex = baseReading.HardwareByIfIndex,
        };
    }

    private static async Task<List<Neighbor>> ReadNeighborTablesAsync(
        ISnmpClient client,
        INeighborTable[] tables,
        LocalPortResolver resolver,
        ReadWarnings warnings,
        CancellationToken cancel
    )
    {
        var neighbors = new List<Neighbor>();
        foreach (var table in tables)
        {
            if (neighbors.Exists(neighbor => neighbor.Protocol == table.Protocol))
            {
                continue;
            }

            var found = await warnings.ReadOrWarnAsync(table.MibName, () => table.ReadAsync(client, resolver, cancel));
            if (found is not null)
            {
                neighbors.AddRange(found);
            }
        }

        return neighbors;
    }

    private static async Task<bool> IsLldpDisabledOnAllPortsAsync(
        ISnmpClient client,
        ReadWarnings warnings,
        CancellationToken cancel
    )
    {
        var portSettings = await warnings.ReadOrWarnAsync("the LLDP settings", () =>
            client.WalkTableAsync(LldpPortConfigEntry, [LldpAdminStatusColumn], cancel)
        );
        return portSettings is { Count: > 0 }
            && portSettings.All(port => port.GetNumber(LldpAdminStatusColumn) == LldpDisabled);
    }

    // Rows with equal contents are one neighbour. Rows without a local port may be on different ports, so their row
    // indexes keep them apart.
    private static IEnumerable<Neighbor> RemoveDuplicates(List<Neighbor> neighbors) =>
        neighbors.DistinctBy(neighbor => new
        {
            neighbor.Protocol,
            neighbor.LocalPort,
            neighbor.RemoteChassis,
            neighbor.RemotePort,
            neighbor.RemoteName,
            RowIndex = neighbor.LocalPort is null ? neighbor.RowIndex : null,
        });
}
