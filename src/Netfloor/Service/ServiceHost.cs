using System.Net.Security;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Netfloor.Cluster.Hosting;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;
using Netfloor.Web.Api;
using Netfloor.Web.Metrics;
using Netfloor.Web.Server;

namespace Netfloor.Service;

/// <summary>The composition root: it puts the service's parts and its web server together in one host.</summary>
internal static class ServiceHost
{
    public static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(3);

    private const int MaxRequestBodyBytes = 100_000;

    public static WebApplication Build(ServiceConfig config, IHistoryStore store, TimeProvider time)
    {
        var currentConfig = new CurrentConfig(config, time.GetUtcNow());

        // The empty builder reads no appsettings file and no ASPNETCORE_ variable, so only the config file counts.
        var options = new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory };
        var builder = WebApplication.CreateEmptyBuilder(options);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => ConfigureKestrel(kestrel, currentConfig));
        builder.Logging.AddServiceLog(currentConfig);
        builder
            .Services.Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownTimeout)
            .AddRouting()
            .AddSingleton(time)
            .AddSingleton(config)
            .AddSingleton(currentConfig)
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

    private static void ConfigureKestrel(KestrelServerOptions kestrel, CurrentConfig config)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = MaxRequestBodyBytes;
        kestrel.Listen(config.Value.Listen, endpoint =>
        {
            if (config.Value.Web.Certificate is not null)
            {
                endpoint.UseHttps(new TlsHandshakeCallbackOptions { OnConnection = _ => GetTlsOptions(config) });
            }
        });
    }

    // The certificate is looked up for each connection, so that a reload renews it.
    private static ValueTask<SslServerAuthenticationOptions> GetTlsOptions(CurrentConfig config) =>
        new(new SslServerAuthenticationOptions { ServerCertificateContext = config.Value.Web.Certificate });
}
