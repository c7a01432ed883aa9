using Netfloor.Discovery;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads a network from a CSV table or a spreadsheet that has one link in each row.</summary>
/// <param name="userHeadings">
/// The headings from --columns: those of the two ends, optionally followed by those of their ports. If the list is
/// empty, the columns are detected.
/// </param>
internal sealed class LinkTableReader(IReadOnlyList<string> userHeadings)
{
    private const int MaxListedColumns = 50;

    public bool IsHeader(CsvTable table) => FindEnds(table) is not null;

    /// <summary>Reads a table that <see cref="IsHeader"/> has accepted.</summary>
    public ImportedGraph Read(CsvTable table, ProblemCollector problems)
    {
        var layout = FindLayout(table);
        CheckColumns(table, layout, problems);

        var rows = ReadRows(table, problems);
        var unitsRow = FindUnitsRow(rows, layout);
        rows.RemoveAll(row => row.Line == unitsRow?.Line || (LacksEnd(row, layout) && row.LooksLikeTotal));
        var attributeColumns = layout.Attributes.ConvertAll(column =>
            LinkAttributeColumn.Create(table, column, unitsRow?[column] ?? "", rows, layout.Attributes)
        );

        var repeatedColumns = new RepeatedColumnMerger(attributeColumns, problems);
        var excludedLinks = new ExcludedLinkWarnings();
        var edges = new List<GraphEdge>();
        foreach (var row in rows)
        {
            var statusCells = layout.Status.Select(column => new GraphAttribute(
                table.GetRawHeading(column),
                row[column]
            ));
            if (ServiceStatus.FindLinkExclusion(statusCells) is { } exclusion)
            {
                excludedLinks.Add(row.Line, exclusion);
            }
            else if (LacksEnd(row, layout))
            {
                problems.AddError(
                    row.Line,
                    "this row lacks an end",
                    $"Fill in '{table.GetRawHeading(layout.From)}' and '{table.GetRawHeading(layout.To)}', "
                        + "or remove the row"
                );
            }
            else
            {
                edges.Add(CreateEdge(row, layout, repeatedColumns.ReadAttributes(row)));
            }
        }

        excludedLinks.Report(problems);
        edges = UnifyNodeSpellings(edges, problems);
        var nodes = HostColumns.BuildNodes(table, (layout.From, layout.To), rows, edges, problems);
        return new ImportedGraph(nodes, edges) { MayListBothWays = true };
    }

    private static void CheckColumns(CsvTable table, ColumnLayout layout, ProblemCollector problems)
    {
        table.RequireUniqueHeadings(layout.From, layout.To);
        if (layout.Unused.Count > 0)
        {
            problems.AddWarning(
                table.HeaderLine,
                $"the ends are taken from {ListHeadings([layout.From, layout.To], " and ")}, "
                    + $"and these columns are not used: {ListHeadings(layout.Unused, ", ")}",
                "If one has a figure or a shared risk, name it availability, mtbf, mttr, length or risk_groups"
            );
        }

        string ListHeadings(IEnumerable<int> columns, string separator)
        {
            var headings = columns.Take(MaxListedColumns).Select(table.GetRawHeading);
            return string.Join(separator, headings.Select(Spelling.Quote));
        }
    }

    /// <summary>Reads the rows that are not comments, up to the limit on links.</summary>
    private static List<CsvRow> ReadRows(CsvTable table, ProblemCollector problems)
    {
        static bool IsComment(CsvRow row) => row.Cells.Length == 1 && row[0].StartsWith('#');

        // One extra row is allowed for units or a total, and another shows that the limit is exceeded.
        var rows = table.Rows.Where(row => !IsComment(row)).Take(InputLimits.MaxComponents + 2).ToList();
        InputLimits.Check(rows.Count - 1, InputLimits.MaxComponents, "links", problems);
        return rows;
    }

    private static CsvRow? FindUnitsRow(List<CsvRow> rows, ColumnLayout layout)
    {
        if (rows is not [{ LooksLikeUnits: true } firstRow, ..])
        {
            return null;
        }

        // Nodes may be named like units, so the row counts as a link if it has two different ends.
        return LacksEnd(firstRow, layout) || firstRow[layout.From] == firstRow[layout.To] ? firstRow : null;
    }

