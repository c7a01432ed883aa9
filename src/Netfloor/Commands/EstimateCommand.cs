using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor estimate</c>, which estimates the availability of a typical random network from its numbers
/// of nodes and links alone, or finds the fewest links that reach a target.
/// </summary>
internal sealed class EstimateCommand(Terminal terminal, TimeProvider time)
{
    public const int MaxNodes = 1000;

    private readonly Option<int?> _nodes = CommonOptions.CreateParsed(
        "--nodes",
        "N",
        Syntax.WholeNumber(2, MaxNodes),
        "How many nodes.",
        isRequired: true
    );
    private readonly Option<int?> _links = CommonOptions.CreateParsed(
        "--links",
        "L",
        Syntax.WholeNumber(0, RandomNetwork.MostLinks(MaxNodes)),
        "How many links. Default: the fewest that reach --target."
    );
    private readonly Option<double?> _linkUnavailability = CommonOptions.CreateParsed(
        "--link-availability",
        "P",
        Syntax.Availability,
        "Of every link.",
        isRequired: true
    );
    private readonly Option<int?> _maxHops = CommonOptions.CreateParsed(
        "--max-hops",
        "R",
        Syntax.WholeNumber(1, 1_000_000),
        "The most links on a path."
    );
    private readonly Option<double?> _targetUnavailability = CommonOptions.CreateParsed(
        "--target",
        "P",
        Syntax.Availability,
        "Find the fewest links with which the mean pair reaches this."
    );
    private readonly Option<TimeSpan?> _budget = CommonOptions.CreateParsed(
        "--budget",
        "DURATION",
        Syntax.Duration,
        "The time for each sample of random pairs. Default: 10s."
    );
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command("estimate", "Estimate a network that is known only by its size.");
        command.AddOptions([_nodes, _links, _linkUnavailability, _maxHops, _targetUnavailability, _budget, _json]);
        command.SetAction(Run);
        return command;
    }

    private static RequiredLinks FindRequiredLinks(TypicalNetwork network, double targetUnavailability) =>
        new(
            targetUnavailability,
            BySample: network.FindMinLinks(targetUnavailability, linkCount => network.SamplePairs(linkCount).Mean),
            ByPathCount: network.FindMinLinks(targetUnavailability, network.EstimateByPathCount)
        );

    private static TypicalNetworkEstimate Estimate(TypicalNetwork network, int linkCount, RequiredLinks? requiredLinks)
    {
        var canBeConnected = linkCount >= network.Nodes - 1;
        return new TypicalNetworkEstimate(
            network,
            linkCount,
            PathCounts.Expected(network.Nodes, linkCount, network.MaxHops),
            UnavailabilityByPathCount: canBeConnected ? network.EstimateByPathCount(linkCount) : null,
            Sample: canBeConnected ? network.SamplePairs(linkCount) : null,
            requiredLinks
        );
    }

    private void Run(ParseResult parseResult)
    {
        var network = new TypicalNetwork(
            parseResult.GetValue(_nodes)!.Value,
            parseResult.GetValue(_linkUnavailability)!.Value,
            parseResult.GetValue(_maxHops),
            parseResult.GetValue(_budget) ?? new AnalysisSettings().Budget,
            time
        );
        var linkCount = parseResult.GetValue(_links);
        var target = parseResult.GetValue(_targetUnavailability);
        var fullMeshLinkCount = RandomNetwork.MostLinks(network.Nodes);
        var fix = $"Give a number up to {fullMeshLinkCount}, or --target";
        if (linkCount is null && target is null)
        {
            throw new InputException(_links.Name, "it is missing", fix);
        }

        if (linkCount > fullMeshLinkCount)
        {
            var limit = DisplayFormat.Count(fullMeshLinkCount, "link");
            throw new InputException(_links.Name, $"{network.Nodes} nodes have room for {limit}", fix);
        }

        var requiredLinks = target is null ? null : FindRequiredLinks(network, target.Value);
        var estimate = Estimate(network, linkCount ?? requiredLinks?.BySample ?? fullMeshLinkCount, requiredLinks);
        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(EstimateOutput.ToJson(estimate));
        }
        else
        {
            EstimateOutput.Print(terminal, estimate);
        }
    }
}
