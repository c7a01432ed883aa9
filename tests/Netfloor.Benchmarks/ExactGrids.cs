using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;

namespace Netfloor.Benchmarks;

/// <summary>
/// Times the exact two-terminal reliability between opposite corners of a square grid, whose links are each down a
/// tenth of the time.
/// </summary>
[Config(typeof(ShortRunConfig))]
public class ExactGrids
{
    private BenchmarkNetwork? _grid;

    /// <summary>Gets or sets the number of nodes along each side of the grid.</summary>
    [Params(10, 12)]
    public int Side { get; set; }

    [GlobalSetup]
    public void CreateGrid()
    {
        var corners = SyntheticNetworks.CreatePair("0.0", $"{Side - 1}.{Side - 1}");
        _grid = SyntheticNetworks.Create(
            "grid",
            Topologies.CreateGrid(Side),
            linkUnavailability: 0.1,
            nodeUnavailability: 0,
            corners
        );
    }

    [Benchmark]
    public double Solve()
    {
        var (result, _) = _grid!.Solve(_grid.Pairs[0], tolerance: 0, budgetSeconds: 60);
        if (!result.Exact)
        {
            throw new InvalidOperationException("Not exact.");
        }

        return result.Estimate;
    }

    /// <summary>Runs a few iterations in this process, since each one is slow.</summary>
    private sealed class ShortRunConfig : ManualConfig
    {
        public ShortRunConfig() =>
            AddJob(
                Job.Dry.WithWarmupCount(1)
                    .WithIterationCount(7)
                    .WithStrategy(RunStrategy.Monitoring)
                    .WithToolchain(InProcessNoEmitToolchain.Instance)
            );
    }
}
