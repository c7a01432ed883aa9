using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;
using Netfloor.Web.Drawing;

namespace Netfloor.Commands;

internal static class DrawCommand
{
    private enum DrawingFormat
    {
        Svg,
        Dot,
    }

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var command = new Command("draw", "Draw the network, with the weakest cut of its worst pair marked.");
        var options = new AnalysisInputOptions(command);
        var output = new Option<string>("--output", "-o")
        {
            Description = "A file that ends in .svg, .dot or .gv, which is replaced. Default: standard output.",
            HelpName = "FILE",
        };
        var format = CommonOptions.Parsed(
            "--format",
            "svg|dot",
            Syntax.OneOf(("svg", DrawingFormat.Svg), ("dot", DrawingFormat.Dot)),
            "Default: by the file's name, or else svg."
        );
        command
            .WithOptions([output, format])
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
                    : NewFile.Validate(path);
                var sketch = DrawingOf(options.Read(given, terminal, time, needsPairs: false), time);
                using var file = path is null ? null : new StreamWriter(path);
                var defaultFormat = extension is ".dot" or ".gv" ? DrawingFormat.Dot : DrawingFormat.Svg;
                var isDot = (given.GetValue(format) ?? defaultFormat) == DrawingFormat.Dot;
                (file ?? terminal.Output).Write(isDot ? DotRenderer.Render(sketch) : SvgRenderer.Render(sketch));
            });
        return command;
    }

    private static NetworkDrawing DrawingOf(AnalysisInput study, TimeProvider time)
    {
        if (study.Pairs.Count == 0)
        {
            return new NetworkDrawing(
                study.CentralFigures,
                [
                    $"{DisplayFormat.Count(study.Network.Nodes.Count, "node")}, {DisplayFormat.Count(study.Network.Links.Count, "link")}",
                ],
                [],
                []
            );
        }

        // Those that miss their target come first.
        var (pair, result) = study
            .Pairs.Zip(study.CreateScenarios(time).SolveAllPairs())
            .MaxBy(entry =>
                (entry.First.IsBelowTarget(entry.Second.Unavailability) == true, entry.Second.Unavailability.Max)
            );
        using var budget = new TimeBudget(study.Settings.Budget, time, CancellationToken.None);
        var cut = new PairExplainer(study.Network, pair).Cuts(study.CentralFigures, new Listing(1), budget.Token).Sets
            is [var weakest, ..]
            ? weakest
            : null;
        string[] caption =
        [
            $"{pair.Name}: at least {DisplayFormat.LowerBound(result.Unavailability.Max)}{(pair.TargetUnavailability is null ? "" : $", target {DisplayFormat.Target(pair.TargetUnavailability)}")}",
            cut switch
            {
                null => "No cut was found",
                { Components: [] } => "Disconnected",
                _ =>
                    $"Weakest cut: {DisplayFormat.ComponentList(cut.Components)}, down {DisplayFormat.Downtime(cut.Probability)} a year",
            },
        ];
        return new NetworkDrawing(study.CentralFigures, caption, [.. pair.Ends], [.. cut?.Components ?? []]);
    }
}
