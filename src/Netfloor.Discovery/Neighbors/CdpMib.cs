using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Reads Cisco Discovery Protocol neighbours from cdpCacheTable in CISCO-CDP-MIB.</summary>
/// <remarks>
/// The table's index starts with the ifIndex of the local port. Some other vendors copy their LLDP neighbours into
/// this table, with binary MAC addresses in place of names.
/// </remarks>
internal sealed class CdpMib : INeighborTable
{
    private const uint AddressColumn = 4;
    private const uint DeviceIdColumn = 6;
    private const uint DevicePortColumn = 7;
    private const uint SysNameColumn = 17;

    private static readonly Oid CdpCacheEntry = Oid.Parse("1.3.6.1.4.1.9.9.23.1.2.1.1");

    public string MibName => "CISCO-CDP-MIB";

    public string Protocol => Neighbor.Cdp;

    public async Task<List<Neighbor>> ReadAsync(ISnmpClient client, LocalPortResolver ports, CancellationToken cancel)
    {
        uint[] columns = [AddressColumn, DeviceIdColumn, DevicePortColumn, SysNameColumn];
        var neighbors = new List<Neighbor>();
        foreach (var row in await client.WalkTableAsync(CdpCacheEntry, columns, cancel))
        {
            var deviceId = DeviceText.DecodeId(row[DeviceIdColumn], DeviceIdFormat.Other);
            var name = row.GetText(SysNameColumn) ?? deviceId;
            if (name is null)
            {
                continue;
            }

            var identityColumn = deviceId is null ? SysNameColumn : DeviceIdColumn;
            neighbors.Add(
                new Neighbor(Protocol, ports.ResolveIfIndex(row.Index[0]))
                {
                    RemoteName = name,
                    RemoteDeviceId = deviceId,
                    IdentityVarBinds = row.GetVarBinds(CdpCacheEntry, identityColumn, DevicePortColumn),
                    RemotePort = DeviceText.DecodeId(row[DevicePortColumn], DeviceIdFormat.Other),
                    ManagementAddresses = DeviceText.DecodeAddresses(row[AddressColumn].Bytes),
                }
            );
        }

        return neighbors;
    }
}
