using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class EstimateCommand
{
    public const int MaxNodes = 1000;
    private const string Caveat =
        "These figures describe a typical network of this size. They guarantee nothing about a particular one.";
    private const int RanksShown = 8;

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var nodes = CommonOptions.Parsed(
            "--nodes",
            "N",
            Syntax.WholeNumber(2, MaxNodes),
            "How many nodes.",
            required: true
        );
        var links = CommonOptions.Parsed(
            "--links",
            "L",
            Syntax.WholeNumber(0, RandomNetwork.MostLinks(MaxNodes)),
            "How many links. Default: the fewest that reach --target."
        );
        var linkDown = CommonOptions.Parsed(
            "--link-availability",
            "P",
            Syntax.Availability,
            "Of every link.",
            required: true
        );
        var hops = CommonOptions.Parsed(
            "--max-hops",
            "R",
            Syntax.WholeNumber(1, 1_000_000),
            "The most links on a path."
        );
        var target = CommonOptions.Parsed(
            "--target",
            "P",
            Syntax.Availability,
            "Find the fewest links with which the mean pair reaches this."
        );
        var budget = CommonOptions.Parsed(
            "--budget",
            "DURATION",
            Syntax.Duration,
            "The time for each sample of random pairs. Default: 10s."
        );
        var json = CommonOptions.Json();
        var command = new Command("estimate", "Estimate a network that is known only by its size.")
        {
            nodes,
            links,
            linkDown,
            hops,
            target,
            budget,
            json,
        };
        command.SetAction(given =>
        {
            var typical = new TypicalNetwork(
                given.GetValue(nodes)!.Value,
                given.GetValue(linkDown)!.Value,
                given.GetValue(hops),
                given.GetValue(budget) ?? new AnalysisSettings().Budget,
                time
            );
            var (aim, most) = (given.GetValue(target), RandomNetwork.MostLinks(typical.Nodes));
            if (given.GetValue(links) > most || (given.GetValue(links) is null && aim is null))
            {
                throw new InputException(
                    links.Name,
                    given.GetValue(links) is null
                        ? "it is missing"
                        : $"{typical.Nodes} nodes have room for {DisplayFormat.Count(most, "link")}",
                    $"Give a number up to {most}, or --target"
                );
            }

            var fewest = aim is { } down
                ? new Fewest(
                    down,
                    typical.FindMinLinks(down, count => typical.SamplePairs(count).Mean),
                    typical.FindMinLinks(down, typical.EstimateByPathCount)
                )
                : null;
            var sizing = Size(typical, given.GetValue(links) ?? fewest!.BySample ?? most, fewest);
            (given.GetValue(json) ? WriteJson : (Action<Terminal, Outcome>)Print)(terminal, sizing);
        });
        return command;
    }

    private static Outcome Size(TypicalNetwork typical, int links, Fewest? fewest) =>
        links >= typical.Nodes - 1
            ? new Outcome(
                typical,
                links,
                PathCounts.Expected(typical.Nodes, links, typical.MaxHops),
                typical.EstimateByPathCount(links),
                typical.SamplePairs(links),
                fewest
            )
            : new Outcome(
                typical,
                links,
                PathCounts.Expected(typical.Nodes, links, typical.MaxHops),
                null,
                null,
                fewest
            );

    private static void WriteJson(Terminal terminal, Outcome outcome) =>
        terminal.WriteJson(
            new
            {
                outcome.Typical.Nodes,
                outcome.Links,
                PathsByRank = outcome.Paths.Logs.Select(log =>
                    Math.Exp(log) is var count && double.IsFinite(count)
                        ? double.Parse($"{count:G13}", System.Globalization.CultureInfo.InvariantCulture)
                        : (double?)null
                ),
                Log10PathsByRank = outcome.Paths.Logs.Select(log =>
                    double.IsFinite(log) ? log / Math.Log(10) : (double?)null
                ),
                PathCountEstimate = 1 - outcome.ByPathCount,
                LowerEstimate = 1 - outcome.Paths.WithIndependentCuts(outcome.Typical.LinkUnavailability),
                UpperEstimate = 1 - outcome.Paths.WithIndependentPaths(outcome.Typical.LinkUnavailability),
                Sampled = outcome.Sample is { } sample
                    ? new
                    {
                        Mean = 1 - sample.Mean,
                        P05 = 1 - sample.Percentile95,
                        P95 = 1 - sample.Percentile5,
                        Pairs = sample.Count,
                    }
                    : null,
                Target = 1 - outcome.Fewest?.Target,
                FewestLinks = outcome.Fewest?.BySample,
                FewestLinksByPathCount = outcome.Fewest?.ByPathCount,
                Note = Caveat,
            }
        );

    private static void Print(Terminal terminal, Outcome outcome)
    {
        var (typical, links, paths, byPathCount, sample, fewest) = outcome;
        terminal.WriteLine(Caveat);
        terminal.WriteLine();
        terminal.WriteTable(
            [$"{typical.Nodes} nodes, {DisplayFormat.Count(links, "link")}", "Availability", "Down a year"],
            new (string Name, double? Down)[]
            {
                (
                    $"Mean of {sample?.Count} random pairs, solved{(links > TypicalNetwork.MaxSolvedLinks ? $" on {TypicalNetwork.MaxSolvedLinks:N0} of the links" : "")}",
                    sample?.Mean
                ),
                ("  5% of them are under", sample?.Percentile95),
                ("  5% of them are over", sample?.Percentile5),
                ("By the path counts of connected networks", byPathCount),
                ("By the expected path counts: lower formula", paths.WithIndependentCuts(typical.LinkUnavailability)),
                ("  upper formula", paths.WithIndependentPaths(typical.LinkUnavailability)),
            }
                .Where(row => row.Down is not null)
                .Select(row =>
                    (string[])[row.Name, DisplayFormat.Percent(row.Down!.Value), DisplayFormat.Downtime(row.Down.Value)]
                )
        );
        terminal.WriteLine();
        terminal.WriteLine(
            $"Expected paths by rank: {string.Join(", ", paths.Logs.Take(RanksShown).Select(log => DisplayFormat.Number(Math.Exp(log))))}{(paths.Logs.Count > RanksShown ? ", ..." : "")}"
        );
        if (sample is null)
        {
            terminal.WriteLine($"No network of this size is connected: that takes {typical.Nodes - 1} links.");
        }

        if (fewest is not null)
        {
            string Links(int? count) =>
                count is { } known ? DisplayFormat.Count(known, "link")
                : RandomNetwork.MostLinks(typical.Nodes) > TypicalNetwork.MaxSolvedLinks
                    ? $"over {TypicalNetwork.MaxSolvedLinks:N0} links"
                : "not even a full mesh";
            terminal.WriteLine(
                $"To reach {DisplayFormat.Target(fewest.Target)}: {Links(fewest.BySample)} by solved pairs, and {Links(fewest.ByPathCount)} by path counts, which overlook weak spots."
            );
        }
    }

    private sealed record Fewest(double Target, int? BySample, int? ByPathCount);

    private sealed record Outcome(
        TypicalNetwork Typical,
        int Links,
        PathCounts Paths,
        double? ByPathCount,
        PairSample? Sample,
        Fewest? Fewest
    );
}
