using System.Diagnostics;
using System.Text.Json.Nodes;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times every pair of the reference networks, one after the other on one core, and checks each result against its
/// reference interval.
/// </summary>
internal static class RealNetworks
{
    private const double BudgetSeconds = 60;
    private const double RelativeRoundingError = 1e-9;

    /// <param name="selectedNames">The networks to solve. If there are none, all are solved.</param>
    /// <param name="solveExactly">
    /// Whether to solve with no tolerance, and only the networks whose reference values are exact.
    /// </param>
    public static void Run(string[] selectedNames, bool solveExactly)
    {
        var measurements = new List<Measurement>();
        foreach (var file in Directory.GetFiles(BenchmarkNetwork.ReferenceFolder, "*.expected.json").Order())
        {
            var name = Path.GetFileName(file).Split('.')[0];
            var expected = JsonNode.Parse(File.ReadAllText(file))!;
            var isSelected = selectedNames.Length == 0 || selectedNames.Contains(name);
            if (isSelected && (!solveExactly || (bool)expected["exact"]!))
            {
                var tolerance = solveExactly ? 0 : BenchmarkNetwork.DefaultTolerance;
                measurements.AddRange(MeasureNetwork(name, expected["pairs"]!.AsArray(), tolerance));
            }
        }

        PrintSummary(measurements);
    }

    /// <summary>Solves a network's pairs, and prints their times on one line.</summary>
    private static List<Measurement> MeasureNetwork(string name, JsonArray references, double tolerance)
    {
        var network = BenchmarkNetwork.LoadReference(name);
        var measurements = new List<Measurement>();
        Console.Write($"{name, -14}");
        foreach (var (pair, reference) in network.Pairs.Zip(references))
        {
            var (result, seconds) = network.Solve(pair, tolerance, BudgetSeconds);
            var measurement = new Measurement(
                $"{name} {pair.Name}",
                seconds,
                OverlapsReference(result, reference!),
                result.WithinTolerance
            );
            measurements.Add(measurement);
            var remark = measurement switch
            {
                { OverlapsReference: false } => " WRONG",
                { IsWithinTolerance: false } => " loose",
                _ => "",
            };
            Console.Write($"{1000 * seconds, 9:0.0} ms{remark}");
        }

        Console.WriteLine();
        return measurements;
    }

    private static bool OverlapsReference(PairResult result, JsonNode reference) =>
        result.Unavailability.Min <= (double)reference["max"]! * (1 + RelativeRoundingError)
        && result.Unavailability.Max >= (double)reference["min"]! * (1 - RelativeRoundingError);

    private static void PrintSummary(List<Measurement> measurements)
    {
        var overlappingCount = measurements.Count(measurement => measurement.OverlapsReference);
        var withinToleranceCount = measurements.Count(measurement => measurement.IsWithinTolerance);
        var medianSeconds = Statistics.GetMedian(measurements.Select(measurement => measurement.Seconds));
        var peakMegabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        Console.WriteLine(
            $"{measurements.Count} pairs: {overlappingCount} overlap the reference, "
                + $"{withinToleranceCount} meet the tolerance. "
                + $"Median {1000 * medianSeconds:0.0} ms, peak {peakMegabytes:0} MB."
        );

        var slowest = measurements
            .OrderByDescending(measurement => measurement.Seconds)
            .Take(3)
            .Select(measurement => $"{measurement.Name} {measurement.Seconds:0.00} s");
        Console.WriteLine($"Slowest: {string.Join(", ", slowest)}");
    }

    /// <summary>The time and the outcome of solving one pair.</summary>
    private sealed record Measurement(string Name, double Seconds, bool OverlapsReference, bool IsWithinTolerance);
}
