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
    private const int TruthValueTrue = 1;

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
    private readonly Dictionary<IPeerTable, PeerTableReading> _readingsByTable = [];
    private readonly Dictionary<Oid, SnmpValue> _scalars = [];
    private uint? _vendorAsn;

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
        var routerIds = await ReadRouterIdsAsync(tables, scalarOids: []);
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

        return CreateReading(addresses);
    }

    private RoutingReading CreateReading(AddressTable addresses)
    {
        var readings = _readingsByTable.Values;
        RoutingProcess[] processes = [.. _processesByName.Values];
        var addressFinder = new OwnAddressFinder(processes, [.. readings.SelectMany(reading => reading.Interfaces)]);
        var own = addressFinder.Choose(addresses.All);
        var asns = AsNumbers.LocalAsOids.Select(oid => AsNumbers.Decode(_scalars.GetValueOrDefault(oid)));
        var runsBgp = _processesByName.ContainsKey(DiscoveryProtocols.Bgp);
        return new RoutingReading(addresses.All, processes, MergeRowsOfSamePeer())
        {
            IsisLevelStates = _isisLevelStates,
            Asn = runsBgp ? asns.FirstOrDefault(asn => asn is not null) ?? _vendorAsn : null,
            OwnAddress = own?.Address,
            OwnAddressAreas = own is null ? [] : addressFinder.FindAreas(own.Value),
            DefaultOnlyAreas = DiscoveredArea.Sort(readings.SelectMany(reading => reading.DefaultOnlyAreas)),
            SummarizedAreas = DiscoveredArea.Sort(readings.SelectMany(reading => reading.SummarizedAreas)),
            AreaVarBinds = _readingsByTable.Keys.OfType<OspfMib>().SelectMany(ChooseAreaVarBinds).ToArray(),
            Warnings = _warnings.Messages,
        };
    }

    // If several rows describe the same peer, one that is up is kept.
    private RoutingPeer[] MergeRowsOfSamePeer()
    {
        var rowsByKey = _peers.OrderByDescending(peer => peer.IsUp).GroupBy(peer => peer.Key);
        return [.. rowsByKey.Select(rows => rows.Aggregate((kept, other) => kept.MergeWith(other)))];
    }

    // A router in a single area cannot move some of its interfaces to another without becoming a border router. So two
    // values are enough to watch it, however many interfaces it has.
    private IEnumerable<VarBind> ChooseAreaVarBinds(OspfMib table)
    {
        var areas = _readingsByTable[table].AreaVarBinds;
        var borderStatus = _scalars.GetValueOrDefault(table.BorderStatusOid);
        var hasSeveralAreas = areas.DistinctBy(area => OspfAreaTables.DecodeAreaId(area.Value)).Count() > 1;
        if (hasSeveralAreas || borderStatus.Number == TruthValueTrue)
        {
            return areas;
        }

        var firstArea = areas.Take(1);
        return borderStatus.Exists ? firstArea.Append(new VarBind(table.BorderStatusOid, borderStatus)) : firstArea;
    }

    /// <summary>Returns the device's own router id for each table whose MIB reports one.</summary>
    /// <param name="tables">The tables whose ids are wanted.</param>
    /// <param name="scalarOids">Further OIDs for the same request, whose values go to <see cref="_scalars"/>.</param>
    private async Task<Dictionary<IPeerTable, string>> ReadRouterIdsAsync(
        IEnumerable<IPeerTable> tables,
        List<Oid> scalarOids
    )
    {
        var routerIds = new Dictionary<IPeerTable, string>();
        var tablesWithId = tables.Where(table => table.RouterIdOid is not null).ToList();
        List<Oid> oids = [.. tablesWithId.Select(table => table.RouterIdOid!), .. scalarOids];
        if (oids.Count == 0)
        {
            return routerIds;
        }

        var values = await _warnings.ReadOrWarnAsync("the router ids", () => _client.GetAsync(oids, _cancel)) ?? [];
        foreach (var (table, value) in tablesWithId.Zip(values))
        {
            if (InetAddresses.DecodeRouterId(value) is { } routerId)
            {
                routerIds[table] = routerId;
            }
        }

        foreach (var (oid, value) in scalarOids.Zip(values.Skip(tablesWithId.Count)))
        {
            _scalars[oid] = value;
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
        var reading = await _warnings.ReadOrWarnAsync($"a table of {table.ProcessName} peers", () =>
            table.ReadAsync(_client, process, addresses, _cancel)
        );
        if (reading is null || (reading.Peers.Count == 0 && process.Id is null))
        {
            return;
        }

        if (table is IsisMib isis)
        {
            reading = await AddIsisLevelsAsync(isis, reading);
        }
        else if (table is VendorBgpMib && reading.Peers.Count > 0)
        {
            reading = await AddVendorAsNumbersAsync(table, reading);
        }

        _processesByName[table.ProcessName] = process;
        _readingsByTable[table] = reading;
        _peers.AddRange(reading.Peers);
    }

    private async Task<PeerTableReading> AddIsisLevelsAsync(IsisMib table, PeerTableReading reading)
    {
        var levelStates = await _warnings.ReadOrWarnAsync("the IS-IS levels", () =>
            table.ReadLevelStatesAsync(_client, _cancel)
        );
        _isisLevelStates.AddRange(levelStates ?? []);
        return reading with { Interfaces = [.. IsisMib.RemoveUnusedLevels(reading.Interfaces, levelStates ?? [])] };
    }

    private async Task<PeerTableReading> AddVendorAsNumbersAsync(IPeerTable table, PeerTableReading reading)
    {
        var numbers = await _warnings.ReadOrWarnAsync("the AS numbers", () =>
            AsNumbers.ReadFromVendorTableAsync(_client, table.StateColumnOid, reading.Peers, _cancel)
        );
        _vendorAsn ??= numbers?.LocalAsn;
        return reading with { Peers = numbers?.Peers ?? reading.Peers };
    }

    // A routing daemon that disconnects from the SNMP agent during the walk would seem to have lost its peers. So the
    // router ids are read again, and a process whose id has gone is left out. To save a request, the same GET reads
    // the scalars of the running processes.
    private async Task RemoveStoppedProcessesAsync(List<IPeerTable> tablesThatHadId)
    {
        List<Oid> scalarOids = [.. _readingsByTable.Keys.OfType<OspfMib>().Select(table => table.BorderStatusOid)];
        if (_processesByName.ContainsKey(DiscoveryProtocols.Bgp))
        {
            scalarOids.AddRange(AsNumbers.LocalAsOids);
        }

        var routerIds = await ReadRouterIdsAsync(tablesThatHadId, scalarOids);
        foreach (var table in tablesThatHadId.Where(table => !routerIds.ContainsKey(table)))
        {
            _processesByName.Remove(table.ProcessName);
            _readingsByTable.Remove(table);
            _peers.RemoveAll(peer => peer.Process.Name == table.ProcessName);
        }
    }
}
