using System.Text.Json.Nodes;

namespace Netfloor.Benchmarks;

/// <summary>Every pair of the reference networks, one after the other on one core, checked against its reference interval.</summary>
internal static class RealNetworks
{
    public static void Run(string[] only, bool exactly)
    {
        var (times, met, overlapping) = (new List<(double Seconds, string Name)>(), 0, 0);
        foreach (var file in Directory.GetFiles(Case.RealFolder, "*.expected.json").Order())
        {
            var (name, expected) = (Path.GetFileName(file).Split('.')[0], JsonNode.Parse(File.ReadAllText(file))!);
            if ((only.Length > 0 && !only.Contains(name)) || (exactly && !(bool)expected["exact"]!))
            {
                continue;
            }

            var network = Case.Real(name);
            Console.Write($"{name, -14}");
            foreach (var (pair, reference) in network.Pairs.Zip(expected["pairs"]!.AsArray()))
            {
                var (result, seconds) = network.Solve(pair, exactly ? 0 : 0.01, seconds: 60);
                var overlaps =
                    result.Unavailability.Min <= (double)reference!["max"]! * (1 + 1e-9)
                    && result.Unavailability.Max >= (double)reference["min"]! * (1 - 1e-9);
                (met, overlapping) = (met + (result.WithinTolerance ? 1 : 0), overlapping + (overlaps ? 1 : 0));
                times.Add((seconds, $"{name} {pair.Name}"));
                Console.Write(
                    $"{1000 * seconds, 9:0.0} ms{(!overlaps ? " WRONG" : result.WithinTolerance ? "" : " loose")}"
                );
            }

            Console.WriteLine();
        }

        times.Sort();
        Console.WriteLine(
            $"{times.Count} pairs: {overlapping} overlap the reference, {met} meet the tolerance. Median {1000 * times[times.Count / 2].Seconds:0.0} ms, peak {Case.PeakMegabytes:0} MB."
        );
        Console.WriteLine(
            $"Slowest: {string.Join(", ", times.TakeLast(3).Reverse().Select(time => $"{time.Name} {time.Seconds:0.00} s"))}"
        );
    }
}
