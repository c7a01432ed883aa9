using Netfloor.Benchmarks;

var benchmarks = new Dictionary<string, Func<string[], Task>>
{
    ["real"] = names => Task.Run(() => RealNetworks.Run(names, exactly: false)),
    ["exact"] = names => Task.Run(() => RealNetworks.Run(names, exactly: true)),
    ["again"] = _ => Task.Run(Reevaluation.Run),
    ["grids"] = _ => Task.Run(() => BenchmarkDotNet.Running.BenchmarkRunner.Run<ExactGrids>()),
    ["fleet"] = FleetLoad.RunAsync,
    ["trap"] = _ => TrapLatency.RunAsync(),
    ["walk"] = WalkComparison.RunAsync,
    ["calibration"] = runs => Task.Run(() => Calibration.Run(runs)),
    ["history"] = _ => LongHistory.RunAsync(),
    ["planning"] = _ => Planning.RunAsync(),
    ["soak"] = Soak.RunAsync,
    ["failover"] = ClusterLoad.FailoverAsync,
    ["cluster"] = ClusterLoad.CostAsync,
    ["start"] = StartUp.RunAsync,
    ["shapes"] = names => Task.Run(() => Shapes.Run(names)),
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
