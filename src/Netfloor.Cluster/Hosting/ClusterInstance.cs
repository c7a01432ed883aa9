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

/// <summary>Puts together the parts that make a service one of a cluster.</summary>
internal static class ClusterInstance
{
    private const int JobThreads = 4;
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(15);

    /// <summary>Waits a while for a server that is starting too. Gives the clock that the instance must use for everything.</summary>
    public static async Task<(IHistoryStore Store, TimeProvider Clock)> OpenAsync(
        ClusterSettings settings,
        TimeProvider machine
    )
    {
        for (var started = machine.GetTimestamp(); ; await Task.Delay(Second / 2, machine))
        {
            PostgresHistory? store = null;
            try
            {
                store = PostgresHistory.Open(settings.Database, settings.Instance);
                using var tables = new ClusterTables(settings.Database);
                var clock = new ClusterClock(machine);
                tables.SynchronizeClockAndReadClusterId(clock);
                return (store, clock);
            }
            catch (HistoryException failure)
            {
                store?.Dispose();
                if (!PostgresPool.IsTransient(failure) || machine.GetElapsedTime(started) > LongestStart)
                {
                    throw;
                }
            }
        }
    }

    public static void AddCluster(this IHostApplicationBuilder builder, ClusterSettings settings, TimeProvider clock)
    {
        builder
            .Services.AddSingleton((ClusterClock)clock)
            .AddSingleton(_ => new ClusterTables(settings.Database))
            .AddSingleton(_ => new PollResultOutbox())
            .AddSingleton<ServedDevices>()
            .AddSingleton<LeaderDependencies>()
            .AddSingleton<IServiceResults>(services => services.GetRequiredService<PublishedResultsReader>())
            .AddSingleton<IPollableDevices>(services => services.GetRequiredService<OnDemandPollDispatcher>())
            // An instance that freezes within one of Quartz's transactions holds up all the others.
            .AddSingleton(_ => new PostgresPool(settings.Database, "scheduler", ClusterTables.DatabaseTimeout, pool =>
                pool.Options += " -c idle_in_transaction_session_timeout=4s"
            ));

        // They stop in the reverse order: the judge gives way first, and the poller writes its last before the roster signs off.
        builder
            .Services.AddWorker<ClusterMembership>()
            .AddWorker<ShardPoller>()
            .AddWorker<NeighborDiscoveryService>()
            .AddWorker<PublishedResultsReader>();
        builder.AddQuartz(quartz =>
            quartz
                .UseTimeProvider(clock)
                .UseDefaultThreadPool(JobThreads)
                .ConfigureScheduler(scheduler => Configure(scheduler, settings))
                .UsePersistentStore(store =>
                    store
                        .UsePostgres(source =>
                            source.DataSourceFactory = services =>
                                services.GetRequiredService<PostgresPool>().DataSource
                        )
                        .ProvisionSchema()
                        .UseClustering(cluster =>
                            (cluster.CheckinInterval, cluster.CheckinMisfireThreshold) = (Second, 3 * Second)
                        )
                        .ConfigureStore(Configure)
                )
        );
        builder.AddQuartzHostedService(hosted => hosted.WaitForJobsToComplete = false);
        builder.Services.AddWorker<OnDemandPollDispatcher>().AddWorker<LeaderLock>().AddWorker<LeaderElection>();
    }

    private static void Configure(QuartzSchedulerOptions scheduler, ClusterSettings settings)
    {
        // Two instances may have one name, as on one host, or while one replaces the other.
        (scheduler.InstanceName, scheduler.InstanceId) = ("netfloor", Guid.NewGuid().ToString("N"));
        (scheduler.IdleWaitTime, scheduler.MaxBatchSize) = (Second, 1);
        foreach (var group in settings.PollerGroups.DefaultIfEmpty(""))
        {
            scheduler.ServedExecutionGroups.Add(PollJob.GetExecutionGroup(group));
        }
    }

    // A round that is later than the threshold runs once, and not once for each turn that it has missed.
    private static void Configure(AdoJobStoreOptions store)
    {
        (store.StoreJobDataAsStrings, store.UseBackgroundThreads) = (true, true);
        (store.MisfireThreshold, store.MisfireHandlerFrequency, store.MaxMisfiresToHandleAtATime) = (
            2 * Second,
            Second,
            256
        );
        (store.DbRetryInterval, store.TransientRetryInterval, store.MaxConsecutiveFireFailures) = (
            Second,
            Second / 4,
            0
        );
    }
}
