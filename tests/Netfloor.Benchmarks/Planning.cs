using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Netfloor.Benchmarks;

/// <summary>The planning commands, each as a whole process.</summary>
internal static class Planning
{
    public static async Task RunAsync()
    {
        using var folder = new ScratchFolder();
        var (nodes, random) = (Case.Real("north-america").Network.Nodes, new Random(1));
        var candidates = folder.Write(
            "candidates.csv",
            "from,to,availability,cost\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 1000)
                        .Select(_ => random.Next(nodes.Count))
                        .Select(from =>
                            $"{nodes[from].Name},{nodes[(from + random.Next(1, nodes.Count)) % nodes.Count].Name},{0.9999 - (0.003 * random.NextDouble()):0.00000},{random.Next(10, 200)}\n"
                        )
                )
        );
        string[] advise = ["advise", Path.Combine(Case.RealFolder, "north-america.json"), "--candidates", candidates];

        Console.WriteLine(
            $"{(await TimeAsync("All pairs of germany50", "analyze", Path.Combine(Case.RealFolder, "germany50.json"), "--all-pairs"))["pairs"]!.AsArray().Count} pairs"
        );
        await TimeAsync("Advice on north-america with 1,000 candidates", advise);
        foreach (var target in new[] { "99.99999%", "99.9999999%" })
        {
            var plan = (await TimeAsync($"With a target of {target}", [.. advise, "--target", target]))["plan"]!;
            Console.WriteLine($"{plan["steps"]!.AsArray().Count} steps, all targets met: {plan["meets_targets"]}");
        }
    }

    private static async Task<JsonNode> TimeAsync(string what, params string[] arguments)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(RunningService.Program, [.. arguments, "--json"]) { RedirectStandardOutput = true }
        )!;
        var output = await process.StandardOutput.ReadToEndAsync();
        Console.WriteLine($"{what}: {watch.Elapsed.TotalSeconds:0.0} s");
        return JsonNode.Parse(output)!;
    }
}
