using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics about netfloor itself.</summary>
internal sealed class ServiceMetrics(
    CurrentConfig config,
    IServiceResults results,
    JobHealth health,
    TrapListener traps,
    DeviceList devices
)
{
    public void Write(MetricPage page)
    {
        var (jobs, schedules, cluster) = (health.Statistics, config.Value.Schedules, results.Cluster);
        IEnumerable<(string[], double?)> PerJob(Func<JobStatistics, double?> value) =>
            jobs.Select(job => (new[] { job.Key }, value(job.Value)));
        page.Gauge(
            "job_last_success_timestamp_seconds",
            "When the job last finished.",
            ["task"],
            PerJob(job => job.LastSuccess?.ToUnixTimeMilliseconds() / 1000.0)
        );
        page.Gauge(
            "job_duration_seconds",
            "How long it took then.",
            ["task"],
            PerJob(job => job.Duration?.TotalSeconds)
        );
        page.Counter(
            "job_failures_total",
            "Runs that broke off. A silent device is not one.",
            ["task"],
            PerJob(job => job.Failures)
        );
        page.Gauge(
            "job_interval_seconds",
            "The usual time between two runs.",
            ["task"],
            [
                ([JobHealth.Poll], schedules.Poll.Interval.TotalSeconds),
                ([JobHealth.Discovery], schedules.Discovery.Interval.TotalSeconds),
                ([JobHealth.Analysis], schedules.Analysis.Interval.TotalSeconds),
            ]
        );
        page.Counter(
            "traps_total",
            "Traps and informs that have come in.",
            ["result"],
            [(["accepted"], traps.Receiver?.Accepted), (["refused"], traps.Receiver?.Refused)]
        );
        page.Gauge(
            "file_sd_errors",
            "Errors in the file_sd files. While there are any, the last good list stands.",
            devices.FileErrors
        );
        page.Gauge(
            "history_unwritten_records",
            "Records that wait in memory because the database cannot be written.",
            cluster?.Polls.Waiting ?? results.State.Unwritten.Count
        );
        page.Gauge(
            "config_last_reload_successful",
            "0 if the last reload was refused, and the old config goes on.",
            PairMetrics.Flag(config.ReloadFailure is null)
        );
        page.Gauge(
            "config_last_reload_success_timestamp_seconds",
            "When the running config was read.",
            config.LoadedAt.ToUnixTimeSeconds()
        );
        page.Gauge("build_info", "The version that is running.", ["version"], [([Release.Version], 1)]);
        page.Gauge("resident_memory_bytes", "The memory that the process holds.", Environment.WorkingSet);
        page.Counter(
            "gc_pause_seconds_total",
            "The time that it has stood still to collect garbage.",
            [],
            [([], GC.GetTotalPauseDuration().TotalSeconds)]
        );
        page.Counter(
            "cpu_seconds_total",
            "The processor time that it has used.",
            [],
            [([], Environment.CpuUsage.TotalTime.TotalSeconds)]
        );
        page.Gauge(
            "cluster_leader",
            "1 while this instance is the judge, as a service on its own always is.",
            PairMetrics.Flag(cluster?.IsLeader ?? true)
        );
        if (cluster is not null)
        {
            Write(page, cluster);
        }
    }

    private static void Write(MetricPage page, ClusterStatus cluster)
    {
        page.Gauge(
            "cluster_info",
            "The cluster that this instance is in, and its name there.",
            ["cluster_id", "name"],
            [([cluster.Id, cluster.Instance], 1)]
        );
        page.Gauge("cluster_instances", "How many instances are running.", cluster.Instances.Count);
        page.Gauge(
            "cluster_stale",
            "1 while the database is out of reach, or no judge is at work.",
            PairMetrics.Flag(cluster.StaleReason is not null)
        );
        page.Gauge(
            "cluster_config_differences",
            "How many instances have another config or version than this one.",
            cluster.ConfigDifferences.Count
        );
        page.Gauge(
            "cluster_unserved_groups",
            "How many poller groups have devices and no instance.",
            cluster.UnservedGroups.Count
        );
        page.Counter(
            "cluster_polls_total",
            "Polls of one device that this instance has made.",
            [],
            [([], cluster.Polls.Made)]
        );
        page.Counter(
            "cluster_dropped_polls_total",
            "Those that it had no room to keep while the database was out of reach.",
            [],
            [([], cluster.Polls.Dropped)]
        );
    }
}
