using System.Diagnostics;
using Netfloor.Formats.Input;
using Netfloor.Formats.NetworkFiles;
using Netfloor.Formats.Networks;
using Netfloor.Reliability;

namespace Netfloor.Benchmarks;

/// <summary>A network with the unavailability of each component, and the pairs that a benchmark solves on it.</summary>
internal sealed record BenchmarkNetwork(string Name, Figures Figures, IReadOnlyList<Pair> Pairs)
{
    public const double DefaultTolerance = 0.01;

    /// <summary>Gets the folder of reference networks, which lies beside the repository.</summary>
    public static string ReferenceFolder => Path.Combine(FindRepositoryRoot(), "..", "shared", "cases", "real");

    public Network Network => Figures.Network;

    public static string GetReferencePath(string name) => Path.Combine(ReferenceFolder, name + ".json");

    public static BenchmarkNetwork LoadReference(string name)
    {
        var problems = new ProblemCollector(GetReferencePath(name));
        return FromSpec(name, NetworkFile.Read(TextFile.Read(problems), problems));
    }

    public static BenchmarkNetwork FromSpec(string name, NetworkSpec spec)
    {
        var network = spec.ToNetwork();
        var statedFigures = spec.Components.ToDictionary(
            component => component.Id,
            component => component.StatedFigure
        );
        var figures = new Figures(network, id => statedFigures.GetValueOrDefault(id) ?? default);
        return new BenchmarkNetwork(name, figures, [.. spec.Pairs.Select(pair => pair.ToPair(network))]);
    }

    /// <summary>Solves a pair with a new solver, as an offline command does, and measures the time.</summary>
    public (PairResult Result, double Seconds) Solve(
        Pair pair,
        double tolerance = DefaultTolerance,
        double budgetSeconds = 10
    )
    {
        using var budget = new CancellationTokenSource(TimeSpan.FromSeconds(budgetSeconds));
        var stopwatch = Stopwatch.StartNew();
        var solver = new PairSolver(Network, pair);
        var result = solver.Solve(Figures, new SolveOptions { Tolerance = tolerance }, budget.Token);
        return (result, stopwatch.Elapsed.TotalSeconds);
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Monitor.sln")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }
}
