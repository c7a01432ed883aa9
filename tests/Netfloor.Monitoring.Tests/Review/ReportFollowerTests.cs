using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Netfloor.Analysis.Solving;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Tests.Review;

public class ReportFollowerTests
{
    [Fact]
    public async Task Work_on_a_replaced_model_gives_way_but_not_twice_running()
    {
        await using var rig = new ServiceHarness();
        await rig.StartHealthyAsync();
        var first = await Eventually.Passes(() =>
            Task.FromResult(
                rig.Service.Results.Report is { IsProvisional: false } whole ? whole : throw new IOException()
            )
        );
        var (results, cancel) = (
            new Results { Report = first with { Revision = 1 } },
            TestContext.Current.CancellationToken
        );
        using var follower = new Follower(results);
        await follower.StartAsync(cancel);

        Assert.Equal(1, await follower.Started.Reader.ReadAsync(cancel));
        results.Report = first with { Revision = 2 };
        Assert.Equal((2, null), (await follower.Started.Reader.ReadAsync(cancel), follower.Result));

        results.Report = first with { Revision = 3 };
        await Task.Delay(700, cancel);
        follower.MayFinish.Release();
        await Eventually.Passes(() => Assert.Equal("2", follower.Result));
    }

    private sealed class Results : IServiceResults
    {
        public NetworkState State => NetworkState.Empty;

        public Report Report { get; set; }

        public ClusterStatus Cluster => null;

        public Task CatchUpAsync() => Task.CompletedTask;
    }

    private sealed class Follower(IServiceResults results)
        : ReportFollower<string>(
            JobHealth.Review,
            results,
            new JobHealth(TimeProvider.System, NullLogger<JobHealth>.Instance),
            TimeProvider.System
        )
    {
        public Channel<long> Started { get; } = Channel.CreateUnbounded<long>();

        public SemaphoreSlim MayFinish { get; } = new(0);

        protected override bool DependsOnFaults => false;

        protected override string Compute(Report report, ScenarioSolver solvers)
        {
            Started.Writer.TryWrite(report.Revision);
            MayFinish.Wait(solvers.CancellationToken);
            return $"{report.Revision}";
        }
    }
}
