using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Netfloor.Benchmarks;

/// <summary>Times the planning commands on reference networks, each as a whole process.</summary>
internal static class Planning
{
    private const string AdviceNetwork = "north-america";
    private const int CandidateCount = 1000;

    private static readonly string[] Targets = ["99.99999%", "99.9999999%"];

    public static async Task RunAsync()
    {
        using var folder = new ScratchFolder();
        var candidatesFile = folder.Write("candidates.csv", string.Concat(CreateCandidateRows()));

        var analysis = await TimeCommandAsync(
            "All pairs of germany50",
            "analyze",
            BenchmarkNetwork.GetReferencePath("germany50"),
            "--all-pairs"
        );
        Console.WriteLine($"{analysis["pairs"]!.AsArray().Count} pairs");

        string[] arguments =
        [
            "advise",
            BenchmarkNetwork.GetReferencePath(AdviceNetwork),
            "--candidates",
            candidatesFile,
        ];
        await TimeCommandAsync($"Advice on {AdviceNetwork} with {CandidateCount:N0} candidates", arguments);
        foreach (var target in Targets)
        {
            var advice = await TimeCommandAsync($"With a target of {target}", [.. arguments, "--target", target]);
            var plan = advice["plan"]!;
            Console.WriteLine($"{plan["steps"]!.AsArray().Count} steps, all targets met: {plan["meets_targets"]}");
        }
    }

    /// <summary>Creates a table of random links that could be built.</summary>
    private static IEnumerable<string> CreateCandidateRows()
    {
        var nodes = BenchmarkNetwork.LoadReference(AdviceNetwork).Network.Nodes;
        var random = new Random(1);
        yield return "from,to,availability,cost\n";
        for (var candidate = 0; candidate < CandidateCount; candidate++)
        {
            var from = random.Next(nodes.Count);
            var to = (from + random.Next(1, nodes.Count)) % nodes.Count;
            var availability = 0.9999 - (0.003 * random.NextDouble());
            var cost = random.Next(10, 200);
            yield return $"{nodes[from].Name},{nodes[to].Name},{availability:0.00000},{cost}\n";
        }
    }

    /// <summary>Runs netfloor, prints how long it took, and returns its JSON output.</summary>
    private static async Task<JsonNode> TimeCommandAsync(string label, params string[] arguments)
    {
        var startInfo = new ProcessStartInfo(RunningService.ProgramPath, [.. arguments, "--json"])
        {
            RedirectStandardOutput = true,
        };
        var stopwatch = Stopwatch.StartNew();
        using var process = Process.Start(startInfo)!;
        var output = await process.StandardOutput.ReadToEndAsync();
        Console.WriteLine($"{label}: {stopwatch.Elapsed.TotalSeconds:0.0} s");
        return JsonNode.Parse(output)!;
    }
}
