using System.Diagnostics;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times short commands as whole processes. Each alternates with a baseline program, so that both meet the same load on
/// the machine.
/// </summary>
internal static class StartUp
{
    private const int GridSide = 10;
    private const int ShortCommandRuns = 21;
    private const int GridRuns = 3;

    /// <param name="args">Optionally, the path of the reliability_tdzdd program, to compare with on a grid.</param>
    public static async Task RunAsync(string[] args)
    {
        using var folder = new ScratchFolder();
        string[] emptyProgram = [BuildEmptyProgram(folder)];
        var network = folder.Write(
            "ring.csv",
            "from,to,availability\na,b,0.999\nb,c,0.999\nc,d,0.999\nd,a,0.999\nb,d,0.999\n"
        );
        Compare(
            "analyze on five links, and an empty program",
            ShortCommandRuns,
            [RunningService.ProgramPath, "analyze", network, "--pair", "a", "c"],
            emptyProgram
        );
        await CompareCheckCommandAsync(folder, emptyProgram);
        if (args is [var tdzddPath])
        {
            CompareWithTdzdd(folder, tdzddPath);
        }
    }

    /// <summary>Builds a .NET program that does nothing, and returns its path.</summary>
    private static string BuildEmptyProgram(ScratchFolder folder)
    {
        const string Project =
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType>"""
            + "<TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>";
        folder.Write("Program.cs", "return 0;");
        var projectFile = folder.Write("empty.csproj", Project);
        RunAndTime(["dotnet", "build", projectFile, "-c", "Release", "-o", folder.PathOf("empty")]);
        return folder.PathOf("empty/empty");
    }

    private static async Task CompareCheckCommandAsync(ScratchFolder folder, string[] emptyProgram)
    {
        using var network = FleetLoad.CreateNetwork(deviceCount: 4, cabledPorts: 2, someAreSilent: false);
        using var service = new RunningService(folder, $"{network.DeviceConfig}pairs: [{{name: p, from: r0, to: r2}}]");
        await service.WaitForMetricsAsync(scrape => scrape["pair_provisional", "p"] == 0, everySeconds: 1);
        Compare(
            "check, and an empty program",
            ShortCommandRuns,
            [RunningService.ProgramPath, "check", "--url", service.Url],
            emptyProgram
        );
    }

    private static void CompareWithTdzdd(ScratchFolder folder, string tdzddPath)
    {
        var linksFile = folder.Write("grid.dat", string.Concat(CreateTdzddGridLines()));
        var terminalsFile = folder.Write("ends.dat", $"1 {GridSide * GridSide}\n");
        Compare(
            "analyze on the 10 x 10 grid, and reliability_tdzdd",
            GridRuns,
            [RunningService.ProgramPath, "analyze", BenchmarkNetwork.GetReferencePath("grid10"), "--tolerance", "0"],
            [tdzddPath, linksFile, terminalsFile]
        );
    }

    /// <summary>
    /// Lists the grid's links diagonal by diagonal, which is the order in which reliability_tdzdd is fastest. Its nodes
    /// are numbered from 1.
    /// </summary>
    private static IEnumerable<string> CreateTdzddGridLines()
    {
        var nodesByDiagonal = Enumerable
            .Range(0, GridSide * GridSide)
            .OrderBy(node => (node / GridSide) + (node % GridSide));
        foreach (var node in nodesByDiagonal)
        {
            var (row, column) = Math.DivRem(node, GridSide);
            var number = node + 1;
            if (column < GridSide - 1)
            {
                yield return $"{number} {number + 1} 0.9\n";
            }

            if (row < GridSide - 1)
            {
                yield return $"{number} {number + GridSide} 0.9\n";
            }
        }
    }

    private static void Compare(string label, int runCount, string[] command, string[] baselineCommand)
    {
        var times = new List<double>();
        var baselineTimes = new List<double>();
        for (var run = 0; run < runCount; run++)
        {
            times.Add(RunAndTime(command));
            baselineTimes.Add(RunAndTime(baselineCommand));
        }

        var median = Statistics.GetMedian(times);
        var baselineMedian = Statistics.GetMedian(baselineTimes);
        var comparison =
            median > baselineMedian
                ? $"{median / baselineMedian:0.0} times as long"
                : $"{baselineMedian / median:0.0} times as fast";
        Console.WriteLine($"{label}: medians of {median:0.000} s and {baselineMedian:0.000} s, {comparison}");
    }

    /// <summary>Runs a command, which must succeed, and returns the seconds that it took.</summary>
    private static double RunAndTime(string[] command)
    {
        var startInfo = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var stopwatch = Stopwatch.StartNew();
        using var process = Process.Start(startInfo)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{command[0]} failed: {output}{errors.Result}");
        }

        return stopwatch.Elapsed.TotalSeconds;
    }
}
