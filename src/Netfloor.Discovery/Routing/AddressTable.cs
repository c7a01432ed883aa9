using System.Net;
using System.Net.Sockets;
using System.Numerics;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Routing;

/// <summary>An IP address of a device, and the interface that it is configured on.</summary>
/// <param name="Address">The address.</param>
/// <param name="PrefixLength">The length of the subnet's prefix, or null if the device does not report it.</param>
/// <param name="Port">The interface that has the address.</param>
internal readonly record struct InterfaceAddress(IPAddress Address, int? PrefixLength, Port Port);

/// <summary>
/// The IP addresses of one device, from IP-MIB (RFC 4293). They show which interface leads to a routing peer.
/// </summary>
internal sealed class AddressTable(PortTable ports, IReadOnlyList<InterfaceAddress> addresses)
{
    // These are the columns of the older ipAddrTable, which has only IPv4.
    private const uint IPv4IfIndexColumn = 2;
    private const uint IPv4NetMaskColumn = 3;

    // These are the columns of ipAddressTable, which has both IPv4 and IPv6.
    private const uint IfIndexColumn = 3;
    private const uint TypeColumn = 4;
    private const uint PrefixColumn = 5;

    private const int BroadcastType = 3;
    private const int IPv4Length = 4;
    private const int IPv6Length = 16;
    private const int MaxPrefixLength = 128;

    // These are assumed where the device reports no prefix length.
    private const int DefaultIPv4PrefixLength = 24;
    private const int DefaultIPv6PrefixLength = 64;

    private static readonly Oid IpAddrEntry = Oid.Parse("1.3.6.1.2.1.4.20.1");
    private static readonly Oid IpAddressEntry = Oid.Parse("1.3.6.1.2.1.4.34.1");

    public IReadOnlyList<InterfaceAddress> All => addresses;

    public PortTable Ports => ports;

    /// <summary>Reads the addresses that are on known interfaces, other than 127.0.0.0/8 and ::1.</summary>
    /// <param name="client">The client for the device.</param>
    /// <param name="ports">The device's interfaces.</param>
    /// <param name="includesIPv6">Whether to read ipAddressTable as well as ipAddrTable.</param>
    /// <param name="cancel">Cancels the walks.</param>
    public static async Task<AddressTable> ReadAsync(
        ISnmpClient client,
        PortTable ports,
        bool includesIPv6,
        CancellationToken cancel
    )
    {
        var found = new List<InterfaceAddress>();
        foreach (var row in await client.WalkTableAsync(IpAddrEntry, [IPv4IfIndexColumn, IPv4NetMaskColumn], cancel))
        {
            var address = InetAddresses.Decode(row.Index[..Math.Min(IPv4Length, row.Index.Length)]);
            AddIfUsable(address, CountMaskBits(row[IPv4NetMaskColumn]), row.GetNumber(IPv4IfIndexColumn));
        }

        if (includesIPv6)
        {
            var rows = await client.WalkTableAsync(IpAddressEntry, [IfIndexColumn, TypeColumn, PrefixColumn], cancel);
            foreach (var row in rows.Where(row => row.GetNumber(TypeColumn) != BroadcastType))
            {
                var address = InetAddresses.DecodeIndexSuffix(row.Index).Address;
                AddIfUsable(address, DecodePrefixLength(row[PrefixColumn]), row.GetNumber(IfIndexColumn));
            }
        }

        return new AddressTable(ports, [.. found.DistinctBy(entry => (entry.Address, entry.Port.IfIndex))]);

        void AddIfUsable(IPAddress? address, int? prefixLength, int? ifIndex)
        {
            if (address is not null && !IPAddress.IsLoopback(address) && ports.FindByIfIndex(ifIndex) is { } port)
            {
                found.Add(new InterfaceAddress(address, prefixLength, port));
            }
        }
    }

    /// <summary>
    /// Finds the interface whose subnet contains a neighbour's address. Returns null if none does, or if several match
    /// equally well, as they can in two VRFs.
    /// </summary>
    /// <remarks>The longest prefix wins, because some routers put a whole /8 on an internal interface.</remarks>
    public Port? FindPortOnSubnetOf(IPAddress? neighbor)
    {
        if (neighbor is null)
        {
            return null;
        }

        var isIPv4 = neighbor.AddressFamily == AddressFamily.InterNetwork;
        var defaultPrefixLength = isIPv4 ? DefaultIPv4PrefixLength : DefaultIPv6PrefixLength;
        var matches = new List<(Port Port, int PrefixLength)>();
        foreach (var local in addresses)
        {
            if (local.Address.AddressFamily != neighbor.AddressFamily || local.Address.Equals(neighbor))
            {
                continue;
            }

            var commonBits = CountCommonLeadingBits(local.Address, neighbor);
            if (commonBits >= (local.PrefixLength ?? defaultPrefixLength))
            {
                matches.Add((local.Port, local.PrefixLength ?? commonBits));
            }
        }

        var longestMatches = matches
            .GroupBy(match => match.PrefixLength, match => match.Port)
            .MaxBy(group => group.Key);
        return longestMatches?.Distinct().UniqueOrNull();
    }

    public IEnumerable<Port> FindPortsWithAddress(IPAddress? address) =>
        addresses.Where(local => local.Address.Equals(address)).Select(local => local.Port);

    private static int? CountMaskBits(SnmpValue mask) =>
        InetAddresses.Decode(mask)?.GetAddressBytes().Sum(part => BitOperations.PopCount(part));

    // ipAddressPrefix points to a row of ipAddressPrefixTable, whose index ends with the length. It is 0.0 if unknown.
    private static int? DecodePrefixLength(SnmpValue prefix) =>
        prefix.Identifier is { Arcs: [_, _, .., > 0 and <= MaxPrefixLength and var length] } ? (int)length : null;

    private static int CountCommonLeadingBits(IPAddress first, IPAddress second)
    {
        Span<byte> firstBytes = stackalloc byte[IPv6Length];
        Span<byte> secondBytes = stackalloc byte[IPv6Length];
        first.TryWriteBytes(firstBytes, out var length);
        second.TryWriteBytes(secondBytes, out _);
        var commonBytes = firstBytes[..length].CommonPrefixLength(secondBytes);
        if (commonBytes == length)
        {
            return 8 * length;
        }

        var differingBits = (byte)(firstBytes[commonBytes] ^ secondBytes[commonBytes]);
        return (8 * commonBytes) + byte.LeadingZeroCount(differingBits);
    }
}
