using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A table with one link in each row.</summary>
internal static partial class LinkList
{
    private static readonly string[][] EndNames =
    [
        ["from", "to"],
        ["source", "target"],
        ["source", "destination"],
        ["src", "dst"],
        ["a", "b"],
        ["a", "z"],
        ["node_a", "node_b"],
        ["node1", "node2"],
        ["node_1", "node_2"],
        ["site_a", "site_b"],
        ["a_end", "b_end"],
        ["a_end", "z_end"],
        ["from_node", "to_node"],
    ];

    public static bool IsHeader(CsvTable table) => Ends(table) is not null;

    public static ForeignGraph Read(CsvTable table, Problems problems)
    {
        var (from, to) = Ends(table)!.Value;
        var ports = PortColumns(table, from, to);
        var others = Enumerable
            .Range(0, table.Headings.Length)
            .Where(column => column != from && column != to && !ports.Contains(column) && table.Headings[column].Length > 0)
            .ToLookup(column => AttributeNames.IsKnown(table.Written(column)));
        table.RequireUnique([from, to, .. others[true]]);
        foreach (
            var same in others[true]
                .GroupBy(column => AttributeNames.Translate(table.Written(column), "").Key)
                .Where(same => same.Key != "risk_groups" && same.Count() > 1)
        )
        {
            problems.Add(
                table.HeaderLine,
                $"the columns {string.Join(" and ", same.Select(column => Spelling.Quote(table.Written(column))))} both give '{same.Key}'",
                "Remove or rename one"
            );
        }

        if (others[false].Any())
        {
            problems.Warn(
                table.HeaderLine,
                $"these columns are not used: {string.Join(", ", others[false].Select(column => Spelling.Quote(table.Written(column))))}",
                "If one has a figure or a shared risk, name it availability, mtbf, mttr, length or risk_groups"
            );
        }

        var edges = new List<Edge>();
        foreach (var row in table.Rows.Where(row => !row[0].StartsWith('#') || row.Cells.Length > 1))
        {
            if (row[from].Length == 0 || row[to].Length == 0)
            {
                problems.Add(row.Line, "this row lacks an end", $"Fill in '{table.Written(from)}' and '{table.Written(to)}', or remove the row");
                continue;
            }

            foreach (
                var column in others[true]
                    .Where(column =>
                        table.HasDecimalCommas
                        && Thousands().IsMatch(row[column])
                        && AttributeNames.Translate(table.Written(column), "").Key is "length" or "cost"
                    )
            )
            {
                problems.Add(row.Line, $"the point in {Spelling.Quote(row[column])} may mark thousands or decimals", "Remove it, or write a decimal comma");
            }

            var cable =
                ports is [var near, var far] && row[near].Length > 0 && row[far].Length > 0
                    ? new Cable(new(row[from], row[near]), new(row[to], row[far]))
                    : (Cable?)null;
            edges.Add(
                new Edge(row.Line, row[from], row[to], IsDirected: false, others[true].Select(column => (table.Written(column), row[column])))
                {
                    Cable = cable,
                }
            );
        }

        return new ForeignGraph(null, edges) { MayListBothWays = true };
    }

    // A port's heading has the word that tells its end from the other, as from_port has, or else follows that end's column.
    private static int[] PortColumns(CsvTable table, int from, int to)
    {
        var columns = Enumerable.Range(0, table.Headings.Length).Where(column => PortHeading().IsMatch(table.Headings[column])).ToList();
        IEnumerable<string> Words(int column) => Word().Matches(table.Headings[column]).Select(word => word.Value);
        int Of(int end, int other) =>
            columns.FindAll(column => Words(column).Intersect(Words(end).Except(Words(other))).Any()) is [var only] ? only
            : columns.Contains(end + 1) ? end + 1
            : -1;
        return (Of(from, to), Of(to, from)) is ( >= 0 and var near, >= 0 and var far) && near != far ? [near, far] : [];
    }

    private static (int From, int To)? Ends(CsvTable table) =>
        Array.Find(EndNames, names => names.All(table.Headings.Contains)) is [var from, var to] ? (table.Column(from), table.Column(to)) : null;

    [GeneratedRegex("(^|_)(port|interface|intf|iface|if|ifname)([0-9]|_|$)")]
    private static partial Regex PortHeading();

    [GeneratedRegex("[a-z]+|[0-9]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^[1-9][0-9]{0,2}\.[0-9]{3}(?![0-9])")]
    private static partial Regex Thousands();
}
