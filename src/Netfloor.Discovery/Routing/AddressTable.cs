using System.Net;
using System.Net.Sockets;
using System.Numerics;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <param name="Address">The device's own.</param>
/// <param name="PrefixLength">Of its subnet's prefix, if the device tells.</param>
/// <param name="Port">The interface that holds it.</param>
internal readonly record struct InterfaceAddress(IPAddress Address, int? PrefixLength, Port Port);

/// <summary>A device's IP addresses, and the interface that leads to a neighbour's.</summary>
internal sealed class AddressTable(PortTable ports, IReadOnlyList<InterfaceAddress> all)
{
    private static readonly Oid V4Entry = Oid.Parse("1.3.6.1.2.1.4.20.1");
    private static readonly Oid AnyEntry = Oid.Parse("1.3.6.1.2.1.4.34.1");

    public IReadOnlyList<InterfaceAddress> All => all;

    public PortTable Ports => ports;

    /// <param name="client">The device.</param>
    /// <param name="ports">Its interfaces.</param>
    /// <param name="needsBoth">Whether to read the newer table too, which has IPv6.</param>
    /// <param name="cancel">Ends the walk.</param>
    public static async Task<AddressTable> ReadAsync(
        ISnmpClient client,
        PortTable ports,
        bool needsBoth,
        CancellationToken cancel
    )
    {
        const uint V4IfIndex = 2,
            Mask = 3,
            IfIndex = 3,
            Kind = 4,
            Prefix = 5;
        const int Broadcast = 3;
        var old = (await client.WalkTableAsync(V4Entry, [V4IfIndex, Mask], cancel)).Select(row =>
            (
                Address: InetAddresses.Decode(row.Index[..Math.Min(4, row.Index.Length)]),
                Length: Ones(row[Mask]),
                Port: ports.FindByIfIndex(row.GetNumber(V4IfIndex))
            )
        );
        var newer = (needsBoth ? await client.WalkTableAsync(AnyEntry, [IfIndex, Kind, Prefix], cancel) : [])
            .Where(row => row.GetNumber(Kind) != Broadcast)
            .Select(row =>
                (
                    InetAddresses.DecodeIndexSuffix(row.Index).Address,
                    Length: LastArc(row[Prefix]),
                    Port: ports.FindByIfIndex(row.GetNumber(IfIndex))
                )
            );
        return new AddressTable(
            ports,
            [
                .. old.Concat(newer)
                    .Where(entry =>
                        entry is { Address: not null, Port: not null } && !IPAddress.IsLoopback(entry.Address)
                    )
                    .DistinctBy(entry => (entry.Address, entry.Port!.IfIndex))
                    .Select(entry => new InterfaceAddress(entry.Address!, entry.Length, entry.Port!)),
            ]
        );
    }

    /// <summary>By the longest prefix, since some routers hold a whole /8 for their own use. Null if none or several fit, as in two VRFs.</summary>
    public Port? FindPortOnSubnetOf(IPAddress? neighbor)
    {
        var fitting =
            from own in all
            where own.Address.AddressFamily == neighbor?.AddressFamily && !own.Address.Equals(neighbor)
            let shared = SharedBits(own.Address, neighbor!)
            where shared >= (own.PrefixLength ?? (own.Address.AddressFamily == AddressFamily.InterNetwork ? 24 : 64))
            group own.Port by own.PrefixLength ?? shared into same
            orderby same.Key descending
            select same.Distinct().ToList();
        return fitting.FirstOrDefault() is [var only] ? only : null;
    }

    public IEnumerable<Port> FindPortsWithAddress(IPAddress? address) =>
        all.Where(own => own.Address.Equals(address)).Select(own => own.Port);

    private static int? Ones(SnmpValue mask) =>
        InetAddresses.Decode(mask)?.GetAddressBytes().Sum(part => BitOperations.PopCount(part));

    private static int? LastArc(SnmpValue prefix) =>
        prefix.Identifier is { Arcs: [_, _, .., > 0 and <= 128 and var length] } ? (int)length : null;

    private static int SharedBits(IPAddress one, IPAddress other)
    {
        Span<byte> first = stackalloc byte[16];
        Span<byte> second = stackalloc byte[16];
        one.TryWriteBytes(first, out var length);
        other.TryWriteBytes(second, out _);
        var same = first[..length].CommonPrefixLength(second);
        return (8 * same) + (same == length ? 0 : byte.LeadingZeroCount((byte)(first[same] ^ second[same])));
    }
}
