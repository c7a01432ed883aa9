using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Review;

/// <summary>Slower work that follows the report on one thread, and rests for longer than it has worked, so that the live bound never waits for it.</summary>
internal abstract class ReportFollower<T>(string task, IServiceResults results, JobHealth health, TimeProvider time)
    : BackgroundService
    where T : class
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(250);

    // Held weakly, so that no old model is kept alive through a long rest.
    private (WeakReference<NetworkModel> Model, LiveFaults Condition)? _last;
    private bool _hasGivenWay;

    /// <summary>Null until it has been worked out, and while this instance's model is not the judge's.</summary>
    public T? Result { get; private set; }

    /// <summary>Whether it is due when what is down has changed. It always is for a new model.</summary>
    protected abstract bool DependsOnFaults { get; }

    protected abstract T Compute(Report report, ScenarioSolver solvers);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var started = time.GetTimestamp();
            await FollowAsync(stoppingToken);
            await Task.Delay(
                CheckInterval + TimeSpan.FromSeconds(Math.Min(600, 4 * time.GetElapsedTime(started).TotalSeconds)),
                time,
                stoppingToken
            );
        }
    }

    private async Task FollowAsync(CancellationToken stop)
    {
        if (results.Cluster?.KeysDifferingFromLeader.Count > 0)
        {
            (Result, _last) = (null, null);
            return;
        }

        if (results.Report is not { IsProvisional: false } report || !IsDue(report))
        {
            return;
        }

        _last = (new(report.Model), report.Faults);

        // Work on a model that has been replaced would keep it alive, and hold up the new one's bounds. It gives way only once, so that it ends.
        using var outdated = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await using var watch = time.CreateTimer(_ => GiveWayIfOutdated(), null, CheckInterval, CheckInterval);
        var solvers = new ScenarioSolver(
            report.Model,
            [.. report.Pairs.Select(pair => pair.Pair)],
            report.Settings,
            time,
            outdated.Token
        )
        {
            MaxThreads = 1,
        };
        await health.RunAsync(task, () =>
            Task.Factory.StartNew(Work, stop, TaskCreationOptions.LongRunning, TaskScheduler.Default)
        );
        _hasGivenWay = outdated.IsCancellationRequested;
        _last = _hasGivenWay ? null : _last;

        void GiveWayIfOutdated()
        {
            if (!_hasGivenWay && results.Report?.Revision != report.Revision)
            {
                outdated.Cancel();
            }
        }

        void Work()
        {
            var result = Compute(report, solvers);
            outdated.Token.ThrowIfCancellationRequested();
            Result = result;
        }
    }

    private bool IsDue(Report report) =>
        _last is not var (model, condition)
        || !model.TryGetTarget(out var known)
        || !ReferenceEquals(known, report.Model)
        || (DependsOnFaults && !report.Faults.IsSameAs(condition));
}
