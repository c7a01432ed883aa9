using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor compare</c>, which tabulates the availability of standard topologies of one size, and
/// optionally of the user's own network.
/// </summary>
internal sealed class CompareCommand(Terminal terminal, TimeProvider time)
{
    private readonly Option<int?> _nodes = CommonOptions.CreateParsed(
        "--nodes",
        "N",
        Syntax.WholeNumber(2, EstimateCommand.MaxNodes),
        "How many nodes each shape has. Default: as many as FILE."
    );
    private readonly Option<double?> _nodeUnavailability = CommonOptions.CreateParsed(
        "--node-availability",
        "P",
        Syntax.Availability,
        "Of every node that has no figure. Default: they never fail."
    );
    private readonly NetworkSourceOptions _source = new(isOptional: true);
    private readonly SolverOptions _solver = new();
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command(
            "compare",
            "Put ring, star, tree, grid and full mesh side by side, and your own network if you give one."
        );
        command.Add(_source.FileArgument);
        command.AddOptions([_nodes, _nodeUnavailability, .. _source.All, .. _solver.Limits, _json]);
        command.SetAction(Run);
        return command;
    }

    private static object ToJson(TopologyFigures topology) =>
        new
        {
            topology.Name,
            topology.Nodes,
            topology.Links,
            MeanPairAvailability = ToAvailabilityRoundedDown(topology.MeanPairUnavailability),
            WorstPairAvailability = ToAvailabilityRoundedDown(topology.WorstPairUnavailability),
            AllTerminalAvailability = ToAvailabilityRoundedDown(topology.AllTerminalUnavailability),
            Exact = topology.IsExact,
            Sampled = topology.IsSampled,
        };

    private static double ToAvailabilityRoundedDown(double unavailability) =>
        new Bounds(0, unavailability).LowerAvailability;

    private static string[] FormatRow(TopologyFigures topology)
    {
        string FormatAvailability(double unavailability) =>
            topology.IsExact ? DisplayFormat.Percent(unavailability) : DisplayFormat.LowerBound(unavailability);

        var precision = topology switch
        {
            { IsSampled: true } => "pairs are a sample",
            { IsExact: true } => "exact",
            _ => "at least",
        };
        return
        [
            topology.Name,
            $"{topology.Nodes}",
            $"{topology.Links}",
            FormatAvailability(topology.MeanPairUnavailability),
            FormatAvailability(topology.WorstPairUnavailability),
            FormatAvailability(topology.AllTerminalUnavailability),
            precision,
        ];
    }

    private void Run(ParseResult parseResult)
    {
        var linkUnavailability = _source.GetLinkUnavailability(parseResult)
            ?? throw new InputException(
                "--link-availability",
                "it is missing",
                "Give the availability of the shapes' links, such as 99.9%"
            );
        var nodeUnavailability = parseResult.GetValue(_nodeUnavailability);
        var hasOwnNetwork = parseResult.GetValue(_source.FileArgument) is not null;
        var ownNetwork = hasOwnNetwork ? _source.Read(parseResult, terminal, time, nodeUnavailability) : null;
        var nodeCount = ReadNodeCount(parseResult, ownNetwork);

        var comparison = new TopologyComparison(_solver.Read(parseResult), _solver.HasTolerance(parseResult), time);
        var topologies = comparison
            .MeasureStandardTopologies(nodeCount, linkUnavailability, nodeUnavailability ?? 0)
            .ToList();
        if (ownNetwork is not null)
        {
            topologies.Add(comparison.Measure(Path.GetFileName(ownNetwork.Name), ownNetwork.Model.Figures));
        }

        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(new { Shapes = topologies.Select(ToJson) });
            return;
        }

        terminal.WriteTable(
            ["Shape", "Nodes", "Links", "Mean pair", "Worst pair", "All nodes", ""],
            topologies.Select(FormatRow)
        );
    }

    private int ReadNodeCount(ParseResult parseResult, LoadedNetwork? ownNetwork)
    {
        var ownNodeCount = ownNetwork?.Model.Network.Nodes.Count;
        var nodeCount = parseResult.GetValue(_nodes) ?? ownNodeCount;
        if (ownNodeCount < 2 || nodeCount is null || nodeCount > EstimateCommand.MaxNodes)
        {
            throw new InputException(
                _nodes.Name,
                $"shapes need from 2 to {EstimateCommand.MaxNodes} nodes",
                "Give their number, or a network of that size"
            );
        }

        return nodeCount.Value;
    }
}
