using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;
using Netfloor.Web.Drawing;

namespace Netfloor.Commands;

internal static class DrawCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command("draw", "Draw the network, with the weakest cut of its worst pair marked.");
        var options = new StudyOptions(command);
        var output = new Option<string>("--output", "-o")
        {
            Description = "A file that ends in .svg, .dot or .gv, which is replaced. Default: standard output.",
            HelpName = "FILE",
        };
        var isDot = Options.Value(
            "--format",
            "svg|dot",
            Syntax.OneOf(("svg", false), ("dot", true)),
            "Default: by the file's name, or else svg."
        );
        command
            .With([output, isDot])
            .SetAction(given =>
            {
                var path = given.GetValue(output);
                var extension = Path.GetExtension(path)?.ToLowerInvariant();
                path =
                    path is null ? null
                    : extension is not (".svg" or ".dot" or ".gv")
                        ? throw new InputException(
                            path,
                            "netfloor draws only SVG and DOT",
                            "End the name in .svg, .dot or .gv"
                        )
                    : File.Exists(path) ? path
                    : NewFile.Check(path);
                var sketch = DrawingOf(options.Read(given, terminal, time, needsPairs: false), time);
                using var file = path is null ? null : new StreamWriter(path);
                (file ?? terminal.Output).Write(
                    given.GetValue(isDot) ?? extension is ".dot" or ".gv" ? Dot.Of(sketch) : Svg.Of(sketch)
                );
            });
        return command;
    }

    private static NetworkDrawing DrawingOf(Study study, TimeProvider time)
    {
        if (study.Pairs.Count == 0)
        {
            return new NetworkDrawing(
                study.Figures,
                [
                    $"{Readable.Count(study.Network.Nodes.Count, "node")}, {Readable.Count(study.Network.Links.Count, "link")}",
                ],
                [],
                []
            );
        }

        // Those that miss their target come first.
        var (pair, result) = study
            .Pairs.Zip(study.Scenarios(time).Solve())
            .MaxBy(entry =>
                (entry.First.IsBelowTarget(entry.Second.Unavailability) == true, entry.Second.Unavailability.Max)
            );
        using var budget = new Budget(study.Settings.Budget, time, CancellationToken.None);
        var cut = new PairExplainer(study.Network, pair).Cuts(study.Figures, new Listing(1), budget.Token).Sets
            is [var weakest, ..]
            ? weakest
            : null;
        string[] caption =
        [
            $"{pair.Name}: at least {Readable.LowerBound(result.Unavailability.Max)}{(pair.TargetUnavailability is null ? "" : $", target {Readable.Target(pair.TargetUnavailability)}")}",
            cut switch
            {
                null => "No cut was found",
                { Components: [] } => "Disconnected",
                _ => $"Weakest cut: {Readable.Set(cut.Components)}, down {Readable.Downtime(cut.Probability)} a year",
            },
        ];
        return new NetworkDrawing(study.Figures, caption, [.. pair.Ends], [.. cut?.Components ?? []]);
    }
}
