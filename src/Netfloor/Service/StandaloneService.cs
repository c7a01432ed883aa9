using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

/// <summary>The parts of a service that is not in a cluster, and so polls, tracks and analyses by itself.</summary>
internal sealed class StandaloneService(
    DeviceList devices,
    TrackingService tracking,
    AnalysisLoop analysis,
    JobScheduler jobs
) : IServiceResults
{
    private const int MaxOverlappingJobs = 256;

    public NetworkState State => tracking.State;

    public Report? Report => analysis.Report;

    public ClusterStatus? Cluster => null;

    /// <summary>Registers these parts, with an in-memory Quartz scheduler.</summary>
    public static void AddTo(IHostApplicationBuilder builder, TimeProvider time)
    {
        builder
            .Services.AddSingleton<JobScheduler>()
            .AddSingleton<StandaloneService>()
            .AddSingleton<IServiceResults>(services => services.GetRequiredService<StandaloneService>())
            .AddSingleton<INetworkStateSource>(services => services.GetRequiredService<TrackingService>())
            .AddSingleton<IPollableDevices>(services => services.GetRequiredService<TrackingService>())
            .AddWorker<TrackingService>()
            .AddWorker<AnalysisLoop>();
        builder.AddQuartz(quartz =>
            quartz
                .UseTimeProvider(time)
                .UseDefaultThreadPool(MaxOverlappingJobs)
                .ConfigureScheduler(scheduler => scheduler.ShutdownJobInterruption = ShutdownJobInterruption.Always)
        );
        builder.AddQuartzHostedService(hosted => hosted.WaitForJobsToComplete = true);
    }

    public Task StartAsync() => jobs.ScheduleAsync();

    public async Task CatchUpAsync()
    {
        await tracking.ApplyConfigAsync(devices.Config, devices.Devices);
        await analysis.CatchUpAsync();
        await jobs.ScheduleAsync();
    }
}
