using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Review;

/// <summary>Slower work that follows the report on one thread, and rests for longer than it has worked, so that the live bound never waits for it.</summary>
internal abstract class ReportFollower<T>(string task, Analyst analyst, JobHealth health, TimeProvider time) : BackgroundService
    where T : class
{
    private static readonly TimeSpan CheckInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>Null until it has been worked out once.</summary>
    public T? Result { get; private set; }

    protected abstract bool IsDue(Report report, Report reviewed);

    protected abstract T Compute(Report report, Scenarios solvers);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (Report? reviewed = null; ;)
        {
            var started = time.GetTimestamp();
            if (analyst.Report is { IsProvisional: false } report && (reviewed is null || IsDue(report, reviewed)))
            {
                var solvers = new Scenarios((reviewed = report).Model, [.. report.Pairs.Select(pair => pair.Pair)], report.Settings, time, stoppingToken)
                {
                    Threads = 1,
                };
                await health.RunAsync(task, () =>
                    Task.Factory.StartNew(() => Result = Compute(report, solvers), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                );
            }

            await Task.Delay(CheckInterval + TimeSpan.FromSeconds(Math.Min(600, 4 * time.GetElapsedTime(started).TotalSeconds)), time, stoppingToken);
        }
    }
}
