using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads one attribute, such as the length, from the rows of a link table.</summary>
/// <param name="Index">The column's position in the table.</param>
/// <param name="Heading">The heading, followed by the unit if a row of units gives one.</param>
/// <param name="HasAmbiguousNumbers">Whether the column has numbers such as 1,234.</param>
/// <param name="DecimalMark">The decimal mark of those numbers, or null if the table does not show it.</param>
internal sealed record LinkAttributeColumn(int Index, string Heading, bool HasAmbiguousNumbers, char? DecimalMark)
{
    /// <summary>
    /// Examines a column. If it has ambiguous numbers, the decimal mark is taken from its other numbers, or else from
    /// the other numeric columns, or else from the table's separator.
    /// </summary>
    public static LinkAttributeColumn Create(
        CsvTable table,
        int index,
        string unit,
        List<CsvRow> rows,
        IEnumerable<int> attributeColumns
    )
    {
        var rawHeading = table.GetRawHeading(index);
        var headingWithUnit = $"{rawHeading} {unit}";
        var heading = AttributeNames.IsKnown(headingWithUnit) ? headingWithUnit : rawHeading;
        if (!MayHaveThousands(table, index) || !rows.Exists(row => NumberText.IsAmbiguous(row[index])))
        {
            return new LinkAttributeColumn(index, heading, HasAmbiguousNumbers: false, DecimalMark: null);
        }

        var numericColumns = attributeColumns.Where(column => MayHaveThousands(table, column)).ToList();
        var decimalMark = DetectDecimalMark(rows, [index]) ?? DetectDecimalMark(rows, numericColumns);
        if (decimalMark is null && table.HasDecimalPoints)
        {
            decimalMark = '.';
        }

        return new LinkAttributeColumn(index, heading, HasAmbiguousNumbers: true, decimalMark);
    }

    public GraphAttribute Read(CsvRow row, ProblemCollector problems)
    {
        var cell = row[Index];
        if (!HasAmbiguousNumbers)
        {
            return new GraphAttribute(Heading, cell);
        }

        if (DecimalMark is null && NumberText.IsAmbiguous(cell))
        {
            problems.AddError(
                row.Line,
                $"the mark in {Spelling.Quote(cell)} may stand for thousands or decimals, "
                    + "and no other number settles it",
                "Write it without thousands, or with four decimals"
            );
            return new GraphAttribute(Heading, "");
        }

        return new GraphAttribute(Heading, NumberText.Normalize(cell, DecimalMark));
    }

    private static bool MayHaveThousands(CsvTable table, int column) =>
        AttributeNames.GetKey(table.GetRawHeading(column)) is "length" or "cost" or "mtbf" or "mttr";

    private static char? DetectDecimalMark(List<CsvRow> rows, List<int> columns) =>
        NumberText.DetectDecimalMark(rows.SelectMany(row => columns.Select(column => row[column])));
}
