using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>Finds the interface behind an LLDP port number, or behind a port id that a neighbour has heard.</summary>
/// <remarks>A port number is an ifIndex on some devices, a bridge port on others and neither on the rest, so it is tried last.</remarks>
internal sealed class LocalPortResolver
{
    private static readonly Oid LocalPortEntry = Oid.Parse("1.0.8802.1.1.2.1.3.7.1");
    private static readonly Oid BridgePortEntry = Oid.Parse("1.3.6.1.2.1.17.1.4.1");

    private readonly Dictionary<int, (string? Id, string? Description)> _advertised;
    private readonly Dictionary<int, int?> _bridged;
    private readonly bool _allAreIndexes;

    private LocalPortResolver(
        PortTable table,
        Dictionary<int, (string?, string?)> advertised,
        Dictionary<int, int?> bridged
    )
    {
        (Table, _advertised, _bridged) = (table, advertised, bridged);
        _allAreIndexes =
            advertised.Keys.All(number => table.FindByIfIndex(number) is not null)
            && !advertised.Keys.All(bridged.ContainsKey);
    }

    public PortTable Table { get; }

    public bool RunsLldp => _advertised.Count > 0;

    public bool IsBridge => _bridged.Count > 0;

    public static LocalPortResolver CreateWithoutLldp(PortTable table) => new(table, [], []);

    public static async Task<LocalPortResolver> ReadAsync(ISnmpClient client, PortTable table, CancellationToken cancel)
    {
        const uint Subtype = 2,
            Id = 3,
            Description = 4,
            BridgeIfIndex = 2;
        var advertised = (
            await client.WalkTableAsync(LocalPortEntry, [Subtype, Id, Description], cancel)
        ).ByIntegerIndex();
        var bridged = (await client.WalkTableAsync(BridgePortEntry, [BridgeIfIndex], cancel)).ByIntegerIndex();
        return new LocalPortResolver(
            table,
            advertised.ToDictionary(
                row => row.Key,
                row =>
                    (
                        LldpRemoteTable.DecodePortId(row.Value[Id], row.Value.GetNumber(Subtype)),
                        row.Value.GetText(Description)
                    )
            ),
            bridged.ToDictionary(row => row.Key, row => row.Value.GetNumber(BridgeIfIndex))
        );
    }

    /// <summary>For a table whose index is a true ifIndex.</summary>
    public Port? ResolveIfIndex(long? index) =>
        Table.FindByIfIndex(index)
        ?? (index is > 0 and <= int.MaxValue ? new Port((int)index, $"ifIndex {index}") { IsNameless = true } : null);

    public Port? ResolveLldpPortNumber(uint portNumber)
    {
        var number = (int)Math.Min(portNumber, int.MaxValue);
        var (id, description) = _advertised.GetValueOrDefault(number);
        var (asIndex, asBridgePort) = (
            Table.FindByIfIndex(number),
            Table.FindByIfIndex(_bridged.GetValueOrDefault(number))
        );
        var idAsIndex = long.TryParse(id, out var digits) ? Table.FindByIfIndex(digits) : null;

        // A numeric id is an ifIndex if the bridge table says so, or if the port numbers as a whole fit nothing else.
        var idsAreIndexes =
            idAsIndex is not null && (idAsIndex == asBridgePort || (idAsIndex == asIndex && _allAreIndexes));
        var port = Table.FindByAnyName(id)
            ?? Table.FindByMac(id)
            ?? Table.FindByAnyName(description)
            ?? (idsAreIndexes ? idAsIndex : null)
            ?? Table.FindByNameOrAlias(description)
            ?? Table.FindByNameOrAlias(id)
            ?? Table.FindBySlotNumbers(id)
            ?? ByNumberAlone(asIndex, asBridgePort);
        return port ?? (id is null ? null : new Port(null, id) { Description = description });
    }

    /// <summary>The port that a neighbour means by the id and description that it heard from this device.</summary>
    public Port? ResolveAdvertisedPort(string? id, string? description)
    {
        var advertised = NumberOf(entry => id is not null && id.Equals(entry.Id, StringComparison.OrdinalIgnoreCase))
            ?? (
                Table.All.Count == 0 && PortTable.ExtractSlotNumbers(id) is { } numbers
                    ? NumberOf(entry => PortTable.ExtractSlotNumbers(entry.Description) == numbers)
                    : null
            );
        var own = advertised is { } number ? ResolveLldpPortNumber((uint)number) : null;
        return (own?.IfIndex is null ? null : own)
            ?? Table.FindByAnyName(id)
            ?? Table.FindByMac(id)
            ?? Table.FindByNameOrAlias(description)
            ?? (
                long.TryParse(id, out var index)
                && _bridged.GetValueOrDefault((int)index) is var bridged
                && (bridged is null || bridged == index)
                    ? Table.FindByIfIndex(index)
                    : null
            )
            ?? Table.FindByAnyName(id?.Split('/') is [_, .., var last] && last.Any(char.IsLetter) ? last : null)
            ?? Table.FindBySlotNumbers(id)
            ?? own;
    }

    // Where the two readings differ and both could take a cable, only the far end can tell.
    private static Port? ByNumberAlone(Port? asIndex, Port? asBridgePort) =>
        asIndex is null
        || asIndex == asBridgePort
        || (
            asBridgePort is not null
            && PortClassifier.IsLogical(asIndex)
            && PortClassifier.GetParentName(asIndex.Name) is null
        )
            ? asBridgePort
        : asBridgePort is null ? asIndex
        : null;

    private int? NumberOf(Func<(string? Id, string? Description), bool> fits) =>
        _advertised.Where(entry => fits(entry.Value)).Take(2).ToList() is [var only] ? only.Key : null;
}
