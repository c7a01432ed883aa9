using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Netfloor.Monitoring.Scheduling;

/// <summary>Registers the service's background workers for dependency injection.</summary>
internal static class WorkerRegistration
{
    /// <summary>Registers a hosted service as a singleton too, so that other services can depend on it.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
