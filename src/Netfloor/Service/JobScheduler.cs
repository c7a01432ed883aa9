using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

/// <summary>Gives Quartz the poll, discovery and analysis jobs of a service that is not part of a cluster.</summary>
internal sealed class JobScheduler : IDisposable
{
    private readonly SemaphoreSlim _schedulingLock = new(1);
    private readonly ISchedulerFactory _schedulerFactory;
    private readonly CurrentConfig _config;
    private readonly JobHealth _health;
    private readonly TimeProvider _time;

    public JobScheduler(
        ISchedulerFactory schedulerFactory,
        CurrentConfig config,
        TrackingService tracking,
        JobHealth health,
        TimeProvider time
    )
    {
        _schedulerFactory = schedulerFactory;
        _config = config;
        _health = health;
        _time = time;

        // Triggers go by the wall clock, so after it is set back the next poll could be years away.
        tracking.ClockStepDetected += () => _ = Task.Run(RescheduleAfterClockStepAsync);
    }

    /// <summary>Replaces all triggers by those of the current config.</summary>
    /// <remarks>Each job also runs immediately, since a cron schedule may be hours from its next run.</remarks>
    public async Task ScheduleAsync()
    {
        await _schedulingLock.WaitAsync();
        try
        {
            var scheduler = await _schedulerFactory.GetScheduler();
            var schedules = _config.Value.Schedules;
            await scheduler.Clear();
            await AddJobAsync<DiscoveryJob>(scheduler, JobHealth.Discovery, schedules.Discovery);
            await AddJobAsync<PollJob>(scheduler, JobHealth.Poll, schedules.Poll);
            await AddJobAsync<AnalysisJob>(scheduler, JobHealth.Analysis, schedules.Analysis);
        }
        finally
        {
            _schedulingLock.Release();
        }
    }

    public void Dispose() => _schedulingLock.Dispose();

    private async Task RescheduleAfterClockStepAsync()
    {
        try
        {
            await ScheduleAsync();
        }
        catch (Exception exception)
        {
            _health.ReportUnexpectedError(JobHealth.Poll, "scheduling the jobs after the clock was set", exception);
        }
    }

    private async Task AddJobAsync<TJob>(IScheduler scheduler, string name, Schedule schedule)
        where TJob : IJob
    {
        var trigger = TriggerBuilder.Create(_time).WithIdentity(name);
        if (schedule.Cron is { } cron)
        {
            trigger = trigger.WithCronSchedule(cron);
        }
        else
        {
            trigger = trigger
                .StartAt(_time.GetUtcNow() + schedule.Interval)
                .WithSimpleSchedule(simple => simple.WithInterval(schedule.Interval).RepeatForever());
        }

        await scheduler.ScheduleJob(JobBuilder.Create<TJob>().WithIdentity(name).Build(), trigger.Build());
        await scheduler.TriggerJob(new JobKey(name));
    }
}
