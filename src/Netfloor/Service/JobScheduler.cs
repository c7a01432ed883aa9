using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

// Runs of one job may overlap on purpose: a round that still waits for a silent device must not hold up the next,
// which passes over whatever is busy.
internal sealed class PollJob(TrackingService tracker, DeviceList devices, JobHealth health, TimeProvider time) : IJob
{
    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken) =>
        new(health.RunAsync(JobHealth.Poll, async () =>
            {
                await (
                    devices.ReloadChangedFiles()
                        ? tracker.UseAsync(devices.Config, devices.Devices)
                        : Task.CompletedTask
                );

                // Those that failed last time will take longest.
                var inTurn = tracker.Sessions.OrderByDescending(device => device.HasFailed).ToList();
                await PollRound.SpreadAsync(
                    inTurn,
                    device => device.PollAsync(),
                    devices.Config.Schedules.Poll.Interval,
                    time,
                    cancellationToken
                );
            }));
}

internal sealed class DiscoveryJob(TrackingService tracker, DeviceList devices, JobHealth health, TimeProvider time)
    : IJob
{
    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken) =>
        new(health.RunAsync(JobHealth.Discovery, async () =>
            {
                await PollRound.RunAsync(tracker.Sessions, device => device.ReadAsync(), time, cancellationToken);
                while (
                    await devices.FollowNeighborsAsync(
                        tracker.Sessions.Select(session => session.Probe),
                        cancellationToken
                    )
                )
                {
                    await tracker.UseAsync(devices.Config, devices.Devices);
                    await PollRound.RunAsync(
                        tracker.Sessions.Where(device => device.Probe.Reading is null),
                        device => device.ReadAsync(),
                        time,
                        cancellationToken
                    );
                }
            }));
}

internal sealed class AnalysisJob(AnalysisLoop analyst) : IJob
{
    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        analyst.RequestFreshEstimates();
        return ValueTask.CompletedTask;
    }
}

internal sealed class JobScheduler : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);
    private readonly ISchedulerFactory _schedulers;
    private readonly CurrentConfig _config;
    private readonly TimeProvider _time;

    public JobScheduler(ISchedulerFactory schedulers, CurrentConfig config, TrackingService tracker, TimeProvider time)
    {
        _schedulers = schedulers;
        _config = config;
        _time = time;

        // Triggers go by the clock, so after it is set back the next poll could be years away.
        tracker.ClockStepped += () => _ = Task.Run(ScheduleAsync);
    }

    /// <summary>Runs each job once now, since a cron schedule may be hours from its next turn, and then on its schedule.</summary>
    public async Task ScheduleAsync()
    {
        await _turn.WaitAsync();
        try
        {
            await ScheduleAsync(await _schedulers.GetScheduler(), _config.Value.Schedules, _time);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    private static async Task ScheduleAsync(IScheduler scheduler, Schedules schedules, TimeProvider time)
    {
        await scheduler.Clear();
        await AddAsync<DiscoveryJob>(JobHealth.Discovery, schedules.Discovery);
        await AddAsync<PollJob>(JobHealth.Poll, schedules.Poll);
        await AddAsync<AnalysisJob>(JobHealth.Analysis, schedules.Analysis);

        async Task AddAsync<TJob>(string task, Schedule schedule)
            where TJob : IJob
        {
            var trigger = TriggerBuilder.Create(time).WithIdentity(task);
            trigger = schedule.Cron is { } cron
                ? trigger.WithCronSchedule(cron)
                : trigger
                    .StartAt(time.GetUtcNow() + schedule.Interval)
                    .WithSimpleSchedule(every => every.WithInterval(schedule.Interval).RepeatForever());
            await scheduler.ScheduleJob(JobBuilder.Create<TJob>().WithIdentity(task).Build(), trigger.Build());
            await scheduler.TriggerJob(new JobKey(task));
        }
    }
}
