using System.CommandLine;
using Netfloor.Analysis.Sizing;
using Netfloor.Arguments;
using Netfloor.Output;

namespace Netfloor.Commands;

internal static class EstimateCommand
{
    public const int MostNodes = 1000;
    private const string Caveat =
        "These figures describe a typical network of this size. They guarantee nothing about a particular one.";
    private const int RanksShown = 8;

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var nodes = Options.Value("--nodes", "N", Syntax.Whole(2, MostNodes), "How many nodes.", required: true);
        var links = Options.Value(
            "--links",
            "L",
            Syntax.Whole(0, RandomNetwork.MostLinks(MostNodes)),
            "How many links. Default: the fewest that reach --target."
        );
        var linkDown = Options.Value("--link-availability", "P", Syntax.Availability, "Of every link.", required: true);
        var hops = Options.Value("--max-hops", "R", Syntax.Whole(1, 1_000_000), "The most links on a path.");
        var target = Options.Value(
            "--target",
            "P",
            Syntax.Availability,
            "Find the fewest links with which the mean pair reaches this."
        );
        var budget = Options.Value(
            "--budget",
            "DURATION",
            Syntax.Duration,
            "The time for each sample of random pairs. Default: 10s."
        );
        var json = Options.Json();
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
                        : $"{typical.Nodes} nodes have room for {Readable.Count(most, "link")}",
                    $"Give a number up to {most}, or --target"
                );
            }

            var fewest = aim is { } down
                ? new Fewest(
                    down,
                    typical.FewestLinks(down, count => typical.Sample(count).Mean),
                    typical.FewestLinks(down, typical.ByPathCount)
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
                typical.ByPathCount(links),
                typical.Sample(links),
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
        terminal.Json(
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
                LowerEstimate = 1 - outcome.Paths.WithIndependentCuts(outcome.Typical.LinkDown),
                UpperEstimate = 1 - outcome.Paths.WithIndependentPaths(outcome.Typical.LinkDown),
                Sampled = outcome.Sample is { } sample
                    ? new
                    {
                        Mean = 1 - sample.Mean,
                        P05 = 1 - sample.Worst,
                        P95 = 1 - sample.Best,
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
        terminal.Line(Caveat);
        terminal.Line();
        terminal.Table(
            [$"{typical.Nodes} nodes, {Readable.Count(links, "link")}", "Availability", "Down a year"],
            new (string Name, double? Down)[]
            {
                (
                    $"Mean of {sample?.Count} random pairs, solved{(links > TypicalNetwork.MostSolved ? $" on {TypicalNetwork.MostSolved:N0} of the links" : "")}",
                    sample?.Mean
                ),
                ("  5% of them are under", sample?.Worst),
                ("  5% of them are over", sample?.Best),
                ("By the path counts of connected networks", byPathCount),
                ("By the expected path counts: lower formula", paths.WithIndependentCuts(typical.LinkDown)),
                ("  upper formula", paths.WithIndependentPaths(typical.LinkDown)),
            }
                .Where(row => row.Down is not null)
                .Select(row =>
                    (string[])[row.Name, Readable.Percent(row.Down!.Value), Readable.Downtime(row.Down.Value)]
                )
        );
        terminal.Line();
        terminal.Line(
            $"Expected paths by rank: {string.Join(", ", paths.Logs.Take(RanksShown).Select(log => Readable.Number(Math.Exp(log))))}{(paths.Logs.Count > RanksShown ? ", ..." : "")}"
        );
        if (sample is null)
        {
            terminal.Line($"No network of this size is connected: that takes {typical.Nodes - 1} links.");
        }

        if (fewest is not null)
        {
            string Links(int? count) =>
                count is { } known ? Readable.Count(known, "link")
                : RandomNetwork.MostLinks(typical.Nodes) > TypicalNetwork.MostSolved
                    ? $"over {TypicalNetwork.MostSolved:N0} links"
                : "not even a full mesh";
            terminal.Line(
                $"To reach {Readable.Target(fewest.Target)}: {Links(fewest.BySample)} by solved pairs, and {Links(fewest.ByPathCount)} by path counts, which overlook weak spots."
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
