using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>Reads the interfaces of a device from ifTable and ifXTable in IF-MIB (RFC 2863).</summary>
internal static class IfMib
{
    // These are the column numbers of ifTable.
    public const uint IfDescr = 2;
    public const uint IfType = 3;
    public const uint IfPhysAddress = 6;
    public const uint IfAdminStatus = 7;
    public const uint IfOperStatus = 8;
    public const uint IfLastChange = 9;

    // These are the column numbers of ifXTable.
    public const uint IfName = 1;
    public const uint IfAlias = 18;

    // These are the values of ifOperStatus. The first three are also those of ifAdminStatus.
    private const int Up = 1;
    private const int Down = 2;
    private const int Testing = 3;
    private const int Dormant = 5;
    private const int NotPresent = 6;
    private const int LowerLayerDown = 7;

    /// <summary>The agent's uptime, which is the clock that ifLastChange refers to.</summary>
    public static Oid SysUpTime { get; } = Oid.Parse("1.3.6.1.2.1.1.3.0");

    public static Oid IfEntry { get; } = Oid.Parse("1.3.6.1.2.1.2.2.1");

    public static Oid IfXEntry { get; } = Oid.Parse("1.3.6.1.2.1.31.1.1.1");

    /// <summary>
    /// Combines the two states of a port. A testing or dormant port carries no traffic, so it is down.
    /// </summary>
    /// <remarks>
    /// PPP is the exception, because FreeBSD's agent reports a working PPP interface as dormant. A link on such an
    /// interface is discovered from its routing adjacency, and the loss of that adjacency shows a failure.
    /// </remarks>
    public static PortStatus ToPortStatus(Port port, long? adminStatus, long? operStatus) =>
        (adminStatus, operStatus) switch
        {
            (Down, _) => PortStatus.Shut,
            (_, Up) => PortStatus.Up,
            (_, Dormant) when PortClassifier.IsPpp(port) => PortStatus.Up,
            (_, Down or Testing or Dormant or NotPresent or LowerLayerDown) => PortStatus.Down,
            _ => PortStatus.Unknown,
        };

    /// <summary>Reads all interfaces and, if any of them is a LAG, how they are layered.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="systemDescription">The device's sysDescr, which helps to recognise its management port.</param>
    /// <param name="cancel">Cancels the walks.</param>
    public static async Task<PortTable> ReadAsync(
        ISnmpClient client,
        string? systemDescription,
        CancellationToken cancel
    )
    {
        uint[] ifColumns = [IfDescr, IfType, IfPhysAddress, IfAdminStatus, IfOperStatus];
        var ifRows = await client.WalkIntegerIndexedTableAsync(IfEntry, ifColumns, cancel);
        var ifXRows = await client.WalkIntegerIndexedTableAsync(IfXEntry, [IfName, IfAlias], cancel);
        var ports = ifRows
            .Keys.Union(ifXRows.Keys)
            .Select(index => CreatePort(index, ifRows.GetValueOrDefault(index), ifXRows.GetValueOrDefault(index)))
            .ToList();
        foreach (var outOfBandPort in PortClassifier.FindOutOfBandPorts(ports, systemDescription))
        {
            ports[ports.IndexOf(outOfBandPort)] = outOfBandPort with { IsOutOfBand = true };
        }

        var hasLag = ports.Exists(PortClassifier.IsLag);
        var stack = hasLag ? await InterfaceStack.ReadAsync(client, cancel) : InterfaceStack.None;
        return new PortTable(ports, stack);
    }

    private static Port CreatePort(int ifIndex, MibRow? ifRow, MibRow? ifXRow)
    {
        var name = ifXRow?.GetText(IfName);
        var description = ifRow?.GetText(IfDescr);
        var port = new Port(ifIndex, name ?? description ?? $"ifIndex {ifIndex}")
        {
            IsNameless = name is null && description is null,
            IfName = name,
            Description = description,
            Alias = ifXRow?.GetText(IfAlias),
            Type = ifRow?.GetNumber(IfType),
            Mac = ifRow is null ? null : DeviceText.DecodeId(ifRow[IfPhysAddress], DeviceIdFormat.Mac),
        };
        var status = ToPortStatus(port, ifRow?.GetNumber(IfAdminStatus), ifRow?.GetNumber(IfOperStatus));
        return port with { Status = status };
    }
}
