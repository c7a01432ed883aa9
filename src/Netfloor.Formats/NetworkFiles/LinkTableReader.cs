using System.Text.RegularExpressions;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A table with one link in each row.</summary>
/// <param name="named">The headings of the two ends, and then of their ports, if the user has named them.</param>
internal sealed partial class LinkTableReader(IReadOnlyList<string> named)
{
    public bool IsHeader(CsvTable table) => Ends(table) is not null;

    public ImportedGraph Read(CsvTable table, ProblemCollector problems)
    {
        var (from, to) = Ends(table)!.Value;
        var (ports, status) = (
            named.Count == 4
                ? [.. named.Skip(2).Select(name => table.FindColumn(CsvTable.NormalizeHeading(name)))]
                : LinkEndColumns.FindPorts(table, from, to),
            table.FindColumn("status", "state")
        );
        var others = Enumerable
            .Range(0, table.Headings.Length)
            .Where(column =>
                column != from
                && column != to
                && column != status
                && !ports.Contains(column)
                && table.Headings[column].Length > 0
            )
            .ToLookup(column => AttributeNames.IsKnown(table.GetRawHeading(column)));
        Check(table, [from, to], others, problems);

        var rows = table
            .Rows.Where(row => !row[0].StartsWith('#') || row.Cells.Length > 1)
            .Take(InputLimits.MaxComponents + 2)
            .ToList();
        InputLimits.Check(rows.Count - 1, InputLimits.MaxComponents, "links", problems);
        bool LacksEnd(CsvRow row) =>
            CsvTable.IsBlank(row[from]) && !row[from].Any(char.IsLetter)
            || CsvTable.IsBlank(row[to]) && !row[to].Any(char.IsLetter);
        var units =
            rows is [{ LooksLikeUnits: true } first, ..] && (LacksEnd(first) || first[from] == first[to])
                ? first
                : (CsvRow?)null;
        rows.RemoveAll(row => row.Line == units?.Line || (LacksEnd(row) && row.LooksLikeTotal));
        var columns = others[true]
            .Select(column => Column.Of(table, column, units?[column] ?? "", rows, others[true]))
            .ToList();
        var (edges, idle) = (new List<GraphEdge>(), rows.FindAll(row => NotInService().IsMatch(row[status])));
        foreach (var row in rows.Where(row => idle.Count == 0 || !NotInService().IsMatch(row[status])))
        {
            if (LacksEnd(row))
            {
                problems.AddError(
                    row.Line,
                    "this row lacks an end",
                    $"Fill in '{table.GetRawHeading(from)}' and '{table.GetRawHeading(to)}', or remove the row"
                );
                continue;
            }

            var cable =
                ports is [var near, var far] && row[near].Length > 0 && row[far].Length > 0
                    ? new Cable(new(row[from], row[near]), new(row[to], row[far]))
                    : (Cable?)null;
            edges.Add(
                new GraphEdge(
                    row.Line,
                    row[from],
                    row[to],
                    IsDirected: false,
                    columns.ConvertAll(column => column.Read(row, problems))
                )
                {
                    Cable = cable,
                }
            );
        }

        if (idle.Count > 0)
        {
            problems.AddWarning(
                idle[0].Line,
                $"left out: {DisplayFormat.Count(idle.Count, "link")} whose status is such as {Spelling.Quote(idle[0][status])}",
                "Change the status of any that carries traffic"
            );
        }

        return new ImportedGraph(null, WithOneSpelling(edges, problems)) { MayListBothWays = true };
    }

    private static void Check(CsvTable table, int[] ends, ILookup<bool, int> others, ProblemCollector problems)
    {
        string Listed(IEnumerable<int> columns, string separator) =>
            string.Join(separator, columns.Take(50).Select(column => Spelling.Quote(table.GetRawHeading(column))));
        table.RequireUniqueHeadings([.. ends, .. others[true]]);
        foreach (
            var same in others[true]
                .GroupBy(column => AttributeNames.Translate(table.GetRawHeading(column), "").Key)
                .Where(same => same.Key != "risk_groups" && same.Count() > 1)
        )
        {
            problems.AddError(
                table.HeaderLine,
                $"the columns {Listed(same, " and ")} both give '{same.Key}'",
                "Remove or rename one"
            );
        }

        if (others[false].Any())
        {
            problems.AddWarning(
                table.HeaderLine,
                $"the ends are taken from {Listed(ends, " and ")}, and these columns are not used: {Listed(others[false], ", ")}",
                "If one has a figure or a shared risk, name it availability, mtbf, mttr, length or risk_groups"
            );
        }
    }

