using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>Reads all that discovery needs from one device.</summary>
public static class DeviceReader
{
    private static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");
    private static readonly Oid LldpName = Oid.Parse("1.0.8802.1.1.2.1.3.3.0");
    private static readonly Oid CdpName = Oid.Parse("1.3.6.1.4.1.9.9.23.1.3.4.0");
    private static readonly Oid ChassisSubtype = Oid.Parse("1.0.8802.1.1.2.1.3.1.0");
    private static readonly Oid ChassisId = Oid.Parse("1.0.8802.1.1.2.1.3.2.0");
    private static readonly Oid BridgeAddress = Oid.Parse("1.3.6.1.2.1.17.1.1.0");

    /// <summary>For each protocol, the first table that has rows is taken.</summary>
    private static readonly INeighborTable[] Tables = [new MikroTikMib(), new LldpMib(), new LldpV2Mib(), new NokiaLldpMib(), new CdpMib()];

    /// <exception cref="SnmpException">The device or its ports could not be read. A neighbour table that fails is only a warning.</exception>
    public static async Task<DeviceReading> ReadAsync(ISnmpClient client, CancellationToken cancel)
    {
        var system = await client.GetAsync([SysName, LldpName, CdpName, ChassisSubtype, ChassisId, BridgeAddress, IfMib.SysUpTime], cancel);
        var table = await IfMib.ReadAsync(client, cancel);
        var (neighbors, warnings) = (new List<Neighbor>(), new List<string>());
        var ports = await OrWarnAsync("the LLDP port table", () => LocalPorts.ReadAsync(client, table, cancel)) ?? LocalPorts.Without(table);
        foreach (var source in Tables.Where(source => !neighbors.Exists(neighbor => neighbor.Protocol == source.Protocol)))
        {
            neighbors.AddRange(await OrWarnAsync(source.Mib, () => source.ReadAsync(client, ports, cancel)) ?? []);
        }

        var isWhole = warnings.Count == 0;
        var hasTable = neighbors.Count > 0 || ports.RunsLldp || system[4].Exists || system[2].Exists;
        if (isWhole && !hasTable)
        {
            warnings.Add("no neighbour table: LLDP is off, or LLDP-MIB (1.0.8802.1.1.2, outside 1.3.6.1) is not in the SNMP view");
        }

        if (table.All.Count == 0)
        {
            warnings.Add("no interface table: IF-MIB (1.3.6.1.2.1.2) is not in the SNMP view, so this end of its links cannot be watched");
        }

        return new DeviceReading(ports)
        {
            Names = [.. system.Take(3).Select(DeviceText.Text).OfType<string>().Distinct()],
            ChassisId = LldpRows.ChassisId(system[4], system[3].Number),
            BridgeMac = DeviceText.Id(system[5], IdKind.Mac),

            // Rows that say the same are one neighbour, unless nothing tells that they are on the same port.
            Neighbors =
            [
                .. neighbors.DistinctBy(n => (n.Protocol, n.LocalPort, n.RemoteChassis, n.RemotePort, n.RemoteName, n.LocalPort is null ? n.Index : null)),
            ],
            KnowsNeighbors = isWhole && hasTable,
            Warnings = warnings,
        };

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
