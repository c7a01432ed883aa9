using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Cluster.Hosting;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Server;

namespace Netfloor.Service;

/// <summary>The running service, from its start to its stop. <see cref="ServiceHost"/> lists its parts.</summary>
internal sealed class MonitorService(WebApplication app, IHistoryStore store) : IAsyncDisposable
{
    private const int SpareThreads = 4;

    public string Url => app.Urls.First();

    public IServiceResults Results => app.Services.GetRequiredService<IServiceResults>();

    public ConfigReloader Reloader => app.Services.GetRequiredService<ConfigReloader>();

    /// <summary>Is cancelled by SIGTERM, by Ctrl+C, or when a background worker crashes.</summary>
    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    private ILogger Log => app.Services.GetRequiredService<ILogger<MonitorService>>();

    /// <summary>Opens the history, and starts polling and serving.</summary>
    /// <param name="config">The config to start with.</param>
    /// <param name="machineTime">This machine's clock. A cluster instance goes by the database's clock instead.</param>
    public static async Task<MonitorService> StartAsync(ServiceConfig config, TimeProvider machineTime)
    {
        // On a large network, building the topology and estimating each hold a pool thread for a second. A scrape
        // must not wait for the pool to grow.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, Environment.ProcessorCount);

        var (store, time) = await OpenHistoryAsync(config, machineTime);
        MonitorService? service = null;
        try
        {
            service = new MonitorService(ServiceHost.Build(config, store, time), store);
            await service.StartHostAsync(config);
            return service;
        }
        catch (Exception failure)
        {
            if (service is not null)
            {
                await service.DisposeAsync();
            }

            store.Dispose();
            if (failure.GetBaseException() is SocketException refusal)
            {
                throw new IOException(
                    $"cannot listen on {config.Listen}: {refusal.Message}. "
                        + "Change 'listen', or stop what uses that port.",
                    failure
                );
            }

            throw;
        }
    }

    /// <summary>Waits until the service is told to stop.</summary>
    /// <exception cref="InvalidOperationException">A background worker has crashed.</exception>
    public async Task WaitAsync(CancellationToken stop)
    {
        using var anyStop = CancellationTokenSource.CreateLinkedTokenSource(stop, Stopping);
        await Task.Delay(Timeout.Infinite, anyStop.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);

        foreach (var worker in app.Services.GetServices<IHostedService>().OfType<BackgroundService>())
        {
            if (worker.ExecuteTask?.Exception is { } failure)
            {
                Log.WorkerCrashed(worker.GetType().Name, failure.InnerException ?? failure);
                var cause = failure.GetBaseException().Message;
                throw new InvalidOperationException($"the service broke down: {cause}", failure);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        // Quartz can wait forever for a database that is away. The other instances cope with one that just vanishes.
        var isClustered = app.Services.GetRequiredService<ServiceConfig>().Cluster is not null;
        var limit = isClustered ? 2 * ServiceHost.ShutdownTimeout : Timeout.InfiniteTimeSpan;
        var timeout = Task.Delay(limit, app.Services.GetRequiredService<TimeProvider>());
        var firstToEnd = await Task.WhenAny(Task.Run(StopAsync), timeout);
        await firstToEnd;
    }

    private static async Task<(IHistoryStore Store, TimeProvider Time)> OpenHistoryAsync(
        ServiceConfig config,
        TimeProvider machineTime
    )
    {
        if (config.Cluster is { } cluster)
        {
            return await ClusterInstance.OpenAsync(cluster, machineTime);
        }

        return (SqliteHistoryStore.Open(config.DataFolder, asService: true), machineTime);
    }

    private async Task StartHostAsync(ServiceConfig config)
    {
        Routes.Map(app, Reloader.ReloadAsync);
        await app.StartAsync();
        if (app.Services.GetService<StandaloneService>() is { } standalone)
        {
            await standalone.StartAsync();
        }

        var deviceCount = app.Services.GetRequiredService<DeviceList>().Devices.Count;
        Log.Started(Url, deviceCount, config.Network.Pairs.Count, config.HistoryLocation);
        foreach (var warning in config.Warnings)
        {
            Log.Warning(warning.ToString());
        }
    }

    private async Task StopAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        store.Dispose();
    }
}
