using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>A row of a <see cref="PrefixTable"/>, with its value in the column that is searched.</summary>
internal sealed record PrefixRow(Oid Index, int PrefixLength, SnmpValue Value);

/// <summary>
/// A MIB table whose index starts with an IP prefix. It finds the rows that match an address with GETNEXT requests,
/// and never walks the table, which may hold the routes of the whole Internet.
/// </summary>
/// <remarks>
/// Rows are sorted by network address and then by prefix length. The prefixes that contain an address have only as
/// many network addresses as the address has bits set, plus one. So the rows of each such network address are one
/// short range of the table. All ranges are read side by side, and addresses share the ranges that they have in common.
/// </remarks>
internal abstract class PrefixTable
{
    protected const int BitsPerByte = 8;
    protected const int IPv4Length = 4;

    // This bounds the requests of a look-up, whatever the agent returns.
    private const int MaxRowsPerRange = 256;

    /// <summary>The column that is searched.</summary>
    public abstract Oid Column { get; }

    /// <summary>Returns whether the agent has any row in the table, with an index in the standard form.</summary>
    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<bool> IsServedAsync(ISnmpClient client, CancellationToken cancel)
    {
        var first = (await client.GetNextAsync([Column.Append(IndexStart)], cancel))[0];
        return first.Value.Exists && first.Oid.IsUnder(Column) && DecodePrefix(first.Oid.After(Column)) is not null;
    }

    /// <summary>Finds, for each address, the rows whose prefix is that address alone.</summary>
    /// <exception cref="SnmpException">The device did not answer, or its answers are faulty.</exception>
    public Task<List<PrefixRow>[]> FindHostRowsAsync(
        ISnmpClient client,
        IReadOnlyList<IPAddress> addresses,
        CancellationToken cancel
    ) => FindRowsAsync(client, [.. addresses.Select(address => new[] { GetHostRange(address) })], cancel);

    /// <summary>Finds, for each address, the rows of all prefixes that contain it.</summary>
    /// <exception cref="SnmpException">The device did not answer, or its answers are faulty.</exception>
    public Task<List<PrefixRow>[]> FindMatchingRowsAsync(
        ISnmpClient client,
        IReadOnlyList<IPAddress> addresses,
        CancellationToken cancel
    ) => FindRowsAsync(client, [.. addresses.Select(GetMatchingRanges)], cancel);

    /// <summary>The arcs with which the index of every row of interest starts.</summary>
    protected virtual uint[] IndexStart => [];

    /// <summary>Converts arcs that each hold one byte to an address, or to null if any is too large.</summary>
    protected static IPAddress? ToAddress(ReadOnlySpan<uint> arcs) =>
        arcs.ContainsAnyExceptInRange(0u, byte.MaxValue)
            ? null
            : new IPAddress(Array.ConvertAll(arcs.ToArray(), arc => (byte)arc));

    protected static uint[] ToArcs(IPAddress address) =>
        Array.ConvertAll(address.GetAddressBytes(), part => (uint)part);

    /// <summary>Returns the arcs with which the indexes of a prefix's rows start.</summary>
    protected abstract uint[] EncodePrefix(IPAddress network, int length);

    /// <summary>Returns the prefix with which an index starts, or null if the index is malformed.</summary>
    protected abstract (IPAddress Network, int Length)? DecodePrefix(Oid index);

    private static PrefixRange GetHostRange(IPAddress address)
    {
        var length = BitsPerByte * address.GetAddressBytes().Length;
        return new PrefixRange(address, length, length);
    }

    private static PrefixRange[] GetMatchingRanges(IPAddress address)
    {
        var ranges = new List<PrefixRange>();
        var network = address.GetAddressBytes();
        var maxLength = BitsPerByte * network.Length;
        for (var length = maxLength; length > 0; length--)
        {
            // A prefix that is too short to include this bit has another network address, if the bit is set.
            var (position, bitInByte) = Math.DivRem(length - 1, BitsPerByte);
            var bit = (byte)(0x80 >> bitInByte);
            if ((network[position] & bit) != 0)
            {
                ranges.Add(new PrefixRange(new IPAddress(network), length, maxLength));
                network[position] ^= bit;
                maxLength = length - 1;
            }
        }

        ranges.Add(new PrefixRange(new IPAddress(network), MinLength: 0, maxLength));
        return [.. ranges];
    }

    private async Task<List<PrefixRow>[]> FindRowsAsync(
        ISnmpClient client,
        PrefixRange[][] rangesByAddress,
        CancellationToken cancel
    )
    {
        var rowsByRange = rangesByAddress
            .SelectMany(ranges => ranges)
            .Distinct()
            .ToDictionary(range => range, _ => new List<PrefixRow>());
        var unfinished = rowsByRange.Keys.ToList();
        while (unfinished.Count > 0)
        {
            var positions = unfinished.ConvertAll(range => GetPosition(range, rowsByRange[range]));
            var successors = await client.GetNextAsync(positions, cancel);
            var continuing = new List<PrefixRange>();
            foreach (var (range, position, successor) in unfinished.Zip(positions, successors))
            {
                if (ToRowOf(range, position, successor) is { } row)
                {
                    rowsByRange[range].Add(row);
                    continuing.Add(range);
                }
            }

            if (continuing.Exists(range => rowsByRange[range].Count > MaxRowsPerRange))
            {
                throw new SnmpException($"the agent has more than {MaxRowsPerRange} routes for one prefix");
            }

            unfinished = continuing;
        }

        return Array.ConvertAll(rangesByAddress, ranges => ranges.SelectMany(range => rowsByRange[range]).ToList());
    }

    private Oid GetPosition(PrefixRange range, List<PrefixRow> rowsSoFar) =>
        Column.Append(rowsSoFar.Count == 0 ? EncodePrefix(range.Network, range.MinLength) : rowsSoFar[^1].Index.Arcs);

    /// <returns>The row, or null if the range has ended.</returns>
    private PrefixRow? ToRowOf(PrefixRange range, Oid position, VarBind successor)
    {
        if (successor.Value.Type == SnmpType.EndOfMibView)
        {
            return null;
        }

        // Taking such a reply for the end of the range would turn a fault of the agent into a missing route.
        if (Oid.Order.Compare(successor.Oid, position) <= 0)
        {
            throw new SnmpException("the agent fails to return the next row of a routing table");
        }

        if (!successor.Oid.IsUnder(Column))
        {
            return null;
        }

        var index = successor.Oid.After(Column);
        if (DecodePrefix(index) is not var (network, length) || !network.Equals(range.Network))
        {
            return null;
        }

        return length <= range.MaxLength ? new PrefixRow(index, length, successor.Value) : null;
    }

    /// <summary>The prefixes with one network address whose lengths lie between two limits, inclusive.</summary>
    private readonly record struct PrefixRange(IPAddress Network, int MinLength, int MaxLength);
}
