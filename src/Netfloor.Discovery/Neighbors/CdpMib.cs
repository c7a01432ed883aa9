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
        LocalPortResolver ports,
        CancellationToken cancel
    ) =>
        from row in await client.WalkTableAsync(Entry, [Address, DeviceId, DevicePort, SysName], cancel)
        let id = DeviceText.DecodeId(row[DeviceId], DeviceIdFormat.Other)
        where (id ?? row.GetText(SysName)) is not null
        select new Neighbor(Protocol, ports.ResolveIfIndex(row.Index[0]))
        {
            RemoteName = row.GetText(SysName) ?? id,
            RemoteDeviceId = id,
            IdentityVarBinds = row.GetVarBinds(Entry, id is null ? SysName : DeviceId, DevicePort),
            RemotePort = DeviceText.DecodeId(row[DevicePort], DeviceIdFormat.Other),
            ManagementAddresses = DeviceText.DecodeAddresses(row[Address].Bytes),
        };
}
