using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>A route, and the values that later polls request again to confirm it.</summary>
internal sealed record FoundRoute(ForwardingRoute Route, IReadOnlyList<VarBind> Rows);

/// <summary>A forwarding table of IP-FORWARD-MIB (RFC 4292), which is searched for longest matches.</summary>
/// <param name="entry">The OID of the table's entry.</param>
/// <param name="ifIndexColumn">The column of the outgoing interface.</param>
/// <param name="typeColumn">The column of the route's type.</param>
/// <param name="metricColumn">The column of the primary metric.</param>
internal abstract class ForwardingTable(Oid entry, uint ifIndexColumn, uint typeColumn, uint metricColumn) : PrefixTable
{
    // These are the values of the type column. Only the newer table has the last.
    private const int RejectType = 2;
    private const int LocalType = 3;
    private const int RemoteType = 4;
    private const int BlackholeType = 5;

    private const int DetailsPerRow = 2;

    public override Oid Column { get; } = entry.Append(ifIndexColumn);

    /// <summary>Finds the route to each address. The result is null for one whose rows changed meanwhile.</summary>
    /// <exception cref="SnmpException">The device did not answer, or its answers are faulty.</exception>
    public async Task<FoundRoute?[]> LookUpAsync(
        ISnmpClient client,
        IReadOnlyList<IPAddress> addresses,
        DateTimeOffset now,
        CancellationToken cancel
    )
    {
        var matches = await FindLongestMatchesAsync(client, addresses, cancel);

        // An agent that is starting, or whose view has been narrowed, has no rows at all.
        var hasUnmatched = Array.Exists(matches, rows => rows.Count == 0);
        var isServed = !hasUnmatched || await IsServedAsync(client, cancel);
        var unmatched = new ForwardingRoute(isServed ? RouteKind.NoRoute : RouteKind.TableNotServed, 0, [], now);

        var details = await ReadDetailsAsync(client, matches.SelectMany(rows => rows), cancel);
        return Array.ConvertAll(matches, rows =>
            rows.Count == 0 ? new FoundRoute(unmatched, []) : ToRoute(rows, details, now)
        );
    }

    /// <summary>Returns the next hop's address from a row's index, or null if it has none.</summary>
    protected abstract IPAddress? DecodeNextHop(Oid index);

    private static RouteKind GetKind(long? type, NextHop nextHop) =>
        type switch
        {
            RejectType or BlackholeType => RouteKind.Reject,

            // This is how net-snmp shows the blackhole, unreachable and prohibit routes of Linux.
            LocalType when nextHop is { Address: null, IfIndex: 0 } => RouteKind.Reject,
            LocalType => RouteKind.Local,
            RemoteType => RouteKind.Remote,
            _ => nextHop.Address is null ? RouteKind.Local : RouteKind.Remote,
        };

    // Routers' own addresses are mostly announced as host routes, which take a fraction of the values to find.
    private async Task<List<PrefixRow>[]> FindLongestMatchesAsync(
        ISnmpClient client,
        IReadOnlyList<IPAddress> addresses,
        CancellationToken cancel
    )
    {
        var matches = await FindHostRowsAsync(client, addresses, cancel);
        var unmatched = Enumerable.Range(0, addresses.Count).Where(position => matches[position].Count == 0).ToList();
        var shorter = await FindMatchingRowsAsync(
            client,
            unmatched.ConvertAll(position => addresses[position]),
            cancel
        );
        foreach (var (position, rows) in unmatched.Zip(shorter))
        {
            var longest = rows.Select(row => row.PrefixLength).DefaultIfEmpty().Max();
            matches[position] = rows.FindAll(row => row.PrefixLength == longest);
        }

        return matches;
    }

    private async Task<Dictionary<Oid, RowDetails>> ReadDetailsAsync(
        ISnmpClient client,
        IEnumerable<PrefixRow> rows,
        CancellationToken cancel
    )
    {
        var indexes = rows.Select(row => row.Index).Distinct().ToList();
        if (indexes.Count == 0)
        {
            return [];
        }

        var oids = indexes.SelectMany(index =>
            new[] { entry.Append([typeColumn, .. index.Arcs]), entry.Append([metricColumn, .. index.Arcs]) }
        );
        var values = await client.GetAsync([.. oids], cancel);
        return indexes
            .Zip(values.Chunk(DetailsPerRow))
            .ToDictionary(row => row.First, row => new RowDetails(row.Second[0].Number, row.Second[1].Number));
    }

    private FoundRoute? ToRoute(List<PrefixRow> rows, Dictionary<Oid, RowDetails> details, DateTimeOffset now)
    {
        if (rows.Exists(row => details[row.Index].Type is null))
        {
            return null;
        }

        // Some agents also list standby routes, which have a higher metric.
        var lowestMetric = rows.Min(row => details[row.Index].Metric ?? 0);
        var kind = RouteKind.Reject;
        var nextHops = new List<NextHop>();
        var activeRows = rows.FindAll(row => (details[row.Index].Metric ?? 0) == lowestMetric);
        foreach (var row in activeRows)
        {
            var nextHop = new NextHop(DecodeNextHop(row.Index), (int)(row.Value.Number ?? 0));
            var rowKind = GetKind(details[row.Index].Type, nextHop);
            if (rowKind != RouteKind.Reject && !nextHops.Contains(nextHop))
            {
                kind = rowKind;
                nextHops.Add(nextHop);
            }
        }

        return new FoundRoute(
            new ForwardingRoute(kind, rows[0].PrefixLength, nextHops, now),
            activeRows.ConvertAll(row => new VarBind(Column.Append(row.Index.Arcs), row.Value))
        );
    }

    private readonly record struct RowDetails(long? Type, long? Metric);
}
