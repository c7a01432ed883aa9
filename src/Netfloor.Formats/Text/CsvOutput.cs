using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Netfloor.Formats.Text;

internal static class CsvOutput
{
    /// <summary>A cell that a spreadsheet would run as a formula gets an apostrophe before it.</summary>
    public static void Write(TextWriter output, IEnumerable<string> headings, IEnumerable<IEnumerable<object?>> rows)
    {
        using var csv = new CsvWriter(
            output,
            new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                NewLine = "\n",
                InjectionOptions = InjectionOptions.Escape,
            },
            leaveOpen: true
        );
        foreach (var row in rows.Prepend(headings))
        {
            foreach (var cell in row)
            {
                csv.WriteField(
                    cell switch
                    {
                        bool flag => flag ? "true" : "false",
                        DateTimeOffset time => DisplayFormat.Time(time),
                        _ => TextSanitizer.Sanitize(Convert.ToString(cell, CultureInfo.InvariantCulture) ?? ""),
                    }
                );
            }

            csv.NextRecord();
        }
    }
}
