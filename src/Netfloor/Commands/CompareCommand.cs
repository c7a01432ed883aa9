using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class CompareCommand
{
    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var nodes = CommonOptions.Parsed(
            "--nodes",
            "N",
            Syntax.WholeNumber(2, EstimateCommand.MaxNodes),
            "How many nodes each shape has. Default: as many as FILE."
        );
        var nodeDown = CommonOptions.Parsed(
            "--node-availability",
            "P",
            Syntax.Availability,
            "Of every node that has no figure. Default: they never fail."
        );
        var source = new NetworkSourceOptions(isOptional: true);
        var solving = new SolverOptions();
        var json = CommonOptions.Json();
        var command = new Command(
            "compare",
            "Put ring, star, tree, grid and full mesh side by side, and your own network if you give one."
        )
        {
            source.FileArgument,
        }.WithOptions([nodes, nodeDown, .. source.All, .. solving.Limits, json]);
        command.SetAction(given =>
        {
            var linkDown = source.GetLinkUnavailability(given)
                ?? throw new InputException(
                    "--link-availability",
                    "it is missing",
                    "Give the availability of the shapes' links, such as 99.9%"
                );
            var own = given.GetValue(source.FileArgument) is null
                ? null
                : source.Read(given, terminal, time, given.GetValue(nodeDown));
            if (
                own?.Model.Network.Nodes.Count < 2
                || (given.GetValue(nodes) ?? own?.Model.Network.Nodes.Count)
                    is not (<= EstimateCommand.MaxNodes and var count)
            )
            {
                throw new InputException(
                    nodes.Name,
                    $"shapes need from 2 to {EstimateCommand.MaxNodes} nodes",
                    "Give their number, or a network of that size"
                );
            }

            var comparison = new TopologyComparison(solving.Read(given), solving.HasTolerance(given), time);
            List<TopologyFigures> rows =
            [
                .. comparison.MeasureStandardTopologies(count, linkDown, given.GetValue(nodeDown) ?? 0),
                .. own is null ? [] : new[] { comparison.Measure(Path.GetFileName(own.Name), own.Model.Figures) },
            ];
            if (given.GetValue(json))
            {
                terminal.WriteJson(new { Shapes = rows.Select(Describe) });
                return;
            }

            terminal.WriteTable(
                ["Shape", "Nodes", "Links", "Mean pair", "Worst pair", "All nodes", ""],
                rows.Select(row =>
                    (string[])
                        [
                            row.Name,
                            $"{row.Nodes}",
                            $"{row.Links}",
                            .. new[]
                            {
                                row.MeanPairUnavailability,
                                row.WorstPairUnavailability,
                                row.AllTerminalUnavailability,
                            }.Select(down =>
                                row.IsExact ? DisplayFormat.Percent(down) : DisplayFormat.LowerBound(down)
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

    private static object Describe(TopologyFigures row) =>
        new
        {
            row.Name,
            row.Nodes,
            row.Links,
            MeanPairAvailability = new Bounds(0, row.MeanPairUnavailability).LowerAvailability,
            WorstPairAvailability = new Bounds(0, row.WorstPairUnavailability).LowerAvailability,
            AllTerminalAvailability = new Bounds(0, row.AllTerminalUnavailability).LowerAvailability,
            Exact = row.IsExact,
            Sampled = row.IsSampled,
        };
}
