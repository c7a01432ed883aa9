using System.Text.Json;
using Spectre.Console;

namespace Netfloor.Output;

/// <summary>Writes a command's results to one stream, and its warnings, errors and progress to another.</summary>
/// <remarks>
/// Lines and table cells are sanitized, since names come from devices and files and may hold control characters.
/// </remarks>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    // This is wide enough that a table sent to a file or a pipe keeps each row on one line.
    private const int UnlimitedWidth = 100_000;

    // A table is not wrapped to fit a window that is narrower than this.
    private const int MinWindowWidth = 21;
    private const int ColumnGap = 2;

    public TextWriter Output => output;

    public TextWriter Error => error;

    /// <summary>Whether the error stream is an interactive console, on which a progress line can be redrawn.</summary>
    public bool ShowsProgress => error == Console.Error && !Console.IsErrorRedirected;

    public void WriteLine(string text = "") => output.WriteLine(TextSanitizer.Sanitize(text));

    public void WriteErrorLine(string text) => error.WriteLine(TextSanitizer.Sanitize(text));

    public void WriteWarnings(IEnumerable<InputProblem> warnings)
    {
        foreach (var warning in warnings)
        {
            WriteErrorLine($"warning: {warning}");
        }
    }

    public void WriteJson<T>(T value) => output.WriteLine(JsonSerializer.Serialize(value, JsonConventions.Indented));

    /// <summary>Prints a table without borders. Cells are plain text, and are never read as markup.</summary>
    public void WriteTable(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        var table = new Table().Border(TableBorder.None);
        foreach (var heading in headings)
        {
            var boldHeading = new Text(heading, new Style(decoration: Decoration.Bold));
            table.AddColumn(new TableColumn(boldHeading).PadRight(ColumnGap));
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(TextSanitizer.Sanitize(cell))));
        }

        // The table goes through a string so that the padding at the end of each line can be removed.
        foreach (var line in Render(table).TrimEnd().Split('\n'))
        {
            output.WriteLine(line.TrimEnd());
        }
    }

    private string Render(Table table)
    {
        var isInteractive = !Console.IsOutputRedirected && output == Console.Out;
        using var buffer = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(buffer),
                Ansi = isInteractive ? AnsiSupport.Detect : AnsiSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        var fitsToWindow = isInteractive && Console.WindowWidth >= MinWindowWidth;
        console.Profile.Width = fitsToWindow ? Console.WindowWidth : UnlimitedWidth;
        console.Write(table);
        return buffer.ToString();
    }
}
