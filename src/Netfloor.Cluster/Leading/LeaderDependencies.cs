using Netfloor.Cluster.Coordination;
using Netfloor.Cluster.Polling;
using Netfloor.Cluster.Scheduling;
using Netfloor.Monitoring.Reporting;
using Quartz;

namespace Netfloor.Cluster.Leading;

/// <summary>The long-lived services from which each <see cref="LeaderSession"/> is made.</summary>
internal sealed record LeaderDependencies(
    CurrentConfig Config,
    DeviceList Devices,
    ServedDevices Served,
    IHistoryStore Store,
    ClusterTables Tables,
    LeaderLock Lock,
    OnDemandPollDispatcher Dispatcher,
    ISchedulerFactory Schedulers,
    JobHealth Health,
    TimeProvider Time,
    ILogger<AnalysisLoop> Log
);
