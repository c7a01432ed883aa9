using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Tracking;
using Quartz;

namespace Netfloor.Service;

/// <summary>A service that is in no cluster, and so polls, judges and analyses everything itself.</summary>
internal sealed class SoloService(DeviceList devices, Tracker tracker, Analyst analyst, Jobs jobs) : IResults
{
    private const int MostOverlappingJobs = 256;

    public NetworkState State => tracker.State;

    public Report? Report => analyst.Report;

    public ClusterStanding? Cluster => null;

    public static void AddTo(IHostApplicationBuilder builder, TimeProvider time)
    {
        builder
            .Services.AddSingleton<Jobs>()
            .AddSingleton<SoloService>()
            .AddSingleton<IResults>(services => services.GetRequiredService<SoloService>())
            .AddSingleton<INetworkWatch>(services => services.GetRequiredService<Tracker>())
            .AddSingleton<IAskableDevices>(services => services.GetRequiredService<Tracker>())
            .AddWorker<Tracker>()
            .AddWorker<Analyst>();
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
