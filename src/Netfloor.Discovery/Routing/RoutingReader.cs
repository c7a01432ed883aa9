using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>Reads the IP addresses of one device and its OSPF, IS-IS, BGP and BFD peers over SNMP.</summary>
/// <remarks>
/// A peer that is missing from a running process counts as down. So a process is reported only if its table could be
/// read, and it has peers or a router id. An instance of this class holds the state of one read.
/// </remarks>
internal sealed class RoutingReader
{
    private static readonly IPeerTable[] PeerTables =
    [
        // These are OSPF-MIB, OSPFV3-MIB and Juniper's copy of OSPFV3-MIB.
        new OspfMib(Oid.Parse("1.3.6.1.2.1.14"), isVersion3: false),
        new OspfMib(Oid.Parse("1.3.6.1.2.1.191.1"), isVersion3: true),
        new OspfMib(Oid.Parse("1.3.6.1.4.1.2636.5.4.1.1"), isVersion3: true),
        // These are ISIS-MIB and CISCO-IETF-ISIS-MIB.
        new IsisMib(Oid.Parse("1.3.6.1.2.1.138.1"), circuitTypeColumn: 5),
        new IsisMib(Oid.Parse("1.3.6.1.4.1.9.10.118.1"), circuitTypeColumn: 6),
        new BgpMib(),
        new CumulusBgpMib(),
        new VendorBgpMib("1.3.6.1.4.1.9.9.187.1.2.5.1.3"), // Cisco cbgpPeer2State
        new VendorBgpMib("1.3.6.1.4.1.30065.4.1.1.2.1.13"), // Arista aristaBgp4V2PeerState
        new VendorBgpMib("1.3.6.1.4.1.2636.5.1.1.2.1.1.1.2"), // Juniper jnxBgpM2PeerState
        new VendorBgpMib("1.3.6.1.4.1.6527.3.1.2.14.4.7.1.59"), // Nokia tBgpPeerNgConnState
        new VendorBgpMib("1.3.6.1.4.1.2011.5.25.177.1.1.2.1.5"), // Huawei hwBgpPeerState
        // These are BFD-STD-MIB, and Cisco's and Juniper's copies of its drafts.
        new BfdMib(
            Oid.Parse("1.3.6.1.2.1.222.1.2.1"),
            stateColumn: 11,
            addressColumn: 22,
            typeColumn: 3,
            ifIndexColumn: 18
        ),
        new BfdMib(
            Oid.Parse("1.3.6.1.4.1.9.10.137.1.2.1"),
            stateColumn: 6,
            addressColumn: 14,
            typeColumn: 24,
            ifIndexColumn: 25
        ),
        new BfdMib(
            Oid.Parse("1.3.6.1.4.1.2636.5.3.1.1.2.1"),
            stateColumn: 6,
            addressColumn: 14,
            typeColumn: null,
            ifIndexColumn: null
        ),
    ];

    private readonly ISnmpClient _client;
    private readonly CancellationToken _cancel;
    private readonly ReadWarnings _warnings = new();
    private readonly Dictionary<string, RoutingProcess> _processesByName = [];
    private readonly List<RoutingPeer> _peers = [];
    private readonly List<VarBind> _isisLevelStates = [];

    private RoutingReader(ISnmpClient client, CancellationToken cancel)
    {
        _client = client;
        _cancel = cancel;
    }

    /// <summary>Reads the tables of the given protocols. An error in one table only adds a warning.</summary>
    /// <exception cref="SnmpException">The device did not answer.</exception>
    public static async Task<RoutingReading> ReadAsync(
        ISnmpClient client,
        PortTable ports,
        IReadOnlySet<string> protocols,
        CancellationToken cancel
    )
    {
        var tables = Array.FindAll(PeerTables, table => protocols.IncludesProtocolOf(table.Protocol));
        if (tables.Length == 0)
        {
            return RoutingReading.None;
        }

        return await new RoutingReader(client, cancel).ReadTablesAsync(tables, ports);
    }

