using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Ports;

/// <summary>Reads the interfaces of a device.</summary>
internal static class IfMib
{
    public const uint Descr = 2;
    public const uint AdminStatus = 7;
    public const uint OperStatus = 8;
    public const uint LastChange = 9;
    public const uint Name = 1;
    private const uint Type = 3;
    private const uint PhysAddress = 6;
    private const uint Alias = 18;

    /// <summary>The clock that ifLastChange is read from.</summary>
    public static Oid SysUpTime { get; } = Oid.Parse("1.3.6.1.2.1.1.3.0");

    public static Oid Entry { get; } = Oid.Parse("1.3.6.1.2.1.2.2.1");

    public static Oid ExtendedEntry { get; } = Oid.Parse("1.3.6.1.2.1.31.1.1.1");

    // "Testing" and "dormant" carry no traffic either.
    public static PortStatus StatusOf(long? admin, long? oper) =>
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
            await client.TableAsync(Entry, [Descr, Type, PhysAddress, AdminStatus, OperStatus], cancel)
        ).ByKey();
        var extended = (await client.TableAsync(ExtendedEntry, [Name, Alias], cancel)).ByKey();
        var ports = basic
            .Keys.Union(extended.Keys)
            .Select(index =>
            {
                var (row, extra) = (basic.GetValueOrDefault(index), extended.GetValueOrDefault(index));
                var (name, description) = (extra?.Text(Name), row?.Text(Descr));
                return new Port(index, name ?? description ?? $"ifIndex {index}")
                {
                    IsNameless = (name ?? description) is null,
                    IfName = name,
                    Description = description,
                    Alias = extra?.Text(Alias),
                    Type = row?.Number(Type),
                    Mac = row is null ? null : DeviceText.Id(row[PhysAddress], IdKind.Mac),
                    Status = StatusOf(row?.Number(AdminStatus), row?.Number(OperStatus)),
                };
            })
            .ToList();
        var outOfBand = PortKinds.OutOfBandOf(ports, system);
        ports = ports.ConvertAll(port => ReferenceEquals(port, outOfBand) ? port with { IsOutOfBand = true } : port);
        return new PortTable(
            ports,
            ports.Exists(PortKinds.IsBundle) ? await Layers.ReadAsync(client, cancel) : Layers.None
        );
    }
}
