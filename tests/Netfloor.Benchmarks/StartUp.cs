using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>Short commands as whole processes, each run in turn with what it is held against.</summary>
internal static class StartUp
{
    private const int Side = 10;

    /// <param name="args">The path of reliability_tdzdd's program, if it is to be compared.</param>
    public static async Task RunAsync(string[] args)
    {
        using var folder = new ScratchFolder();
        folder.Write("Program.cs", "return 0;");
        var project = folder.Write(
            "empty.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
        );
        Seconds(["dotnet", "build", project, "-c", "Release", "-o", folder.PathOf("empty")]);
        string[] empty = [folder.PathOf("empty/empty")];
        var ring = folder.Write(
            "ring.csv",
            "from,to,availability\na,b,0.999\nb,c,0.999\nc,d,0.999\nd,a,0.999\nb,d,0.999\n"
        );
        Compare(
            "analyze on five links, and an empty program",
            21,
            [RunningService.Program, "analyze", ring, "--pair", "a", "c"],
            empty
        );

        using (var network = FleetLoad.Lay(devices: 4, cabled: 2, someAreSilent: false))
        using (
            var service = new RunningService(folder, $"{network.DeviceConfig}pairs: [{{name: p, from: r0, to: r2}}]")
        )
        {
            await service.UntilAsync(scrape => scrape["pair_provisional", "p"] == 0, everySeconds: 1);
            Compare("check, and an empty program", 21, [RunningService.Program, "check", "--url", service.Url], empty);
        }

        if (args is [var peer])
        {
            // By diagonals, which is the peer's best order.
            var links =
                from node in Enumerable.Range(0, Side * Side)
                orderby (node / Side) + (node % Side), node
                from next in new[] { node % Side < Side - 1 ? node + 1 : -1, node + Side }
                where next is > 0 and < Side * Side
                select $"{node + 1} {next + 1} 0.9\n";
            Compare(
                "analyze on the 10 x 10 grid, and reliability_tdzdd",
                3,
                [RunningService.Program, "analyze", Path.Combine(Case.RealFolder, "grid10.json"), "--tolerance", "0"],
                [peer, folder.Write("grid.dat", string.Concat(links)), folder.Write("ends.dat", $"1 {Side * Side}\n")]
            );
        }
    }

    private static void Compare(string what, int runs, string[] ours, string[] other)
    {
        var times = Enumerable.Range(0, runs).Select(_ => (Ours: Seconds(ours), Other: Seconds(other))).ToList();
        var (a, b) = (
            times.Select(time => time.Ours).Order().ElementAt(runs / 2),
            times.Select(time => time.Other).Order().ElementAt(runs / 2)
        );
        Console.WriteLine(
            $"{what}: medians of {a:0.000} s and {b:0.000} s, {Math.Max(a / b, b / a):0.0} times {(a > b ? "as long" : "as fast")}"
        );
    }

    private static double Seconds(string[] command)
    {
        var watch = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(command[0], command[1..])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? watch.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{command[0]} failed: {output}{errors.Result}");
    }
}
