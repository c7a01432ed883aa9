using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Netfloor.Formats.Text;

/// <summary>Writes tables as CSV.</summary>
internal static class CsvOutput
{
    /// <summary>
    /// Writes a header row and then the rows. A cell that a spreadsheet would run as a formula gets a leading
    /// apostrophe.
    /// </summary>
    public static void Write(TextWriter output, IEnumerable<string> headings, IEnumerable<IEnumerable<object?>> rows)
    {
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",
            InjectionOptions = InjectionOptions.Escape,
        };
        using var csv = new CsvWriter(output, configuration, leaveOpen: true);
        foreach (var row in rows.Prepend(headings))
        {
            foreach (var cell in row)
            {
                csv.WriteField(FormatCell(cell));
            }

            csv.NextRecord();
        }
    }

    private static string FormatCell(object? cell) =>
        cell switch
        {
            bool flag => flag ? "true" : "false",
            DateTimeOffset time => DisplayFormat.Time(time),
            _ => TextSanitizer.Sanitize(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""),
        };
}
