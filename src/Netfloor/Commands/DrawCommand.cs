using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Output;
using Netfloor.Web.Drawing;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor draw</c>, which renders the network as SVG or Graphviz DOT, and highlights the worst pair and
/// that pair's most probable minimal cut.
/// </summary>
internal sealed class DrawCommand(Terminal terminal, TimeProvider time)
{
    private readonly AnalysisInputOptions _input = new();
    private readonly Option<string> _output = new("--output", "-o")
    {
        Description = "A file that ends in .svg, .dot or .gv, which is replaced. Default: standard output.",
        HelpName = "FILE",
    };
    private readonly Option<DrawingFormat?> _format = CommonOptions.CreateParsed(
        "--format",
        "svg|dot",
        Syntax.OneOf(("svg", DrawingFormat.Svg), ("dot", DrawingFormat.Dot)),
        "Default: by the file's name, or else svg."
    );

    private enum DrawingFormat
    {
        Svg,
        Dot,
    }

    public Command Create()
    {
        var command = new Command("draw", "Draw the network, with the weakest cut of its worst pair marked.");
        _input.AddTo(command);
        command.AddOptions([_output, _format]);
        command.SetAction(Run);
        return command;
    }

    private static DrawingFormat GetFormatFromExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".svg" => DrawingFormat.Svg,
            ".dot" or ".gv" => DrawingFormat.Dot,
            _ => throw new InputException(path, "netfloor draws only SVG and DOT", "End the name in .svg, .dot or .gv"),
        };

    private static string FormatPairCaption(Pair pair, PairResult result)
    {
        var caption = $"{pair.Name}: at least {DisplayFormat.LowerBound(result.Unavailability.Max)}";
        return pair.TargetUnavailability is null
            ? caption
            : $"{caption}, target {DisplayFormat.Target(pair.TargetUnavailability)}";
    }

    private void Run(ParseResult parseResult)
    {
        var path = parseResult.GetValue(_output);
        var defaultFormat = path is null ? DrawingFormat.Svg : GetFormatFromExtension(path);
        if (path is not null && !File.Exists(path))
        {
            path = NewFile.Validate(path);
        }

        var drawing = CreateDrawing(_input.Read(parseResult, terminal, time, requiresPairs: false));
        var format = parseResult.GetValue(_format) ?? defaultFormat;
        using var file = path is null ? null : new StreamWriter(path);
        var writer = file ?? terminal.Output;
        writer.Write(format == DrawingFormat.Dot ? DotRenderer.Render(drawing) : SvgRenderer.Render(drawing));
    }

    private NetworkDrawing CreateDrawing(AnalysisInput input)
    {
        if (input.Pairs.Count == 0)
        {
            var nodes = DisplayFormat.Count(input.Network.Nodes.Count, "node");
            var links = DisplayFormat.Count(input.Network.Links.Count, "link");
            return new NetworkDrawing(input.CentralFigures, [$"{nodes}, {links}"], [], []);
        }

        var (pair, result) = FindWorstPair(input);
        using var budget = new TimeBudget(input.Settings.Budget, time, CancellationToken.None);
        var cuts = new PairExplainer(input.Network, pair).Cuts(
            input.CentralFigures,
            new Listing(Limit: 1),
            budget.Token
        );
        var weakestCut = cuts.Sets.Count > 0 ? cuts.Sets[0] : null;
        var cutCaption = weakestCut switch
        {
            null => "No cut was found",
            { Components: [] } => "Disconnected",
            _ => $"Weakest cut: {DisplayFormat.ComponentList(weakestCut.Components)}, "
                + $"down {DisplayFormat.Downtime(weakestCut.Probability)} a year",
        };
        return new NetworkDrawing(
            input.CentralFigures,
            [FormatPairCaption(pair, result), cutCaption],
            [.. pair.Ends],
            [.. weakestCut?.Components ?? []]
        );
    }

    /// <summary>Finds the least available of the pairs that are under target, or of all pairs if none is.</summary>
    private (Pair Pair, PairResult Result) FindWorstPair(AnalysisInput input)
    {
        IEnumerable<(Pair Pair, PairResult Result)> solved = input.Pairs.Zip(
            input.CreateScenarioSolver(time).SolveAllPairs()
        );
        return solved.MaxBy(entry =>
            (entry.Pair.IsBelowTarget(entry.Result.Unavailability) == true, entry.Result.Unavailability.Max)
        );
    }
}
