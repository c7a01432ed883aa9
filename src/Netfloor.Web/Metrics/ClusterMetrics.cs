using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics that only an instance of a cluster exports.</summary>
internal sealed class ClusterMetrics(MetricRegistry registry) : MetricSection<ClusterStatus>(registry)
{
    private readonly MetricFamily _info = registry.AddGauge(
        "cluster_info",
        "The cluster that this instance is in, and the instance's name there.",
        ["cluster_id", "name"]
    );
    private readonly MetricFamily _instances = registry.AddGauge(
        "cluster_instances",
        "How many instances are running."
    );
    private readonly MetricFamily _stale = registry.AddGauge(
        "cluster_stale",
        "1 while the database is unreachable, or no leader is publishing results."
    );
    private readonly MetricFamily _configDifferences = registry.AddGauge(
        "cluster_config_differences",
        "How many instances have another config or version than this one."
    );
    private readonly MetricFamily _unservedGroups = registry.AddGauge(
        "cluster_unserved_groups",
        "How many poller groups have devices and no instance."
    );
    private readonly MetricFamily _polls = registry.AddCounter(
        "cluster_polls_total",
        "Polls of one device that this instance has made."
    );
    private readonly MetricFamily _droppedPolls = registry.AddCounter(
        "cluster_dropped_polls_total",
        "Poll results that this instance had no room to keep while the database was unreachable."
    );

    protected override void SetValues(ClusterStatus cluster)
    {
        _info.Set([cluster.Id, cluster.Instance], 1);
        _instances.Set(cluster.Instances.Count);
        _stale.Set(cluster.StaleReason is not null);
        _configDifferences.Set(cluster.ConfigDifferences.Count);
        _unservedGroups.Set(cluster.UnservedGroups.Count);
        _polls.Set(cluster.Polls.Made);
        _droppedPolls.Set(cluster.Polls.Dropped);
    }
}