    // A table has no list of nodes, so a name that is typed in two ways would make two.
    private static List<GraphEdge> WithOneSpelling(List<GraphEdge> edges, ProblemCollector problems)
    {
        var alike = SimilarNames.FindVariants(
            edges.SelectMany(edge => new[] { (edge.From, edge.Line), (edge.To, edge.Line) })
        );
        SimilarNames.Warn(alike, "count as one node", "If they are two, give them names that differ by more", problems);
        var usual = alike.SelectMany(same => same, (same, use) => (use.Name, same[0].Name)).ToDictionary();
        string Usual(string name) => usual.GetValueOrDefault(name, name);
        LinkEnd At(LinkEnd end) => end with { Device = Usual(end.Device) };
        return alike.Count == 0
            ? edges
            : edges.ConvertAll(edge =>
                edge with
                {
                    From = Usual(edge.From),
                    To = Usual(edge.To),
                    Cable = edge.Cable is { } cable ? new Cable(At(cable.From), At(cable.To)) : null,
                }
            );
    }

    private (int From, int To)? Ends(CsvTable table) =>
        named.Count == 0 ? LinkEndColumns.FindEnds(table)
        : named.Select(name => table.FindColumn(CsvTable.NormalizeHeading(name))).ToList() is [var from, var to, ..] all
        && !all.Contains(-1)
            ? (from, to)
        : null;

    [GeneratedRegex(
        @"^(plan|propos|order|pending|reserved|future|design|provisioning|in.?build|under.construction|decom|deprov|disconn|disabled|inactive|retired|ceased|cancel|terminated|removed|offline|not.connected|out.of.service)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NotInService();

    /// <param name="Index">In the table.</param>
    /// <param name="Heading">With the unit from a row of units.</param>
    /// <param name="IsOpen">It has numbers such as 1,234.</param>
    /// <param name="Mark">Their decimal mark, where the table shows it.</param>
    private sealed record Column(int Index, string Heading, bool IsOpen, char? Mark)
    {
        public static Column Of(CsvTable table, int index, string unit, List<CsvRow> rows, IEnumerable<int> known)
        {
            bool IsNumber(int column) =>
                AttributeNames.Translate(table.GetRawHeading(column), "").Key is "length" or "cost" or "mtbf" or "mttr";
            char? MarkIn(IEnumerable<int> columns) =>
                NumberText.DetectDecimalMark(rows.SelectMany(row => columns.Select(column => row[column])));
            var heading = AttributeNames.IsKnown($"{table.GetRawHeading(index)} {unit}")
                ? $"{table.GetRawHeading(index)} {unit}"
                : table.GetRawHeading(index);
            var isOpen = IsNumber(index) && rows.Exists(row => NumberText.IsAmbiguous(row[index]));
            return new(
                index,
                heading,
                isOpen,
                isOpen
                    ? MarkIn([index]) ?? MarkIn([.. known.Where(IsNumber)]) ?? (table.HasDecimalPoints ? '.' : null)
                    : null
            );
        }

        public (string, string) Read(CsvRow row, ProblemCollector problems)
        {
            if (IsOpen && Mark is null && NumberText.IsAmbiguous(row[Index]))
            {
                problems.AddError(
                    row.Line,
                    $"the mark in {Spelling.Quote(row[Index])} may stand for thousands or decimals, and no other number settles it",
                    "Write it without thousands, or with four decimals"
                );
                return (Heading, "");
            }

            return (Heading, IsOpen ? NumberText.Normalize(row[Index], Mark) : row[Index]);
        }
    }
}
