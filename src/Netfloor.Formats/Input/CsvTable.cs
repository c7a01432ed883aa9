using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Netfloor.Formats.Input;

/// <summary>
/// Reads CSV as people save it: with any usual separator, headings in any letter case, title rows above the header, and
/// empty rows anywhere.
/// </summary>
internal sealed partial class CsvTable
{
    private const int MaxTitleRows = 50;
    private const int MaxCellLength = 100_000;
    private const int MaxLineLength = 10 * MaxCellLength;
    private const int MaxColumns = 20_000;
    private const int HeaderSearchLength = 200_000;

    // No placeholder that IsBlank accepts is longer than "unknown".
    private const int MaxPlaceholderLength = 7;

    private static readonly string[] Separators = [",", ";", "\t", "|"];

    private static readonly HashSet<string> BlankPlaceholders =
    [
        "",
        "-",
        "--",
        "–",
        "—",
        "?",
        "n/a",
        "#n/a",
        "#na!",
        "na",
        "n.a.",
        "nan",
        "null",
        "none",
        "tbd",
        "unknown",
    ];

    private readonly string _separator;
    private readonly ProblemCollector _problems;
    private readonly string[] _rawHeadings;

    private CsvTable(string text, string separator, CsvRow header, ProblemCollector problems)
    {
        Text = text;
        _separator = separator;
        _problems = problems;
        _rawHeadings = header.Cells;
        HeaderLine = header.Line;
        Headings = Array.ConvertAll(header.Cells, NormalizeHeading);
    }

    public int HeaderLine { get; }

    /// <summary>
    /// Gets whether the decimal mark is known to be a point. Commas separate cells only in locales that use the point,
    /// while any other separator says nothing about the decimal mark.
    /// </summary>
    public bool HasDecimalPoints => _separator == ",";

    /// <summary>Gets the whole text, including any title rows.</summary>
    public string Text { get; }

    /// <summary>Gets the headings in lower case, with underscores between words.</summary>
    public string[] Headings { get; }

    /// <summary>
    /// Gets the rows below the header, parsing the text again on each enumeration. Empty rows are skipped, and so is
    /// the header where a page break repeats it.
    /// </summary>
    public IEnumerable<CsvRow> Rows
    {
        get
        {
            foreach (var row in ParseRows(Text, _separator, _problems))
            {
                if (row.Line <= HeaderLine || row.Cells.AsSpan().SequenceEqual(_rawHeadings))
                {
                    continue;
                }

                if (HasExcessCells(row))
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

    public static string NormalizeHeading(string cell)
    {
        var lowerCase = NumberText.ToHalfWidth(cell).ToLowerInvariant();
        return NonAlphanumericRegex().Replace(lowerCase, "_").Trim('_');
    }

    /// <summary>Returns whether a cell is empty or holds a placeholder for no value, such as "n/a".</summary>
    public static bool IsBlank(string cell) =>
        cell.Length <= MaxPlaceholderLength && BlankPlaceholders.Contains(cell.ToLowerInvariant());

    /// <summary>
    /// Tries each of the first rows as the header, with each separator, and returns the table with the earliest header
    /// that <paramref name="isHeader"/> accepts. Returns null if it accepts none.
    /// </summary>
    public static CsvTable? Find(string text, ProblemCollector problems, Func<CsvTable, bool> isHeader)
    {
        var searchedText = text.Length > HeaderSearchLength ? text[..HeaderSearchLength] : text;
        var candidates =
            from separator in Separators
            from row in ParseRows(searchedText, separator, problems: null).Take(MaxTitleRows)
            where row.Cells.Length <= MaxColumns
            select new CsvTable(text, separator, row, problems);
        return candidates.Where(isHeader).MinBy(table => table.HeaderLine);
    }

    /// <summary>Returns the column under the first of these normalized headings that the table has, or -1.</summary>
    public int FindColumn(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            var column = Array.IndexOf(Headings, name);
            if (column >= 0)
            {
                return column;
            }
        }

        return -1;
    }

    /// <summary>Returns a heading as it is written in the file.</summary>
    public string GetRawHeading(int column) => _rawHeadings[column];

    /// <exception cref="InputException">A later column has the same heading as one of these.</exception>
    public void RequireUniqueHeadings(params int[] columns)
    {
        foreach (var column in columns)
        {
            if (column >= 0 && Array.LastIndexOf(Headings, Headings[column]) != column)
            {
                throw _problems.Fatal(
                    HeaderLine,
                    $"there are two columns named {Spelling.Quote(_rawHeadings[column])}",
                    "Remove or rename one"
                );
            }
        }
    }

    private bool HasExcessCells(CsvRow row)
    {
        if (row.Cells.Length <= Headings.Length)
        {
            return false;
        }

        var lastNamedColumn = Array.FindLastIndex(Headings, heading => heading.Length > 0);
        return row.Cells.Skip(lastNamedColumn + 1).Any(cell => cell.Length > 0);
    }

    /// <summary>
    /// Parses the rows that are not empty. Without <paramref name="problems"/>, as in the search for the header, bad
    /// input ends the rows silently.
    /// </summary>
    private static IEnumerable<CsvRow> ParseRows(string text, string separator, ProblemCollector? problems)
    {
        if (problems is not null && FindOverlongLine(text) is { } overlongLine)
        {
            throw problems.Fatal(
                overlongLine,
                $"this line has over {MaxLineLength:N0} characters",
                "Check that the file is a table"
            );
        }

        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        var line = 1;
        while (parser.Read())
        {
            var rawCells = parser.Record ?? [];

            // A quote that is never closed would silently swallow the rows after it.
            var hasUnclosedQuote = parser.RawRow > line && parser.RawRecord.AsSpan().Count('"') % 2 == 1;
            if (hasUnclosedQuote || Array.Exists(rawCells, cell => cell.Length > MaxCellLength))
            {
                problems?.AddError(
                    line,
                    $"a cell here has no end, or over {MaxCellLength:N0} characters",
                    "Look for a quote that is not closed"
                );
                yield break;
            }

            var cells = Array.ConvertAll(rawCells, CleanCell);
            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return new CsvRow(line, cells);
            }

            line = parser.RawRow + 1;
        }
    }

    private static int? FindOverlongLine(string text)
    {
        var line = 1;
        foreach (var range in text.AsSpan().Split('\n'))
        {
            if (range.End.Value - range.Start.Value > MaxLineLength)
            {
                return line;
            }

            line++;
        }

        return null;
    }

    /// <summary>Removes terminal colours, invisible characters and a spreadsheet's escaping from a cell.</summary>
    private static string CleanCell(string cell)
    {
        var withoutColors = cell.Contains('\u001b') ? AnsiColorRegex().Replace(cell, "") : cell;
        var withPlainSpaces = withoutColors.Replace('\u00A0', ' ').Replace('\u202F', ' ');
        var trimmed = withPlainSpaces.Trim().Trim('\u200B', '\uFEFF');

        // A leading apostrophe, or ="...", keeps a spreadsheet from reading the cell as a formula or a number.
        return trimmed switch
        {
            ['\'', '=' or '+' or '-' or '@', ..] => trimmed[1..],
            ['=', '"', .., '"'] => trimmed[2..^1],
            _ => trimmed,
        };
    }

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex NonAlphanumericRegex();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex AnsiColorRegex();
}
