using System.Globalization;
using Netfloor.Analysis.Sizing;

namespace Netfloor.Output;

/// <summary>Presents the result of <c>estimate</c> as text or as JSON.</summary>
/// <remarks>The "rank" of a path is its number of links.</remarks>
internal static class EstimateOutput
{
    private const string Caveat =
        "These figures describe a typical network of this size. They guarantee nothing about a particular one.";
    private const int MaxRanksShown = 8;

    /// <summary>Builds the JSON. The property names become field names, so they must not change.</summary>
    public static object ToJson(TypicalNetworkEstimate estimate)
    {
        var paths = estimate.ExpectedPaths;
        return new
        {
            estimate.Network.Nodes,
            Links = estimate.LinkCount,
            PathsByRank = paths.Logs.Select(ToPathCount),
            Log10PathsByRank = paths.Logs.Select(ToLog10),
            PathCountEstimate = 1 - estimate.UnavailabilityByPathCount,
            LowerEstimate = 1 - paths.WithIndependentCuts(estimate.Network.LinkUnavailability),
            UpperEstimate = 1 - paths.WithIndependentPaths(estimate.Network.LinkUnavailability),
            Sampled = estimate.Sample is { } sample ? SampleToJson(sample) : null,
            Target = 1 - estimate.RequiredLinks?.TargetUnavailability,
            FewestLinks = estimate.RequiredLinks?.BySample,
            FewestLinksByPathCount = estimate.RequiredLinks?.ByPathCount,
            Note = Caveat,
        };
    }

    public static void Print(Terminal terminal, TypicalNetworkEstimate estimate)
    {
        var network = estimate.Network;
        terminal.WriteLine(Caveat);
        terminal.WriteLine();
        var title = $"{network.Nodes} nodes, {DisplayFormat.Count(estimate.LinkCount, "link")}";
        terminal.WriteTable([title, "Availability", "Down a year"], FormatRows(estimate));
        terminal.WriteLine();

        var logCounts = estimate.ExpectedPaths.Logs;
        var counts = logCounts.Take(MaxRanksShown).Select(logCount => DisplayFormat.Number(Math.Exp(logCount)));
        var ellipsis = logCounts.Count > MaxRanksShown ? ", ..." : "";
        terminal.WriteLine($"Expected paths by rank: {string.Join(", ", counts)}{ellipsis}");
        if (estimate.Sample is null)
        {
            terminal.WriteLine($"No network of this size is connected: that takes {network.Nodes - 1} links.");
        }

        if (estimate.RequiredLinks is { } required)
        {
            terminal.WriteLine(
                $"To reach {DisplayFormat.Target(required.TargetUnavailability)}: "
                    + $"{FormatRequiredLinks(required.BySample, network)} by solved pairs, "
                    + $"and {FormatRequiredLinks(required.ByPathCount, network)} by path counts, "
                    + "which overlook weak spots."
            );
        }
    }

    // The sample holds unavailabilities, so its 95th percentile gives the 5th percentile of availability.
    private static object SampleToJson(PairSample sample) =>
        new
        {
            Mean = 1 - sample.Mean,
            P05 = 1 - sample.Percentile95,
            P95 = 1 - sample.Percentile5,
            Pairs = sample.Count,
        };

    /// <summary>Turns a natural logarithm back into a count, or into null if a double cannot hold the count.</summary>
    private static double? ToPathCount(double logCount)
    {
        // Rounding to 13 digits removes the error that the logarithm has introduced.
        var count = Math.Exp(logCount);
        return double.IsFinite(count) ? double.Parse($"{count:G13}", CultureInfo.InvariantCulture) : null;
    }

    private static double? ToLog10(double logCount) => double.IsFinite(logCount) ? logCount / Math.Log(10) : null;

    private static List<string[]> FormatRows(TypicalNetworkEstimate estimate)
    {
        var rows = new List<string[]>();
        void AddRow(string label, double unavailability) =>
            rows.Add([label, DisplayFormat.Percent(unavailability), DisplayFormat.Downtime(unavailability)]);

        if (estimate.Sample is { } sample)
        {
            var limitNote =
                estimate.LinkCount > TypicalNetwork.MaxSolvedLinks
                    ? $" on {TypicalNetwork.MaxSolvedLinks:N0} of the links"
                    : "";
            AddRow($"Mean of {sample.Count} random pairs, solved{limitNote}", sample.Mean);
            AddRow("  5% of them are under", sample.Percentile95);
            AddRow("  5% of them are over", sample.Percentile5);
        }

        if (estimate.UnavailabilityByPathCount is { } byPathCount)
        {
            AddRow("By the path counts of connected networks", byPathCount);
        }

        var paths = estimate.ExpectedPaths;
        var linkUnavailability = estimate.Network.LinkUnavailability;
        AddRow("By the expected path counts: lower formula", paths.WithIndependentCuts(linkUnavailability));
        AddRow("  upper formula", paths.WithIndependentPaths(linkUnavailability));
        return rows;
    }

    private static string FormatRequiredLinks(int? linkCount, TypicalNetwork network)
    {
        if (linkCount is not null)
        {
            return DisplayFormat.Count(linkCount.Value, "link");
        }

        var stoppedBeforeFullMesh = RandomNetwork.MostLinks(network.Nodes) > TypicalNetwork.MaxSolvedLinks;
        return stoppedBeforeFullMesh ? $"over {TypicalNetwork.MaxSolvedLinks:N0} links" : "not even a full mesh";
    }
}
