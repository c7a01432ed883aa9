using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Analysis.Solving;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Tests.Review;

public class ReportFollowerTests
{
    private readonly FakeTimeProvider _time = new();

    [Fact]
    public async Task Work_on_a_replaced_model_gives_way_but_not_twice_running()
    {
        await using var harness = new ServiceHarness();
        await harness.StartHealthyAsync();
        var report = await Eventually.Passes(() =>
        {
            var latest = harness.Service.Results.Report;
            Assert.False(latest?.IsProvisional ?? true);
            return Task.FromResult(latest);
        });
        var results = new FixedResults { Report = WithTopologyVersion(report, 1) };
        using var follower = new BlockingFollower(results, _time);
        await follower.StartAsync(TestContext.Current.CancellationToken);

        Assert.Equal(1, await WaitForStartAsync(follower));
        results.Report = WithTopologyVersion(report, 2);
        Assert.Equal((2, null), (await WaitForStartAsync(follower), follower.Result));

        // Advancing the fake clock runs the check for a replaced model before it returns.
        results.Report = WithTopologyVersion(report, 3);
        _time.Advance(TimeSpan.FromSeconds(1));
        follower.MayFinish.Release();
        await Eventually.Passes(() => Assert.Equal("2", follower.Result));
    }

    private static Report WithTopologyVersion(Report report, long topology)
    {
        var version = new InputVersion { Topology = topology };
        return report with { Version = version, ModelVersion = version };
    }

    private Task<long> WaitForStartAsync(BlockingFollower follower) =>
        Eventually.Passes(() =>
        {
            _time.Advance(TimeSpan.FromSeconds(1));
            Assert.True(follower.StartedVersions.Reader.TryRead(out var version));
            return Task.FromResult(version);
        });

    private sealed class FixedResults : IServiceResults
    {
        public NetworkState State => NetworkState.Empty;

        public Report Report { get; set; }

        public ClusterStatus Cluster => null;

        public Task CatchUpAsync() => Task.CompletedTask;
    }

    /// <summary>A follower whose work lasts until the test ends it or the follower abandons it.</summary>
    private sealed class BlockingFollower(IServiceResults results, TimeProvider time)
        : ReportFollower<string>(JobHealth.Review, results, new JobHealth(time, NullLogger<JobHealth>.Instance), time)
    {
        public Channel<long> StartedVersions { get; } = Channel.CreateUnbounded<long>();

        public SemaphoreSlim MayFinish { get; } = new(0);

        protected override bool DependsOnFaults => false;

        protected override string Compute(Report report, ScenarioSolver solver)
        {
            StartedVersions.Writer.TryWrite(report.Version.Topology);
            MayFinish.Wait(solver.CancellationToken);
            return $"{report.Version.Topology}";
        }
    }
}
