using System.Diagnostics;
using Netfloor.Formats.Input;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>A network to measure on.</summary>
internal sealed record Case(string Name, Figures Figures, IReadOnlyList<Pair> Pairs)
{
    public static string RealFolder =>
        Path.Combine(Repository(new DirectoryInfo(AppContext.BaseDirectory)), "..", "shared", "cases", "real");

    public static double PeakMegabytes => Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;

    public Network Network => Figures.Network;

    public static Case Real(string name)
    {
        var problems = new ProblemCollector(Path.Combine(RealFolder, name + ".json"));
        return Of(name, NetworkFile.Read(TextFile.Read(problems), problems));
    }

    public static Case Of(string name, NetworkSpec spec)
    {
        var (network, stated) = (
            spec.ToNetwork(),
            spec.Components.ToDictionary(component => component.Id, component => component.StatedFigure)
        );
        return new Case(
            name,
            new Figures(network, id => stated.GetValueOrDefault(id) ?? default),
            [.. spec.Pairs.Select(pair => pair.ToPair(network))]
        );
    }

    /// <summary>Solves from nothing, as the program does.</summary>
    public (PairResult Result, double Seconds) Solve(Pair pair, double tolerance = 0.01, double seconds = 10)
    {
        using var budget = new CancellationTokenSource(TimeSpan.FromSeconds(seconds));
        var watch = Stopwatch.StartNew();
        return (
            new PairSolver(Network, pair).Solve(Figures, new SolveOptions { Tolerance = tolerance }, budget.Token),
            watch.Elapsed.TotalSeconds
        );
    }

    private static string Repository(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Monitor.sln")) ? folder.FullName : Repository(folder.Parent!);
}
