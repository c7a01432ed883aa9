using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>Reads the interfaces of a device.</summary>
internal static class IfMib
{
    public const uint IfDescr = 2;
    public const uint IfAdminStatus = 7;
    public const uint IfOperStatus = 8;
    public const uint IfLastChange = 9;
    public const uint IfName = 1;
    private const uint Type = 3;
    private const uint PhysAddress = 6;
    private const uint Alias = 18;

    /// <summary>The clock that ifLastChange is read from.</summary>
    public static Oid SysUpTime { get; } = Oid.Parse("1.3.6.1.2.1.1.3.0");

    public static Oid IfEntry { get; } = Oid.Parse("1.3.6.1.2.1.2.2.1");

    public static Oid IfXEntry { get; } = Oid.Parse("1.3.6.1.2.1.31.1.1.1");

    // "Testing" and "dormant" carry no traffic either.
    public static PortStatus ToPortStatus(long? admin, long? oper) =>
        (admin, oper) switch
        {
            (2, _) => PortStatus.Shut,
            (_, 1) => PortStatus.Up,
            (_, 2 or 3 or 5 or 6 or 7) => PortStatus.Down,
            _ => PortStatus.Unknown,
        };

    public static async Task<PortTable> ReadAsync(ISnmpClient client, string? system, CancellationToken cancel)
    {
        var basic = (
            await client.WalkTableAsync(IfEntry, [IfDescr, Type, PhysAddress, IfAdminStatus, IfOperStatus], cancel)
        ).ByIntegerIndex();
        var extended = (await client.WalkTableAsync(IfXEntry, [IfName, Alias], cancel)).ByIntegerIndex();
        var ports = basic
            .Keys.Union(extended.Keys)
            .Select(index =>
            {
                var (row, extra) = (basic.GetValueOrDefault(index), extended.GetValueOrDefault(index));
                var (name, description) = (extra?.GetText(IfName), row?.GetText(IfDescr));
                return new Port(index, name ?? description ?? $"ifIndex {index}")
                {
                    IsNameless = (name ?? description) is null,
                    IfName = name,
                    Description = description,
                    Alias = extra?.GetText(Alias),
                    Type = row?.GetNumber(Type),
                    Mac = row is null ? null : DeviceText.DecodeId(row[PhysAddress], DeviceIdFormat.Mac),
                    Status = ToPortStatus(row?.GetNumber(IfAdminStatus), row?.GetNumber(IfOperStatus)),
                };
            })
            .ToList();
        var outOfBand = PortClassifier.FindOutOfBandPort(ports, system);
        ports = ports.ConvertAll(port => ReferenceEquals(port, outOfBand) ? port with { IsOutOfBand = true } : port);
        return new PortTable(
            ports,
            ports.Exists(PortClassifier.IsLag) ? await InterfaceStack.ReadAsync(client, cancel) : InterfaceStack.None
        );
    }
}
