using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var nodes = Options.Value(
            "--nodes",
            "N",
            Syntax.Whole(2, EstimateCommand.MostNodes),
            "How many nodes each shape has. Default: as many as FILE."
        );
        var nodeDown = Options.Value(
            "--node-availability",
            "P",
            Syntax.Availability,
            "Of every node that has no figure. Default: they never fail."
        );
        var source = new SourceOptions(isOptional: true);
        var solving = new SolvingOptions();
        var json = Options.Json();
        var command = new Command(
            "compare",
            "Put ring, star, tree, grid and full mesh side by side, and your own network if you give one."
        )
        {
            source.File,
        }.With([nodes, nodeDown, .. source.All, .. solving.Effort, json]);
        command.SetAction(given =>
        {
            var linkDown = source.LinkDown(given)
                ?? throw new InputException(
                    "--link-availability",
                    "it is missing",
                    "Give the availability of the shapes' links, such as 99.9%"
                );
            var own = given.GetValue(source.File) is null
                ? null
                : source.Read(given, terminal, time, given.GetValue(nodeDown));
            if (
                own?.Model.Network.Nodes.Count < 2
                || (given.GetValue(nodes) ?? own?.Model.Network.Nodes.Count)
                    is not (<= EstimateCommand.MostNodes and var count)
            )
            {
                throw new InputException(
                    nodes.Name,
                    $"shapes need from 2 to {EstimateCommand.MostNodes} nodes",
                    "Give their number, or a network of that size"
                );
            }

            var comparison = new Comparison(solving.Read(given), solving.HasTolerance(given), time);
            List<ShapeFigures> rows =
            [
                .. comparison.Shapes(count, linkDown, given.GetValue(nodeDown) ?? 0),
                .. own is null ? [] : new[] { comparison.Measure(Path.GetFileName(own.Name), own.Model.Figures) },
            ];
            if (given.GetValue(json))
            {
                terminal.Json(new { Shapes = rows.Select(Describe) });
                return;
            }

            terminal.Table(
                ["Shape", "Nodes", "Links", "Mean pair", "Worst pair", "All nodes", ""],
                rows.Select(row =>
                    (string[])
                        [
                            row.Name,
                            $"{row.Nodes}",
                            $"{row.Links}",
                            .. new[] { row.MeanPair, row.WorstPair, row.AllNodes }.Select(down =>
                                row.IsExact ? Readable.Percent(down) : Readable.LowerBound(down)
                            ),
                            row.IsSampled ? "pairs are a sample"
                            : row.IsExact ? "exact"
                            : "at least",
                        ]
                )
            );
        });
        return command;
    }

    private static object Describe(ShapeFigures row) =>
        new
        {
            row.Name,
            row.Nodes,
            row.Links,
            MeanPairAvailability = new Bounds(0, row.MeanPair).LowerAvailability,
            WorstPairAvailability = new Bounds(0, row.WorstPair).LowerAvailability,
            AllTerminalAvailability = new Bounds(0, row.AllNodes).LowerAvailability,
            Exact = row.IsExact,
            Sampled = row.IsSampled,
        };
}
