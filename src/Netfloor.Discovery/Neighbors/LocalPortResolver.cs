using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Neighbors;

/// <summary>
/// Finds which interface of a device is meant by one of its LLDP port numbers, or by a port id that a neighbour has
/// received from it.
/// </summary>
/// <remarks>
/// An LLDP port number is an ifIndex on some devices, a bridge port number on others, and neither on the rest. So the
/// id and description that the device advertises for the port are tried first, and the number itself last.
/// </remarks>
internal sealed class LocalPortResolver
{
    // These are the columns of lldpLocPortTable in LLDP-MIB.
    private const uint PortIdSubtypeColumn = 2;
    private const uint PortIdColumn = 3;
    private const uint PortDescriptionColumn = 4;

    // This is dot1dBasePortIfIndex in BRIDGE-MIB (RFC 4188).
    private const uint BridgePortIfIndexColumn = 2;

    private static readonly Oid LldpLocalPortEntry = Oid.Parse("1.0.8802.1.1.2.1.3.7.1");
    private static readonly Oid BridgePortEntry = Oid.Parse("1.3.6.1.2.1.17.1.4.1");

    private readonly Dictionary<int, (string? Id, string? Description)> _advertisedByPortNumber;
    private readonly Dictionary<int, int?> _ifIndexByBridgePort;
    private readonly bool _arePortNumbersIfIndexes;

    public LocalPortResolver(
        PortTable table,
        Dictionary<int, (string? Id, string? Description)> advertisedByPortNumber,
        Dictionary<int, int?> ifIndexByBridgePort
    )
    {
        Table = table;
        _advertisedByPortNumber = advertisedByPortNumber;
        _ifIndexByBridgePort = ifIndexByBridgePort;
        _arePortNumbersIfIndexes =
            advertisedByPortNumber.Keys.All(number => table.FindByIfIndex(number) is not null)
            && !advertisedByPortNumber.Keys.All(ifIndexByBridgePort.ContainsKey);
    }

    public PortTable Table { get; }

    /// <summary>The id and description that the device advertises, by LLDP port number.</summary>
    public IReadOnlyDictionary<int, (string? Id, string? Description)> AdvertisedPorts => _advertisedByPortNumber;

    public IReadOnlyDictionary<int, int?> IfIndexByBridgePort => _ifIndexByBridgePort;

    public bool RunsLldp => _advertisedByPortNumber.Count > 0;

    public bool IsBridge => _ifIndexByBridgePort.Count > 0;

    /// <summary>Creates a resolver that knows only the interfaces, and no LLDP ports or bridge ports.</summary>
    public static LocalPortResolver CreateWithoutLldp(PortTable table) => new(table, [], []);

    public static async Task<LocalPortResolver> ReadAsync(ISnmpClient client, PortTable table, CancellationToken cancel)
    {
        uint[] lldpColumns = [PortIdSubtypeColumn, PortIdColumn, PortDescriptionColumn];
        var lldpPorts = await client.WalkIntegerIndexedTableAsync(LldpLocalPortEntry, lldpColumns, cancel);
        var bridgePorts = await client.WalkIntegerIndexedTableAsync(BridgePortEntry, [BridgePortIfIndexColumn], cancel);
        return new LocalPortResolver(
            table,
            lldpPorts.ToDictionary(port => port.Key, port => DecodeAdvertisedPort(port.Value)),
            bridgePorts.ToDictionary(port => port.Key, port => port.Value.GetNumber(BridgePortIfIndexColumn))
        );
    }

    /// <summary>Returns the port with an ifIndex, or a nameless placeholder if the interface table lacks it.</summary>
    public Port? ResolveIfIndex(long? ifIndex)
    {
        if (Table.FindByIfIndex(ifIndex) is { } port)
        {
            return port;
        }

        return ifIndex is > 0 and <= int.MaxValue
            ? new Port((int)ifIndex, $"ifIndex {ifIndex}") { IsNameless = true }
            : null;
    }

