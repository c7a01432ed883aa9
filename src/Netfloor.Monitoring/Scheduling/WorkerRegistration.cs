using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Netfloor.Monitoring.Scheduling;

internal static class WorkerRegistration
{
    /// <summary>A part that runs with the host, and that other parts can ask for.</summary>
    public static IServiceCollection AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
