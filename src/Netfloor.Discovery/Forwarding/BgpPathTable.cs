using System.Buffers.Binary;
using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>bgp4PathAttrTable of BGP4-MIB (RFC 4273), which lists the IPv4 routes received from each peer.</summary>
/// <remarks>The index is: prefix, prefix length, and the peer's address.</remarks>
internal sealed class BgpPathTable : PrefixTable
{
    private const int IndexLength = (2 * IPv4Length) + 1;

    // A segment of an AS path starts with its type (a set or a sequence, of ASes or of confederation members) and size.
    private const int SegmentHeaderLength = 2;
    private const int MaxSegmentType = 4;

    public static BgpPathTable Instance { get; } = new();

    /// <summary>The column bgp4PathAttrASPathSegment.</summary>
    public override Oid Column { get; } = Oid.Parse("1.3.6.1.2.1.15.6.1.5");

    /// <summary>Decodes an AS path, or returns null if it is malformed.</summary>
    /// <remarks>The MIB has AS numbers of 2 bytes, but some agents give 4. As a rule only one size fits.</remarks>
    public static List<long>? DecodeAsPath(ReadOnlySpan<byte> segments) =>
        DecodeAsPath(segments, sizeof(ushort)) ?? DecodeAsPath(segments, sizeof(uint));

    /// <summary>Finds, for each IPv4 address, the path with the longest matching prefix from each peer.</summary>
    /// <exception cref="SnmpException">The device did not answer, or its answers are faulty.</exception>
    public async Task<BgpRoutes[]> LookUpAsync(
        ISnmpClient client,
        IReadOnlyList<IPAddress> addresses,
        DateTimeOffset now,
        CancellationToken cancel
    )
    {
        // The table is tested before and after, since the rows of a daemon that restarts meanwhile would seem missing.
        if (await IsServedAsync(client, cancel))
        {
            var matches = await FindMatchingRowsAsync(client, addresses, cancel);
            if (await IsServedAsync(client, cancel))
            {
                return Array.ConvertAll(matches, rows => new BgpRoutes(IsTableServed: true, ToPaths(rows), now));
            }
        }

        return [.. addresses.Select(_ => new BgpRoutes(IsTableServed: false, [], now))];
    }

    protected override uint[] EncodePrefix(IPAddress network, int length) => [.. ToArcs(network), (uint)length];

    protected override (IPAddress Network, int Length)? DecodePrefix(Oid index)
    {
        var arcs = index.Arcs;
        if (arcs.Length != IndexLength || arcs.ContainsAnyExceptInRange(0u, byte.MaxValue))
        {
            return null;
        }

        return (ToAddress(arcs[..IPv4Length])!, (int)arcs[IPv4Length]);
    }

    private static List<BgpPath> ToPaths(List<PrefixRow> rows) =>
        [
            .. rows.OrderByDescending(row => row.PrefixLength)
                .Select(row => new BgpPath(GetPeer(row), row.PrefixLength, DecodeAsPath(row.Value.Bytes)))
                .DistinctBy(path => path.Peer),
        ];

    private static IPAddress GetPeer(PrefixRow row) => ToAddress(row.Index.Arcs[^IPv4Length..])!;

    private static List<long>? DecodeAsPath(ReadOnlySpan<byte> segments, int bytesPerAs)
    {
        var path = new List<long>();
        while (!segments.IsEmpty)
        {
            if (segments is not [>= 1 and <= MaxSegmentType, var count, ..])
            {
                return null;
            }

            var end = SegmentHeaderLength + (count * bytesPerAs);
            if (end > segments.Length)
            {
                return null;
            }

            for (var start = SegmentHeaderLength; start < end; start += bytesPerAs)
            {
                path.Add(
                    bytesPerAs == sizeof(ushort)
                        ? BinaryPrimitives.ReadUInt16BigEndian(segments[start..])
                        : BinaryPrimitives.ReadUInt32BigEndian(segments[start..])
                );
            }

            segments = segments[end..];
        }

        // AS 0 is reserved, so it is the upper half of a 4-byte number.
        return path.Contains(0) ? null : path;
    }
}
