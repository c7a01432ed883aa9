using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Netfloor.Formats.Input;

/// <summary>A table as people save it: any usual separator, headings in any letter case, and title and empty rows around it.</summary>
internal sealed partial class CsvTable
{
    private const int MostTitleRows = 50;
    private const int MostCellLength = 100_000;
    private const int MostColumns = 20_000;
    private const int HeaderWithin = 200_000;
    private static readonly string[] Separators = [",", ";", "\t", "|"];

    private readonly string _text;
    private readonly string _separator;
    private readonly ProblemCollector _problems;
    private readonly string[] _written;

    private CsvTable(string text, string separator, CsvRow header, ProblemCollector problems)
    {
        _text = text;
        _separator = separator;
        _problems = problems;
        _written = header.Cells;
        HeaderLine = header.Line;
        Headings = Array.ConvertAll(header.Cells, NormalizeHeading);
    }

    public int HeaderLine { get; }

    /// <summary>Commas separate cells only where the point is the decimal mark. Any other separator leaves that open.</summary>
    public bool HasDecimalPoints => _separator == ",";

    public string Text => _text;

    /// <summary>In lower case, with _ between words.</summary>
    public string[] Headings { get; }

    /// <summary>Read anew each time. Empty rows, and the header where a page break repeats it, are left out.</summary>
    public IEnumerable<CsvRow> Rows
    {
        get
        {
            foreach (
                var row in Parse(_text, _separator, _problems)
                    .Where(row => row.Line > HeaderLine && !row.Cells.AsSpan().SequenceEqual(_written))
            )
            {
                if (
                    row.Cells.Skip(Array.FindLastIndex(Headings, heading => heading.Length > 0) + 1)
                        .Any(cell => cell.Length > 0)
                    && row.Cells.Length > Headings.Length
                )
                {
                    _problems.AddError(
                        row.Line,
                        "this row has more cells than the header",
                        $"Put quotes around a value with '{_separator}' in it"
                    );
                    continue;
                }

                yield return row;
            }
        }
    }

    public static string NormalizeHeading(string cell) =>
        NotAWord().Replace(NumberText.ToHalfWidth(cell).ToLowerInvariant(), "_").Trim('_');

    /// <summary>A cell that stands for no value.</summary>
    public static bool IsBlank(string cell) =>
        cell.Length <= 7
        && cell.ToLowerInvariant()
            is ""
                or "-"
                or "--"
                or "–"
                or "—"
                or "?"
                or "n/a"
                or "#n/a"
                or "#na!"
                or "na"
                or "n.a."
                or "nan"
                or "null"
                or "none"
                or "tbd"
                or "unknown";

    /// <summary>Null if none of the first rows is such a header.</summary>
    public static CsvTable? Find(string text, ProblemCollector problems, Func<CsvTable, bool> isHeader) =>
        (
            from separator in Separators
            from row in Parse(text.Length > HeaderWithin ? text[..HeaderWithin] : text, separator, problems: null)
                .Take(MostTitleRows)
            where row.Cells.Length <= MostColumns
            let table = new CsvTable(text, separator, row, problems)
            where isHeader(table)
            orderby row.Line
            select table
        ).FirstOrDefault();

    /// <summary>The column under the first of these headings that the table has, or -1.</summary>
    public int FindColumn(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (Array.IndexOf(Headings, name) is >= 0 and var column)
            {
                return column;
            }
        }

        return -1;
    }

    /// <summary>The heading as the file has it.</summary>
    public string GetRawHeading(int column) => _written[column];

    /// <summary>Refuses a table in which one of these columns could be either of two.</summary>
    public void RequireUniqueHeadings(params int[] columns)
    {
        foreach (
            var column in columns.Where(column =>
                column >= 0 && Array.LastIndexOf(Headings, Headings[column]) != column
            )
        )
        {
            throw _problems.Fatal(
                HeaderLine,
                $"there are two columns named {Spelling.Quote(_written[column])}",
                "Remove or rename one"
            );
        }
    }

    private static IEnumerable<CsvRow> Parse(string text, string separator, ProblemCollector? problems)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],
        };
        if (problems is not null && TooLong(text) is > 0 and var number)
        {
            throw problems.Fatal(
                number,
                $"this line has over {10 * MostCellLength:N0} characters",
                "Check that the file is a table"
            );
        }

        using var parser = new CsvParser(new StringReader(text), settings);
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            // A quote that is never closed would swallow the rows after it in silence.
            if (
                (parser.RawRow > line && parser.RawRecord.AsSpan().Count('"') % 2 == 1)
                || (parser.Record is { } all && Array.Exists(all, cell => cell.Length > MostCellLength))
            )
            {
                problems?.AddError(
                    line,
                    $"a cell here has no end, or over {MostCellLength:N0} characters",
                    "Look for a quote that is not closed"
                );
                yield break;
            }

            if (
                Array.ConvertAll(parser.Record ?? [], Clean) is var cells
                && Array.Exists(cells, cell => cell.Length > 0)
            )
            {
                yield return new CsvRow(line, cells);
            }
        }
    }

    private static int TooLong(string text)
    {
        for (var (start, number) = (0, 1); start < text.Length; number++)
        {
            var end = text.IndexOf('\n', start) is >= 0 and var at ? at : text.Length;
            if (end - start > 10 * MostCellLength)
            {
                return number;
            }

            start = end + 1;
        }

        return 0;
    }

    // A leading apostrophe, or ="...", is how a cell is kept from becoming a formula or a number.
    private static string Clean(string cell) =>
        (cell.Contains('\u001b') ? Colour().Replace(cell, "") : cell)
            .Replace('\u00A0', ' ')
            .Replace('\u202F', ' ')
            .Trim()
            .Trim('\u200B', '\uFEFF') switch
        {
            ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..],
            ['=', '"', .., '"'] formula => formula[2..^1],
            var plain => plain,
        };

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NotAWord();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();
}

internal readonly partial record struct CsvRow(int Line, string[] Cells)
{
    /// <summary>It starts as a spreadsheet's sum does. That alone does not make it one.</summary>
    public bool LooksLikeTotal => Total().IsMatch(Array.Find(Cells, cell => cell.Length > 0) ?? "");

    /// <summary>It has only units or formats, as the row under a header may.</summary>
    public bool LooksLikeUnits => Array.TrueForAll(Cells, cell => CsvTable.IsBlank(cell) || Unit().IsMatch(cell));

    /// <summary>Empty for a column that the table or the row lacks.</summary>
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    [GeneratedRegex(@"^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|average|mean|count)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(
        @"^[(\[]?(%|\p{Sc}|#|percent|ratio|km|m|mi|miles|ft|ms|s|sec|seconds|min|minutes|h|hrs?|hours|d|days|y|years|eur|usd|gbp|[mg]bi?t?(ps|/s)|db|utc|text|name|date|time|yes/no|true/false|[dmy]{2,4}[-./][dmyhs:./ T-]+)[)\]]?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Unit();
}
