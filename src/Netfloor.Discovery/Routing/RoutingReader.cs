using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>What a device's routing protocols say. Immutable.</summary>
/// <param name="Addresses">Its own.</param>
/// <param name="Processes">Those that answer.</param>
/// <param name="Peers">Each under a key of its own.</param>
internal sealed record RoutingReading(
    IReadOnlyList<InterfaceAddress> Addresses,
    IReadOnlyList<RoutingProcess> Processes,
    IReadOnlyList<RoutingPeer> Peers
)
{
    public static RoutingReading None { get; } = new([], [], []);

    /// <summary>The state of each IS-IS level.</summary>
    public IReadOnlyList<VarBind> IsisLevelStates { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Null where IS-IS does not tell.</summary>
    public bool? IsOverloaded => IsisLevelStates.Count == 0 ? null : IsisLevelStates.Any(IsisMib.IsOverloaded);

    /// <summary>Whether that peer works. A dead one may lose its row, but so do all when the daemon or the agent restarts: then it is null.</summary>
    /// <remarks>A BFD session that is gone has been taken away, and says nothing.</remarks>
    public bool? IsPeerUp(string key) =>
        Peers.FirstOrDefault(peer => peer.Key == key)?.IsUp
        ?? (
            Processes.Any(process =>
                process.Protocol != DiscoveryProtocols.Bfd && key.Split(' ', '-')[0].TrimEnd('6') == process.Name
            )
                ? false
                : null
        );

    public bool HasSamePeerStatesAs(RoutingReading other) =>
        Processes.SequenceEqual(other.Processes)
        && Peers.Select(peer => (peer.Key, peer.IsUp)).SequenceEqual(other.Peers.Select(peer => (peer.Key, peer.IsUp)));
}

internal static class RoutingReader
{
    private static readonly IPeerTable[] Tables =
    [
        new OspfMib(Oid.Parse("1.3.6.1.2.1.14"), isVersion3: false),
        new OspfMib(Oid.Parse("1.3.6.1.2.1.191.1"), isVersion3: true),
        new OspfMib(Oid.Parse("1.3.6.1.4.1.2636.5.4.1.1"), isVersion3: true),
        new IsisMib(Oid.Parse("1.3.6.1.2.1.138.1"), circuitType: 5),
        new IsisMib(Oid.Parse("1.3.6.1.4.1.9.10.118.1"), circuitType: 6),
        new BgpMib(),
        // Cisco, Arista, Juniper, Nokia and Huawei.
        new VendorBgpMib("1.3.6.1.4.1.9.9.187.1.2.5.1.3"),
        new VendorBgpMib("1.3.6.1.4.1.30065.4.1.1.2.1.13"),
        new VendorBgpMib("1.3.6.1.4.1.2636.5.1.1.2.1.1.1.2"),
        new VendorBgpMib("1.3.6.1.4.1.6527.3.1.2.14.4.7.1.59"),
        new VendorBgpMib("1.3.6.1.4.1.2011.5.25.177.1.1.2.1.5"),
        new BfdMib(Oid.Parse("1.3.6.1.2.1.222.1.2.1"), state: 11, address: 22, type: 3, ifIndex: 18),
        new BfdMib(Oid.Parse("1.3.6.1.4.1.9.10.137.1.2.1"), state: 6, address: 14, type: 24, ifIndex: 25),
        new BfdMib(Oid.Parse("1.3.6.1.4.1.2636.5.3.1.1.2.1"), state: 6, address: 14, type: null, ifIndex: null),
    ];

    /// <exception cref="SnmpException">The device did not answer. A table that fails is only a warning, and its protocol is then not known to run.</exception>
    public static async Task<RoutingReading> ReadAsync(
        ISnmpClient client,
        PortTable ports,
        IReadOnlySet<string> protocols,
        CancellationToken cancel
    )
    {
        var (tables, warnings) = (
            Array.FindAll(Tables, table => protocols.IncludesProtocolOf(table.Protocol)),
            new List<string>()
        );
        if (tables.Length == 0)
        {
            return RoutingReading.None;
        }

        var ids = await ReadIdsAsync(tables);

        // One request shows which of all the tables are there. If one of them is broken, each is tried alone.
        var states = await OrWarnAsync(null, () =>
            client.WalkAsync([.. tables.Select(table => table.StateColumn)], cancel)
        );
        var served = tables
            .Where((table, i) => states is null || states[i].Count > 0 || ids.GetValueOrDefault(table) is not null)
            .ToList();
        if (
            await OrWarnAsync("the IP addresses", () =>
                AddressTable.ReadAsync(client, ports, needsBoth: served.Count > 0, cancel)
            )
            is not { } addresses
        )
        {
            return RoutingReading.None with { Warnings = warnings };
        }

        var (processes, peers, levels) = (
            new Dictionary<string, RoutingProcess>(),
            new List<RoutingPeer>(),
            new List<VarBind>()
        );
        foreach (var table in served)
        {
            var process = processes.GetValueOrDefault(table.ProcessName)
                ?? new RoutingProcess(table.Protocol, table.ProcessName, ids.GetValueOrDefault(table));
            var found = (
                await OrWarnAsync($"a table of {table.ProcessName} peers", () =>
                    table.ReadAsync(client, process, addresses, cancel)
                )
            )?.ToList();
            if (found is [_, ..] || (found is not null && process.Id is not null))
            {
                processes[table.ProcessName] = process;
                peers.AddRange(found);
                levels.AddRange(
                    table is IsisMib isis
                        ? await OrWarnAsync("the IS-IS levels", () => isis.ReadLevelsAsync(client, cancel)) ?? []
                        : []
                );
            }
        }

        // A daemon that leaves its agent during the walk would seem to have lost its peers.
        var withId = served.FindAll(table => ids.GetValueOrDefault(table) is not null);
        var still = await ReadIdsAsync(withId);
        foreach (
            var name in withId.Where(table => still.GetValueOrDefault(table) is null).Select(table => table.ProcessName)
        )
        {
            processes.Remove(name);
            peers.RemoveAll(peer => peer.Process.Name == name);
        }

        if (peers.Count > 0 && addresses.All.Count == 0 && !processes.ContainsKey(DiscoveryProtocols.Isis))
        {
            warnings.Add(
                "no address table: IP-MIB (1.3.6.1.2.1.4) is not in the SNMP view, so its routing neighbours cannot be placed on ports"
            );
        }

        return new RoutingReading(
            addresses.All,
            [.. processes.Values],
            [.. peers.OrderByDescending(peer => peer.IsUp).DistinctBy(peer => peer.Key)]
        )
        {
            IsisLevelStates = levels,
            Warnings = warnings,
        };

        async Task<Dictionary<IPeerTable, string?>> ReadIdsAsync(IEnumerable<IPeerTable> wanted)
        {
            var asked = wanted.Where(table => table.RouterIdOid is not null).ToList();
            var values =
                asked.Count == 0
                    ? null
                    : await OrWarnAsync("the router ids", () =>
                        client.GetAsync([.. asked.Select(table => table.RouterIdOid!)], cancel)
                    );
            return asked
                .Zip(values ?? [], (table, value) => (table, InetAddresses.DecodeRouterId(value)))
                .ToDictionary();
        }

        async Task<T?> OrWarnAsync<T>(string? what, Func<Task<T>> read)
            where T : class
        {
            try
            {
                return await read();
            }
            catch (SnmpException failure) when (!failure.IsSilence)
            {
                warnings.AddRange(what is null ? [] : [$"{what} could not be read: {failure.Message}"]);
                return null;
            }
        }
    }
}
