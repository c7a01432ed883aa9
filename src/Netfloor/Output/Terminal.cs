using System.Text.Json;
using Spectre.Console;

namespace Netfloor.Output;

/// <summary>Where a command speaks: results on one stream, logs and progress on the other.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    // Wide enough that a table sent to a file or a pipe keeps each row on one line.
    private const int UnlimitedWidth = 100_000;

    public TextWriter Output => output;

    public TextWriter Error => error;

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

    /// <summary>Prints a table. Cells are plain text, never markup.</summary>
    public void WriteTable(IReadOnlyList<string> headings, IEnumerable<IReadOnlyList<string>> rows)
    {
        var onScreen = !Console.IsOutputRedirected && output == Console.Out;
        var table = new Table().Border(TableBorder.None);
        foreach (var heading in headings)
        {
            table.AddColumn(new TableColumn(new Text(heading, new Style(decoration: Decoration.Bold))).PadRight(2));
        }

        foreach (var row in rows)
        {
            table.AddRow(row.Select(cell => new Text(TextSanitizer.Sanitize(cell))));
        }

        using var drawn = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(drawn),
                Ansi = onScreen ? AnsiSupport.Detect : AnsiSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = onScreen && Console.WindowWidth > 20 ? Console.WindowWidth : UnlimitedWidth;
        console.Write(table);
        foreach (var line in drawn.ToString().TrimEnd().Split('\n'))
        {
            output.WriteLine(line.TrimEnd());
        }
    }
}
