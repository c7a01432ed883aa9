using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

/// <summary>The Quartz job that polls every device once, in a service that is not part of a cluster.</summary>
/// <remarks>
/// Runs may overlap on purpose. A round that still waits for a silent device must not hold up the next round, which
/// skips the devices that are busy.
/// </remarks>
internal sealed class PollJob(TrackingService tracking, DeviceList devices, JobHealth health, TimeProvider time) : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken) =>
        await health.RunAsync(JobHealth.Poll, () => PollAllAsync(cancellationToken));

    private async Task PollAllAsync(CancellationToken cancel)
    {
        if (devices.ReloadChangedFiles())
        {
            await tracking.ApplyConfigAsync(devices.Config, devices.Devices);
        }

        // The devices that failed last time will take longest, so they go first.
        var sessions = tracking.Sessions.OrderByDescending(session => session.HasFailed).ToList();
        var interval = devices.Config.Schedules.Poll.Interval;
        await PollRound.SpreadAsync(sessions, session => session.PollAsync(), interval, time, cancel);
    }
}

/// <summary>The Quartz job that reads every device's tables, and follows neighbours to further devices.</summary>
internal sealed class DiscoveryJob(TrackingService tracking, DeviceList devices, JobHealth health, TimeProvider time)
    : IJob
{
    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken) =>
        await health.RunAsync(JobHealth.Discovery, () => DiscoverAsync(cancellationToken));

    private async Task DiscoverAsync(CancellationToken cancel)
    {
        await PollRound.RunAsync(tracking.Sessions, session => session.ReadAsync(), time, cancel);
        while (await devices.FollowNeighborsAsync(tracking.Sessions.Select(session => session.Probe), cancel))
        {
            await tracking.ApplyConfigAsync(devices.Config, devices.Devices);
            var unreadSessions = tracking.Sessions.Where(session => session.Probe.Reading is null);
            await PollRound.RunAsync(unreadSessions, session => session.ReadAsync(), time, cancel);
        }
    }
}

/// <summary>The Quartz job that requests an analysis on fresh estimates. The analysis runs on its own thread.</summary>
internal sealed class AnalysisJob(AnalysisLoop analysis) : IJob
{
    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        analysis.RequestFreshEstimates();
        return ValueTask.CompletedTask;
    }
}
