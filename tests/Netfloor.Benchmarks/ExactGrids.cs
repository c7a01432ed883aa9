using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;

namespace Netfloor.Benchmarks;

/// <summary>The exact value between opposite corners of a square grid whose links are down a tenth of the time.</summary>
[Config(typeof(Short))]
public class ExactGrids
{
    private Case? _grid;

    [Params(10, 12)]
    public int Side { get; set; }

    [GlobalSetup]
    public void Lay() =>
        _grid = Shapes.Of("grid", Shapes.Grid(Side), 0.1, 0, Shapes.Between("0.0", $"{Side - 1}.{Side - 1}"));

    [Benchmark]
    public double Solve() =>
        _grid!.Solve(_grid.Pairs[0], tolerance: 0, seconds: 60).Result is { Exact: true } result
            ? result.Estimate
            : throw new InvalidOperationException("Not exact.");

    private sealed class Short : ManualConfig
    {
        public Short() =>
            AddJob(
                Job.Dry.WithWarmupCount(1)
                    .WithIterationCount(7)
                    .WithStrategy(BenchmarkDotNet.Engines.RunStrategy.Monitoring)
                    .WithToolchain(InProcessNoEmitToolchain.Instance)
            );
    }
}
