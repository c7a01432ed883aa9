using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Following;
using Netfloor.Cluster.Leading;
using Netfloor.Cluster.Polling;
using Netfloor.Cluster.Scheduling;
using Netfloor.History.Postgres;
using Netfloor.Monitoring.Reporting;
using Quartz;

namespace Netfloor.Cluster.Hosting;

/// <summary>Connects to a cluster's database, and registers the services that an instance consists of.</summary>
/// <remarks>
/// Quartz hands shards of devices to the instances, which poll them and queue the results in PostgreSQL. One instance,
/// the leader, turns the results into link states and bounds, and publishes those for every instance to serve.
/// </remarks>
internal static class ClusterInstance
{
    private const int QuartzThreadCount = 4;
    private static readonly TimeSpan MaxWaitForDatabase = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ConnectRetryDelay = TimeSpan.FromMilliseconds(500);

    /// <summary>Opens the cluster's history, waiting a while for a database server that is still starting.</summary>
    /// <returns>The history, and the clock that the instance must use for everything.</returns>
    public static async Task<(IHistoryStore Store, TimeProvider Clock)> OpenAsync(
        ClusterSettings settings,
        TimeProvider machineClock
    )
    {
        var startTimestamp = machineClock.GetTimestamp();
        while (true)
        {
            PostgresHistory? store = null;
            try
            {
                store = PostgresHistory.Open(settings.Database, settings.Instance);
                return (store, CreateSynchronizedClock(settings, machineClock));
            }
            catch (HistoryException failure)
            {
                store?.Dispose();
                var hasWaitedEnough = machineClock.GetElapsedTime(startTimestamp) > MaxWaitForDatabase;
                if (!PostgresPool.IsTransient(failure) || hasWaitedEnough)
                {
                    throw;
                }
            }

            await Task.Delay(ConnectRetryDelay, machineClock);
        }
    }

    /// <summary>Registers an instance's services. The clock must be the one from <see cref="OpenAsync"/>.</summary>
    public static void AddCluster(this IHostApplicationBuilder builder, ClusterSettings settings, TimeProvider clock)
    {
        var services = builder.Services;
        services.AddSingleton((ClusterClock)clock);
        services.AddSingleton(_ => new ClusterTables(settings.Database));
        services.AddSingleton(_ => new PollResultOutbox());
        services.AddSingleton<ServedDevices>();
        services.AddSingleton<LeaderDependencies>();
        services.AddSingleton<IServiceResults>(provider => provider.GetRequiredService<PublishedResultsReader>());
        services.AddSingleton<IPollableDevices>(provider => provider.GetRequiredService<OnDemandPollDispatcher>());
        services.AddSingleton(_ => CreateQuartzConnectionPool(settings));

        // Hosted services stop in the reverse order. So the leader steps down first, and the poller writes its last
        // results before the instance leaves the list of members.
        services.AddWorker<ClusterMembership>();
        services.AddWorker<ShardPoller>();
        services.AddWorker<NeighborDiscoveryService>();
        services.AddWorker<PublishedResultsReader>();
        AddQuartzScheduler(builder, settings, clock);
        services.AddWorker<OnDemandPollDispatcher>();
        services.AddWorker<LeaderLock>();
        services.AddWorker<LeaderElection>();
    }

    private static ClusterClock CreateSynchronizedClock(ClusterSettings settings, TimeProvider machineClock)
    {
        using var tables = new ClusterTables(settings.Database);
        var clock = new ClusterClock(machineClock);
        tables.SynchronizeClockAndReadClusterId(clock);
        return clock;
    }

    // Without the timeout, an instance that froze within one of Quartz's transactions would hold up all the others.
    private static PostgresPool CreateQuartzConnectionPool(ClusterSettings settings) =>
        new(settings.Database, "scheduler", ClusterTables.DatabaseTimeout, connection =>
            connection.Options += " -c idle_in_transaction_session_timeout=4s"
        );

    private static void AddQuartzScheduler(
        IHostApplicationBuilder builder,
        ClusterSettings settings,
        TimeProvider clock
    )
    {
        builder.AddQuartz(quartz =>
        {
            quartz.UseTimeProvider(clock);
            quartz.UseDefaultThreadPool(QuartzThreadCount);
            quartz.ConfigureScheduler(scheduler => ConfigureScheduler(scheduler, settings));
            quartz.UsePersistentStore(store =>
            {
                store.UsePostgres(source =>
                    source.DataSourceFactory = provider => provider.GetRequiredService<PostgresPool>().DataSource
                );
                store.ProvisionSchema();
                store.UseClustering(clustering =>
                {
                    clustering.CheckinInterval = TimeSpan.FromSeconds(1);
                    clustering.CheckinMisfireThreshold = TimeSpan.FromSeconds(3);
                });
                store.ConfigureStore(ConfigureJobStore);
            });
        });
        builder.AddQuartzHostedService(hosted => hosted.WaitForJobsToComplete = false);
    }

    private static void ConfigureScheduler(QuartzSchedulerOptions scheduler, ClusterSettings settings)
    {
        scheduler.InstanceName = "netfloor";

        // The id is random because two instances may have one name, as on one host or while one replaces the other.
        scheduler.InstanceId = Guid.NewGuid().ToString("N");
        scheduler.IdleWaitTime = TimeSpan.FromSeconds(1);
        scheduler.MaxBatchSize = 1;

        // Quartz takes an empty list to mean every group, so an instance that polls nothing lists an unused group.
        foreach (var pollerGroup in settings.PollerGroups.DefaultIfEmpty(""))
        {
            scheduler.ServedExecutionGroups.Add(PollJob.GetExecutionGroup(pollerGroup));
        }
    }

    private static void ConfigureJobStore(AdoJobStoreOptions store)
    {
        store.StoreJobDataAsStrings = true;
        store.UseBackgroundThreads = true;

        // A round that is later than the threshold runs once, and not once for each turn that it has missed.
        store.MisfireThreshold = TimeSpan.FromSeconds(2);
        store.MisfireHandlerFrequency = TimeSpan.FromSeconds(1);
        store.MaxMisfiresToHandleAtATime = 256;

        store.DbRetryInterval = TimeSpan.FromSeconds(1);
        store.TransientRetryInterval = TimeSpan.FromMilliseconds(250);
        store.MaxConsecutiveFireFailures = 0;
    }
}
