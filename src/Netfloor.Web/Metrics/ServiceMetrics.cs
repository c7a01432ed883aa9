using System.Reflection;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Traps;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics about netfloor itself.</summary>
internal sealed class ServiceMetrics(CurrentConfig config, Tracker tracker, JobHealth health, TrapListener traps, DeviceList devices)
{
    public static string Version { get; } =
        typeof(ServiceMetrics).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "";

    public void Write(MetricPage page)
    {
        var (jobs, schedules) = (health.Records, config.Value.Schedules);
        IEnumerable<(string[], double?)> PerJob(Func<JobRecord, double?> value) => jobs.Select(job => (new[] { job.Key }, value(job.Value)));
        page.Gauge(
            "job_last_success_timestamp_seconds",
            "When the job last finished.",
            ["task"],
            PerJob(job => job.LastSuccess?.ToUnixTimeMilliseconds() / 1000.0)
        );
        page.Gauge("job_duration_seconds", "How long it took then.", ["task"], PerJob(job => job.Duration?.TotalSeconds));
        page.Counter("job_failures_total", "Runs that broke off. A silent device is not one.", ["task"], PerJob(job => job.Failures));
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
        page.Gauge("file_sd_errors", "Errors in the file_sd files. While there are any, the last good list stands.", devices.FileErrors);
        page.Gauge("history_unwritten_records", "Records that wait in memory because the database cannot be written.", tracker.State.Unwritten.Count);
        page.Gauge(
            "config_last_reload_successful",
            "0 if the last reload was refused, and the old config goes on.",
            PairMetrics.Flag(config.ReloadFailure is null)
        );
        page.Gauge("config_last_reload_success_timestamp_seconds", "When the running config was read.", config.LoadedAt.ToUnixTimeSeconds());
        page.Gauge("build_info", "The version that is running.", ["version"], [([Version], 1)]);
        page.Gauge("resident_memory_bytes", "The memory that the process holds.", Environment.WorkingSet);
        page.Counter("gc_pause_seconds_total", "The time that it has stood still to collect garbage.", [], [([], GC.GetTotalPauseDuration().TotalSeconds)]);
        page.Counter("cpu_seconds_total", "The processor time that it has used.", [], [([], Environment.CpuUsage.TotalTime.TotalSeconds)]);
    }
}