    /// <summary>
    /// Finds the port with an LLDP port number. If no interface fits, returns a port without an ifIndex that is named
    /// by the advertised id, or null if there is no such id.
    /// </summary>
    public Port? ResolveLldpPortNumber(uint portNumber)
    {
        var number = (int)Math.Min(portNumber, int.MaxValue);
        var (id, description) = _advertisedByPortNumber.GetValueOrDefault(number);
        var numberAsIfIndex = Table.FindByIfIndex(number);
        var numberAsBridgePort = Table.FindByIfIndex(_ifIndexByBridgePort.GetValueOrDefault(number));
        var idAsIfIndex = long.TryParse(id, out var numericId) ? Table.FindByIfIndex(numericId) : null;

        // A numeric id is an ifIndex if the bridge table agrees, or if the port numbers as a whole fit nothing else.
        var isIdAnIfIndex =
            idAsIfIndex == numberAsBridgePort || (idAsIfIndex == numberAsIfIndex && _arePortNumbersIfIndexes);
        var port = Table.FindByAnyName(id)
            ?? Table.FindByMac(id)
            ?? Table.FindByAnyName(description)
            ?? (isIdAnIfIndex ? idAsIfIndex : null)
            ?? Table.FindByNameOrAlias(description)
            ?? Table.FindByNameOrAlias(id)
            ?? Table.FindBySlotNumbers(id)
            ?? ChooseByNumberAlone(numberAsIfIndex, numberAsBridgePort);
        if (port is null && id is not null)
        {
            return PortClassifier.CreatePortFromName(id, description);
        }

        return port;
    }

    /// <summary>Finds the local port from the port id and description that a neighbour has received from it.</summary>
    public Port? ResolveAdvertisedPort(string? id, string? description)
    {
        var lldpPort = FindPortNumberOfId(id) is { } number ? ResolveLldpPortNumber((uint)number) : null;
        if (lldpPort?.IfIndex is not null)
        {
            return lldpPort;
        }

        return Table.FindByAnyName(id)
            ?? Table.FindByMac(id)
            ?? Table.FindByNameOrAlias(description)
            ?? FindByNumericId(id)
            ?? FindByLastPathPart(id)
            ?? Table.FindBySlotNumbers(id)
            ?? lldpPort;
    }

    private static (string? Id, string? Description) DecodeAdvertisedPort(MibRow row)
    {
        var id = LldpRemoteTable.DecodePortId(row[PortIdColumn], row.GetNumber(PortIdSubtypeColumn));
        return (id, row.GetText(PortDescriptionColumn));
    }

    /// <summary>Chooses between reading an LLDP port number as an ifIndex and as a bridge port number.</summary>
    private static Port? ChooseByNumberAlone(Port? asIfIndex, Port? asBridgePort)
    {
        if (asIfIndex is null || asBridgePort is null || asIfIndex == asBridgePort)
        {
            return asBridgePort ?? asIfIndex;
        }

        // If the two ports differ and both could take a cable, only the device at the far end can tell which is meant.
        var cannotTakeCable =
            PortClassifier.IsLogical(asIfIndex) && PortClassifier.GetParentName(asIfIndex.Name) is null;
        return cannotTakeCable ? asBridgePort : null;
    }

    private int? FindPortNumberOfId(string? id)
    {
        if (id is null)
        {
            return null;
        }

        var number = FindUniquePortNumber(port => id.Equals(port.Id, StringComparison.OrdinalIgnoreCase));
        if (number is null && Table.All.Count == 0 && PortTable.ExtractSlotNumbers(id) is { } slotNumbers)
        {
            return FindUniquePortNumber(port => PortTable.ExtractSlotNumbers(port.Description) == slotNumbers);
        }

        return number;
    }

    private int? FindUniquePortNumber(Func<(string? Id, string? Description), bool> matches)
    {
        var matching = _advertisedByPortNumber.Where(port => matches(port.Value)).Take(2).ToList();
        return matching is [var only] ? only.Key : null;
    }

    /// <summary>Reads a numeric id as an ifIndex, unless it is also the bridge port number of another port.</summary>
    private Port? FindByNumericId(string? id)
    {
        if (!long.TryParse(id, out var number))
        {
            return null;
        }

        var bridgedIfIndex = _ifIndexByBridgePort.GetValueOrDefault((int)number);
        return bridgedIfIndex is null || bridgedIfIndex == number ? Table.FindByIfIndex(number) : null;
    }

    /// <summary>Finds the port whose name is the last part of an id such as <c>bridge/ether1</c>.</summary>
    private Port? FindByLastPathPart(string? id) =>
        id?.Split('/') is [_, .., var lastPart] && lastPart.Any(char.IsLetter) ? Table.FindByAnyName(lastPart) : null;
}
