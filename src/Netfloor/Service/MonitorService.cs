using System.Net.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Cluster.Hosting;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;
using Netfloor.Web.Api;
using Netfloor.Web.Metrics;
using Netfloor.Web.Server;

namespace Netfloor.Service;

/// <summary>The running service: its parts, put together in one host.</summary>
internal sealed class MonitorService(WebApplication app, IHistoryStore store) : IAsyncDisposable
{
    private const int SpareThreads = 4;
    private const int MostRequestBytes = 100_000;
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(3);

    public string Url => app.Urls.First();

    public IServiceResults Results => app.Services.GetRequiredService<IServiceResults>();

    public ConfigReloader Reloader => app.Services.GetRequiredService<ConfigReloader>();

    /// <summary>Cancelled by SIGTERM or Ctrl+C.</summary>
    public CancellationToken Stopping => app.Lifetime.ApplicationStopping;

    public static async Task<MonitorService> StartAsync(ServiceConfig config, TimeProvider machine)
    {
        // A large network's topology and estimates each hold a thread of the pool for a second, and a scrape must not wait for it to grow.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, Environment.ProcessorCount);
        var (store, time) = config.Cluster is { } cluster
            ? await ClusterInstance.OpenAsync(cluster, machine)
            : (SqliteHistoryStore.Open(config.DataFolder, asService: true), machine);
        WebApplication? app = null;
        try
        {
            app = Build(config, store, time);
            Routes.Map(app, app.Services.GetRequiredService<ConfigReloader>().ReloadAsync);
            await app.StartAsync();
            await (app.Services.GetService<StandaloneService>()?.StartAsync() ?? Task.CompletedTask);
            var (service, log) = (
                new MonitorService(app, store),
                app.Services.GetRequiredService<ILogger<MonitorService>>()
            );
            log.Started(
                service.Url,
                app.Services.GetRequiredService<DeviceList>().Devices.Count,
                config.Network.Pairs.Count,
                config.HistoryLocation
            );
            config.Warnings.ToList().ForEach(warning => log.Warning(warning.ToString()));
            return service;
        }
        catch (Exception failure)
        {
            await (app is null ? ValueTask.CompletedTask : new MonitorService(app, store).DisposeAsync());
            store.Dispose();
            if (failure.GetBaseException() is System.Net.Sockets.SocketException refused)
            {
                throw new IOException(
                    $"cannot listen on {config.Listen}: {refused.Message}. Change 'listen', or stop what uses that port.",
                    failure
                );
            }

            throw;
        }
    }

    /// <summary>Waits for a signal to stop. Throws if a part of the service has broken down instead.</summary>
    public async Task WaitAsync(CancellationToken stop)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, Stopping);
        await Task.Delay(Timeout.Infinite, either.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
        if (
            app
                .Services.GetServices<IHostedService>()
                .OfType<BackgroundService>()
                .Select(part => part.ExecuteTask?.Exception)
                .FirstOrDefault(e => e is not null) is
            { } failure
        )
        {
            throw new InvalidOperationException(
                $"the service broke down: {failure.GetBaseException().Message}",
                failure
            );
        }
    }

    public async ValueTask DisposeAsync()
    {
        // Quartz can wait without end for a database that is away. The other instances get over one that has not signed off.
        var patience = app.Services.GetRequiredService<ServiceConfig>().Cluster is null
            ? Timeout.InfiniteTimeSpan
            : 2 * TimeToStop;
        var givingUp = Task.Delay(patience, app.Services.GetRequiredService<TimeProvider>());
        await await Task.WhenAny(Task.Run(StopAsync), givingUp);
    }

    private async Task StopAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
        store.Dispose();
    }

    // The empty builder reads no appsettings file and no ASPNETCORE_ variable: the config file is the whole truth.
    private static WebApplication Build(ServiceConfig config, IHistoryStore store, TimeProvider time)
    {
        var current = new CurrentConfig(config, time.GetUtcNow());
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = MostRequestBytes;
                kestrel.Listen(config.Listen, port =>
                {
                    if (config.Web.Certificate is not null)
                    {
                        // Asked for each connection, so that a reload renews it.
                        port.UseHttps(
                            new TlsHandshakeCallbackOptions
                            {
                                OnConnection = _ =>
                                    new(
                                        new SslServerAuthenticationOptions
                                        {
                                            ServerCertificateContext = current.Value.Web.Certificate,
                                        }
                                    ),
                            }
                        );
                    }
                });
            });
        builder.Logging.AddServiceLog(current);
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeToStop)
            .AddRouting()
            .AddSingleton(time)
            .AddSingleton(config)
            .AddSingleton(current)
            .AddSingleton(store)
            .AddSingleton<JobHealth>()
            .AddApi()
            .AddSingleton<AccessControlMiddleware>()
            .AddSingleton<ConfigReloader>()
            .AddSingleton<ServiceMetrics>()
            .AddSingleton<DeviceList>();
        if (config.Cluster is { } cluster)
        {
            builder.AddCluster(cluster, time);
        }
        else
        {
            StandaloneService.AddTo(builder, time);
        }

        builder
            .Services.AddWorker<TrapListener>()
            .AddWorker<HistoryReviewer>()
            .AddWorker<MaintenanceForecaster>()
            .AddWorker<MetricsExporter>();
        return builder.Build();
    }
}
