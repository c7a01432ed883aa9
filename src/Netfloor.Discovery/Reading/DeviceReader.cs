using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>Reads all that discovery needs from one device.</summary>
public static class DeviceReader
{
    private const uint LldpAdminStatus = 2;
    private const int LldpDisabled = 4;
    private static readonly Oid LldpPortConfigEntry = Oid.Parse("1.0.8802.1.1.2.1.1.6.1");

    /// <summary>For each protocol, the first table that has rows is taken.</summary>
    private static readonly INeighborTable[] Tables =
    [
        new MikroTikMib(),
        new LldpMib(),
        new LldpV2Mib(),
        new NokiaLldpMib(),
        new CdpMib(),
    ];

    /// <exception cref="SnmpException">The device or its ports could not be read. A neighbour table that fails is only a warning.</exception>
    public static Task<DeviceReading> ReadAsync(ISnmpClient client, CancellationToken cancel) =>
        ReadAsync(client, DiscoveryProtocols.All, cancel);

    /// <summary>The same, with the tables of only some protocols.</summary>
    internal static async Task<DeviceReading> ReadAsync(
        ISnmpClient client,
        IReadOnlySet<string> protocols,
        CancellationToken cancel
    )
    {
        var system = await DeviceScalars.ReadAsync(client, cancel);
        var ports = await IfMib.ReadAsync(client, system.Description, cancel);
        var first = new DeviceReading(LocalPortResolver.CreateWithoutLldp(ports))
        {
            Protocols = protocols,
            Routing = await RoutingReader.ReadAsync(client, ports, protocols, cancel),
        };
        try
        {
            first = first with { HardwareByIfIndex = await LineCardReader.ReadAsync(client, cancel) };
        }
        catch (SnmpException failure) when (!failure.IsSilence)
        {
            first = first with { Warnings = [$"the line cards could not be read: {failure.Message}"] };
        }

        var reading = await WithNeighborsAsync(client, system, first, first.PortResolver, cancel);
        return reading with { Warnings = [.. reading.Warnings, .. first.Warnings] };
    }

    /// <summary>The same device with the neighbours that it has now. Its interfaces are not read again.</summary>
    internal static async Task<DeviceReading> ReadNeighborsAsync(
        ISnmpClient client,
        DeviceReading last,
        CancellationToken cancel
    )
    {
        var system = await DeviceScalars.ReadAsync(client, cancel);
        return await WithNeighborsAsync(
            client,
            system,
            last,
            system.ChassisId is { } id && id == last.ChassisId
                ? last.PortResolver
                : LocalPortResolver.CreateWithoutLldp(last.Ports),
            cancel
        );
    }

    private static async Task<DeviceReading> WithNeighborsAsync(
        ISnmpClient client,
        DeviceScalars system,
        DeviceReading rest,
        LocalPortResolver known,
        CancellationToken cancel
    )
    {
        var tables = Array.FindAll(Tables, source => rest.Protocols.IncludesProtocolOf(source.Protocol));
        var table = known.Table;
        var (neighbors, warnings) = (new List<Neighbor>(), new List<string>());
        var ports = known.RunsLldp
            ? known
            : await OrWarnAsync("the LLDP port table", () => LocalPortResolver.ReadAsync(client, table, cancel))
                ?? known;
        foreach (
            var source in tables.Where(source => !neighbors.Exists(neighbor => neighbor.Protocol == source.Protocol))
        )
        {
            neighbors.AddRange(await OrWarnAsync(source.Mib, () => source.ReadAsync(client, ports, cancel)) ?? []);
        }

        var isWhole = warnings.Count == 0;
        var hasTable =
            neighbors.Count > 0
            || (tables.Length > 0 && (ports.RunsLldp || system.HasLldpOrCdpIdentity) && !await IsDisabledAsync());
        if (isWhole && !hasTable && tables.Length > 0 && rest.Routing.Peers.Count == 0)
        {
            warnings.Add(
                "no neighbour table: LLDP is off, or LLDP-MIB (1.0.8802.1.1.2, outside 1.3.6.1) is not in the SNMP view"
            );
        }

        if (table.All.Count == 0)
        {
            warnings.Add(
                "no interface table: IF-MIB (1.3.6.1.2.1.2) is not in the SNMP view, so this end of its links cannot be watched"
            );
        }

        var isHost = system.IsHost(ports.IsBridge);
        if (isHost)
        {
            warnings.Add(
                "it neither routes nor bridges, so no path runs through it; if it does, give its node 'transit: true'"
            );
        }

        return new DeviceReading(ports)
        {
            Names = system.Names,
            ChassisId = system.ChassisId,
            BridgeMac = system.BridgeMac,
            HoldTime = system.GetHoldTime(
                usesOnlyLldp: neighbors.TrueForAll(neighbor => neighbor.Protocol == Neighbor.Lldp)
            ),
            IsHost = isHost,
            HasHostUptime = system.HasHostUptime,

            // Rows that say the same are one neighbour, unless nothing tells that they are on the same port.
            Neighbors =
            [
                .. neighbors.DistinctBy(n =>
                    (
                        n.Protocol,
                        n.LocalPort,
                        n.RemoteChassis,
                        n.RemotePort,
                        n.RemoteName,
                        n.LocalPort is null ? n.RowIndex : null
                    )
                ),
            ],
            KnowsNeighbors = isWhole && hasTable,
            Warnings = [.. warnings, .. rest.Routing.Warnings],
            Protocols = rest.Protocols,
            Routing = rest.Routing,
            HardwareByIfIndex = rest.HardwareByIfIndex,
        };

        async Task<bool> IsDisabledAsync() =>
            await OrWarnAsync("the LLDP settings", () =>
                client.WalkTableAsync(LldpPortConfigEntry, [LldpAdminStatus], cancel)
            )
                is [_, ..] settings
            && settings.All(port => port.GetNumber(LldpAdminStatus) == LldpDisabled);

        async Task<T?> OrWarnAsync<T>(string what, Func<Task<T>> read)
            where T : class
        {
            try
            {
                return await read();
            }
            catch (SnmpException failure) when (!failure.IsSilence)
            {
                warnings.Add($"{what} could not be read: {failure.Message}");
                return null;
            }
        }
    }
}