    private static bool LacksEnd(CsvRow row, ColumnLayout layout) =>
        IsMissingName(row[layout.From]) || IsMissingName(row[layout.To]);

    // A placeholder with letters, such as "NA", may be a node's real name.
    private static bool IsMissingName(string cell) => CsvTable.IsBlank(cell) && !cell.Any(char.IsLetter);

    private static GraphEdge CreateEdge(CsvRow row, ColumnLayout layout, List<GraphAttribute> attributes)
    {
        var edge = new GraphEdge(row.Line, row[layout.From], row[layout.To], IsDirected: false, attributes);
        return layout.Ports is [var fromPort, var toPort] ? edge.WithPorts(row[fromPort], row[toPort]) : edge;
    }

    /// <summary>
    /// Gives each node its most frequent spelling. A table has no list of nodes, so a name that is typed in two ways
    /// would otherwise make two nodes.
    /// </summary>
    private static List<GraphEdge> UnifyNodeSpellings(List<GraphEdge> edges, ProblemCollector problems)
    {
        var occurrences = edges.SelectMany(edge =>
            new NameOccurrence[] { new(edge.From, edge.Line), new(edge.To, edge.Line) }
        );
        var variantSets = SimilarNames.FindVariants(occurrences);
        if (variantSets.Count == 0)
        {
            return edges;
        }

        SimilarNames.Warn(
            variantSets,
            "count as one node",
            "If they are two, give them names that differ by more",
            problems
        );
        var preferredSpellings = variantSets
            .SelectMany(variants => variants.Select(variant => KeyValuePair.Create(variant.Name, variants[0].Name)))
            .ToDictionary();
        return edges.ConvertAll(edge =>
            edge with
            {
                From = Respell(edge.From),
                To = Respell(edge.To),
                Cable = edge.Cable is { } cable ? new Cable(RespellEnd(cable.From), RespellEnd(cable.To)) : null,
            }
        );

        string Respell(string name) => preferredSpellings.GetValueOrDefault(name, name);

        LinkEnd RespellEnd(LinkEnd end) => end with { Device = Respell(end.Device) };
    }

    private ColumnLayout FindLayout(CsvTable table)
    {
        var (from, to) = FindEnds(table)!.Value;
        var ports = FindUserColumns(table) is [_, _, var fromPort, var toPort]
            ? [fromPort, toPort]
            : LinkEndColumns.FindPorts(table, from, to);
        var otherColumns = Enumerable
            .Range(0, table.Headings.Length)
            .Except([from, to, .. ports])
            .Where(column => table.Headings[column].Length > 0)
            .ToList();
        var attributes = otherColumns.FindAll(column => AttributeNames.IsKnown(table.GetRawHeading(column)));
        var status = otherColumns.FindAll(column => ServiceStatus.IsStatusOrNoteName(table.GetRawHeading(column)));
        var unused = otherColumns
            .Except([.. attributes, .. HostColumns.FindRoleColumns(table)])
            .Where(column => !ServiceStatus.IsStatusName(table.GetRawHeading(column)));
        return new ColumnLayout(from, to, ports, status, attributes, [.. unused]);
    }

    private (int From, int To)? FindEnds(CsvTable table)
    {
        if (userHeadings.Count == 0)
        {
            return LinkEndColumns.FindEnds(table);
        }

        var columns = FindUserColumns(table);
        return columns is [var from, var to, ..] && !columns.Contains(-1) ? (from, to) : null;
    }

    private int[] FindUserColumns(CsvTable table) =>
        [.. userHeadings.Select(heading => table.FindColumn(CsvTable.NormalizeHeading(heading)))];

    /// <summary>The role of each column in a link table.</summary>
    /// <param name="From">The column of one end's node.</param>
    /// <param name="To">The column of the other end's node.</param>
    /// <param name="Ports">The columns of the two ends' ports, or an empty array.</param>
    /// <param name="Status">The columns that may say whether a link is in service.</param>
    /// <param name="Attributes">The columns whose headings <see cref="AttributeNames"/> knows.</param>
    /// <param name="Unused">The remaining columns that have a heading.</param>
    private sealed record ColumnLayout(
        int From,
        int To,
        int[] Ports,
        List<int> Status,
        List<int> Attributes,
        List<int> Unused
    );
}
