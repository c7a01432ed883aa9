using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Cisco's cache, by ifIndex. Some other vendors copy their LLDP neighbours into it, with raw MACs for names.</summary>
internal sealed class CdpMib : INeighborTable
{
    private const uint Address = 4,
        DeviceId = 6,
        DevicePort = 7,
        SysName = 17;
    private static readonly Oid Entry = Oid.Parse("1.3.6.1.4.1.9.9.23.1.2.1.1");

    public string Mib => "CISCO-CDP-MIB";

    public string Protocol => Neighbor.Cdp;

    public async Task<IEnumerable<Neighbor>> ReadAsync(
        ISnmpClient client,
        LocalPorts ports,
        CancellationToken cancel
    ) =>
        from row in await client.TableAsync(Entry, [Address, DeviceId, DevicePort, SysName], cancel)
        let id = DeviceText.Id(row[DeviceId], IdKind.Other)
        where (id ?? row.Text(SysName)) is not null
        select new Neighbor(Protocol, ports.ByIfIndex(row.Index[0]))
        {
            RemoteName = row.Text(SysName) ?? id,
            RemoteDeviceId = id,
            Cells = row.Cells(Entry, id is null ? SysName : DeviceId, DevicePort),
            RemotePort = DeviceText.Id(row[DevicePort], IdKind.Other),
            ManagementAddresses = DeviceText.Addresses(row[Address].Bytes),
        };
}
