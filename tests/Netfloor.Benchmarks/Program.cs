using BenchmarkDotNet.Running;
using Netfloor.Benchmarks;

// The first argument selects a benchmark, which receives the remaining arguments.
var benchmarks = new Dictionary<string, Func<string[], Task>>
{
    ["real"] = names => Task.Run(() => RealNetworks.Run(names, solveExactly: false)),
    ["exact"] = names => Task.Run(() => RealNetworks.Run(names, solveExactly: true)),
    ["again"] = _ => Task.Run(Reevaluation.Run),
    ["grids"] = _ => Task.Run(() => BenchmarkRunner.Run<ExactGrids>()),
    ["fleet"] = FleetLoad.RunAsync,
    ["trap"] = _ => TrapLatency.RunAsync(),
    ["walk"] = WalkComparison.RunAsync,
    ["calibration"] = arguments => Task.Run(() => Calibration.Run(arguments)),
    ["history"] = _ => LongHistory.RunAsync(),
    ["planning"] = _ => Planning.RunAsync(),
    ["soak"] = Soak.RunAsync,
    ["failover"] = ClusterLoad.MeasureFailoverAsync,
    ["cluster"] = ClusterLoad.MeasureCostAsync,
    ["start"] = StartUp.RunAsync,
    ["shapes"] = names => Task.Run(() => SyntheticNetworks.Run(names)),
};
if (args.Length == 0 || !benchmarks.TryGetValue(args[0], out var benchmark))
{
    await Console.Error.WriteLineAsync(
        $"Name one of: {string.Join(", ", benchmarks.Keys)}. docs/performance.md says what each measures."
    );
    return 2;
}

await benchmark(args[1..]);
return 0;
