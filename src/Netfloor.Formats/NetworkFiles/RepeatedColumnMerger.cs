using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Reads the attributes of a link table's rows, where several columns may give the same one. A table of optical links
/// often has a block of columns for each direction.
/// </summary>
/// <remarks>
/// Empty cells are ignored. Of the others, all risk groups count and the longest length counts. Any other attribute
/// must be the same in each column, since nothing says which value is right.
/// </remarks>
internal sealed class RepeatedColumnMerger(List<LinkAttributeColumn> columns, ProblemCollector problems)
{
    private readonly ILookup<string, LinkAttributeColumn> _columnsByKey = columns.ToLookup(column =>
        AttributeNames.GetKey(column.Heading)
    );

    // Two columns that disagree usually do so in every row, so only the first such row is reported.
    private readonly HashSet<string> _reportedKeys = [];

    public List<GraphAttribute> ReadAttributes(CsvRow row)
    {
        var attributes = new List<GraphAttribute>(_columnsByKey.Count);
        foreach (var group in _columnsByKey)
        {
            attributes.Add(group.Count() == 1 ? group.First().Read(row, problems) : Merge(group, row));
        }

        return attributes;
    }

    private GraphAttribute Merge(IGrouping<string, LinkAttributeColumn> group, CsvRow row)
    {
        var key = group.Key;
        var values = group
            .Select(column => column.Read(row, problems))
            .Where(cell => !CsvTable.IsBlank(cell.Value))
            .Select(cell => AttributeNames.Translate(cell.Name, cell.Value).Value)
            .Distinct()
            .ToList();
        if (values.Count <= 1)
        {
            return new GraphAttribute(key, values.FirstOrDefault(defaultValue: ""));
        }

        if (key == "risk_groups")
        {
            return new GraphAttribute(key, string.Join(',', values.Select(list => list.Trim('[', ']'))));
        }

        if (_reportedKeys.Add(key))
        {
            ReportDisagreement(key, values, row.Line);
        }

        // An invalid length ranks as the longest, so that it is kept and its error is reported.
        var value = key == "length" ? values.MaxBy(text => Syntax.Length.Parse(text) ?? double.MaxValue)! : values[0];
        return new GraphAttribute(key, value);
    }

    private void ReportDisagreement(string key, List<string> values, int line)
    {
        var description =
            $"two columns both give '{key}', as {Spelling.Quote(values[0])} and {Spelling.Quote(values[1])}";
        if (key == "length")
        {
            problems.AddWarning(line, $"{description}, and in each row the longer counts", "Remove one if it is wrong");
        }
        else
        {
            problems.AddError(line, description, "Remove or rename one");
        }
    }
}
