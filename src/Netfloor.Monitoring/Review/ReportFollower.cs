using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Review;

/// <summary>A background job that derives a slower result from the report, whenever its model has changed.</summary>
/// <remarks>It uses one thread and pauses for longer than it worked, so the live bounds never wait for it.</remarks>
/// <typeparam name="TResult">What the job computes.</typeparam>
internal abstract class ReportFollower<TResult>(
    string task,
    IServiceResults results,
    JobHealth health,
    TimeProvider time
) : BackgroundService
    where TResult : class
{
    private const int PauseFactor = 4;
    private static readonly TimeSpan MaxPause = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(250);

    private ComputedFor? _computedFor;
    private bool _wasLastRunAbandoned;

    /// <summary>The latest result. It is null at first, and while this instance's config is not the leader's.</summary>
    public TResult? Result { get; private set; }

    /// <summary>Whether the result must also be computed again when components go down or come up.</summary>
    protected abstract bool DependsOnFaults { get; }

    protected abstract TResult Compute(Report report, ScenarioSolver solver);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var startTimestamp = time.GetTimestamp();
            await ComputeIfDueAsync(stoppingToken);
            var pause = PauseFactor * time.GetElapsedTime(startTimestamp);
            await Task.Delay(CheckInterval + (pause < MaxPause ? pause : MaxPause), time, stoppingToken);
        }
    }

    private async Task ComputeIfDueAsync(CancellationToken stop)
    {
        if (results.Cluster?.KeysDifferingFromLeader.Count > 0)
        {
            Result = null;
            _computedFor = null;
            return;
        }

        if (results.Report is not { IsProvisional: false } report || !IsDue(report))
        {
            return;
        }

        using var abandon = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await using var timer = time.CreateTimer(
            _ => AbandonIfModelReplaced(report, abandon),
            state: null,
            CheckInterval,
            CheckInterval
        );
        await health.RunAsync(task, () => ComputeOnOwnThreadAsync(report, abandon.Token));

        _wasLastRunAbandoned = abandon.IsCancellationRequested;
        _computedFor = _wasLastRunAbandoned ? null : new ComputedFor(new(report.Model), report.Faults);
    }

    // Work on a replaced model would keep that model in memory, and take time from the new one's bounds. It is never
    // abandoned twice in a row, so that there is a result even while the model keeps changing.
    private void AbandonIfModelReplaced(Report report, CancellationTokenSource abandon)
    {
        var isReplaced = results.Report is not { } latest || !latest.HasSameModelAs(report);
        if (isReplaced && !_wasLastRunAbandoned)
        {
            abandon.Cancel();
        }
    }

    private Task ComputeOnOwnThreadAsync(Report report, CancellationToken cancel)
    {
        return Task.Factory.StartNew(ComputeAndKeep, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void ComputeAndKeep()
        {
            List<Pair> pairs = [.. report.Pairs.Select(pair => pair.Pair)];
            var solver = new ScenarioSolver(report.Model, pairs, report.Settings, time, cancel) { MaxThreads = 1 };
            var result = Compute(report, solver);

            // A cancelled solver gives loose bounds and does not throw.
            cancel.ThrowIfCancellationRequested();
            Result = result;
        }
    }

    private bool IsDue(Report report)
    {
        if (_computedFor is not { } last || !last.Model.TryGetTarget(out var model))
        {
            return true;
        }

        return !ReferenceEquals(model, report.Model) || (DependsOnFaults && !report.Faults.IsSameAs(last.Faults));
    }

    // The model is held weakly, so that an old one is not kept in memory through a long pause.
    private sealed record ComputedFor(WeakReference<NetworkModel> Model, LiveFaults Faults);
}
