using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

/// <summary>A service that is in no cluster, and so polls, judges and analyses everything itself.</summary>
internal sealed class StandaloneService(
    DeviceList devices,
    TrackingService tracker,
    AnalysisLoop analyst,
    JobScheduler jobs
) : IServiceResults
{
    private const int MostOverlappingJobs = 256;

    public NetworkState State => tracker.State;

    public Report? Report => analyst.Report;

    public ClusterStatus? Cluster => null;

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
                .UseDefaultThreadPool(MostOverlappingJobs)
                .ConfigureScheduler(scheduler => scheduler.ShutdownJobInterruption = ShutdownJobInterruption.Always)
        );
        builder.AddQuartzHostedService(hosted => hosted.WaitForJobsToComplete = true);
    }

    public Task StartAsync() => jobs.ScheduleAsync();

    public async Task CatchUpAsync()
    {
        await tracker.UseAsync(devices.Config, devices.Devices);
        await analyst.CatchUpAsync();
        await jobs.ScheduleAsync();
    }
}