    private async Task<RoutingReading> ReadTablesAsync(IPeerTable[] tables, PortTable ports)
    {
        var routerIds = await ReadRouterIdsAsync(tables);
        var presentTables = await FindPresentTablesAsync(tables, routerIds);
        var addresses = await _warnings.ReadOrWarnAsync("the IP addresses", () =>
            AddressTable.ReadAsync(_client, ports, includesIPv6: presentTables.Count > 0, _cancel)
        );
        if (addresses is null)
        {
            return RoutingReading.None with { Warnings = _warnings.Messages };
        }

        foreach (var table in presentTables)
        {
            await ReadPeersAsync(table, routerIds.GetValueOrDefault(table), addresses);
        }

        await RemoveStoppedProcessesAsync(presentTables.FindAll(routerIds.ContainsKey));

        // IS-IS gives each peer's ifIndex, so it needs no addresses.
        if (_peers.Count > 0 && addresses.All.Count == 0 && !_processesByName.ContainsKey(DiscoveryProtocols.Isis))
        {
            _warnings.Add(
                "no address table: IP-MIB (1.3.6.1.2.1.4) is not in the SNMP view, "
                    + "so its routing neighbours cannot be placed on ports"
            );
        }

        // If several rows describe the same peer, one that is up is kept.
        var distinctPeers = _peers.OrderByDescending(peer => peer.IsUp).DistinctBy(peer => peer.Key);
        return new RoutingReading(addresses.All, [.. _processesByName.Values], [.. distinctPeers])
        {
            IsisLevelStates = _isisLevelStates,
            Warnings = _warnings.Messages,
        };
    }

    /// <summary>Returns the device's own router id for each table whose MIB reports one.</summary>
    private async Task<Dictionary<IPeerTable, string>> ReadRouterIdsAsync(IEnumerable<IPeerTable> tables)
    {
        var routerIds = new Dictionary<IPeerTable, string>();
        var tablesWithId = tables.Where(table => table.RouterIdOid is not null).ToList();
        if (tablesWithId.Count == 0)
        {
            return routerIds;
        }

        var oids = tablesWithId.ConvertAll(table => table.RouterIdOid!);
        var values = await _warnings.ReadOrWarnAsync("the router ids", () => _client.GetAsync(oids, _cancel));
        foreach (var (table, value) in tablesWithId.Zip(values ?? []))
        {
            if (InetAddresses.DecodeRouterId(value) is { } routerId)
            {
                routerIds[table] = routerId;
            }
        }

        return routerIds;
    }

    /// <summary>Finds the tables that have rows or a router id, with one walk of all their state columns.</summary>
    private async Task<List<IPeerTable>> FindPresentTablesAsync(
        IPeerTable[] tables,
        Dictionary<IPeerTable, string> routerIds
    )
    {
        try
        {
            var states = await _client.WalkAsync([.. tables.Select(table => table.StateColumnOid)], _cancel);
            return [.. tables.Where((table, position) => states[position].Count > 0 || routerIds.ContainsKey(table))];
        }
        catch (SnmpException failure) when (!failure.IsSilence)
        {
            // One broken table fails the whole walk, so each table must be tried on its own.
            return [.. tables];
        }
    }

    private async Task ReadPeersAsync(IPeerTable table, string? routerId, AddressTable addresses)
    {
        // Several tables can describe one process, as the standard and a vendor's BGP tables do.
        var process = _processesByName.GetValueOrDefault(table.ProcessName)
            ?? new RoutingProcess(table.Protocol, table.ProcessName, routerId);
        var peers = await _warnings.ReadOrWarnAsync($"a table of {table.ProcessName} peers", () =>
            table.ReadAsync(_client, process, addresses, _cancel)
        );
        if (peers is null || (peers.Count == 0 && process.Id is null))
        {
            return;
        }

        _processesByName[table.ProcessName] = process;
        _peers.AddRange(peers);
        if (table is IsisMib isis)
        {
            var levelStates = await _warnings.ReadOrWarnAsync("the IS-IS levels", () =>
                isis.ReadLevelStatesAsync(_client, _cancel)
            );
            _isisLevelStates.AddRange(levelStates ?? []);
        }
    }

    // A routing daemon that disconnects from the SNMP agent during the walk would seem to have lost its peers. So the
    // router ids are read again, and a process whose id has gone is left out.
    private async Task RemoveStoppedProcessesAsync(List<IPeerTable> tablesThatHadId)
    {
        var routerIds = await ReadRouterIdsAsync(tablesThatHadId);
        foreach (var table in tablesThatHadId.Where(table => !routerIds.ContainsKey(table)))
        {
            _processesByName.Remove(table.ProcessName);
            _peers.RemoveAll(peer => peer.Process.Name == table.ProcessName);
        }
    }
}
