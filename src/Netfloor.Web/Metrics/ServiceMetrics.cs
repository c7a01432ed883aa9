using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Traps;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics about netfloor itself: its jobs, config and process. They are read for each scrape.</summary>
internal sealed class ServiceMetrics
{
    private readonly CurrentConfig _config;
    private readonly IServiceResults _results;
    private readonly JobHealth _jobHealth;
    private readonly TrapListener _trapListener;
    private readonly DeviceList _deviceList;

    private readonly MetricRegistry _registry = new();
    private readonly MetricFamily _jobLastSuccess;
    private readonly MetricFamily _jobDuration;
    private readonly MetricFamily _jobFailures;
    private readonly MetricFamily _jobUnexpectedErrors;
    private readonly MetricFamily _jobInterval;
    private readonly MetricFamily _traps;
    private readonly MetricFamily _fileSdErrors;
    private readonly MetricFamily _unwrittenRecords;
    private readonly MetricFamily _reloadSuccessful;
    private readonly MetricFamily _reloadTime;
    private readonly MetricFamily _buildInfo;
    private readonly MetricFamily _residentMemory;
    private readonly MetricFamily _gcPauseTime;
    private readonly MetricFamily _cpuTime;
    private readonly MetricFamily _clusterLeader;

    public ServiceMetrics(
        CurrentConfig config,
        IServiceResults results,
        JobHealth jobHealth,
        TrapListener trapListener,
        DeviceList deviceList
    )
    {
        _config = config;
        _results = results;
        _jobHealth = jobHealth;
        _trapListener = trapListener;
        _deviceList = deviceList;

        _jobLastSuccess = _registry.AddGauge(
            "job_last_success_timestamp_seconds",
            "When the job last finished.",
            ["task"]
        );
        _jobDuration = _registry.AddGauge(
            "job_duration_seconds",
            "How long the job's last successful run took.",
            ["task"]
        );
        _jobFailures = _registry.AddCounter(
            "job_failures_total",
            "Runs of the job that failed. A device that does not answer is not a failure.",
            ["task"]
        );
        _jobUnexpectedErrors = _registry.AddCounter(
            "job_unexpected_errors_total",
            "Exceptions in the job that point to a bug in netfloor. The log has their stack traces.",
            ["task"]
        );
        _jobInterval = _registry.AddGauge(
            "job_interval_seconds",
            "The usual time between two runs of the job.",
            ["task"]
        );
        _traps = _registry.AddCounter("traps_total", "Traps and informs that have been received.", ["result"]);
        _fileSdErrors = _registry.AddGauge(
            "file_sd_errors",
            "Errors in the file_sd files. While there are any, the last good list of devices stays in use."
        );
        _unwrittenRecords = _registry.AddGauge(
            "history_unwritten_records",
            "Records that wait in memory because the database cannot be written."
        );
        _reloadSuccessful = _registry.AddGauge(
            "config_last_reload_successful",
            "0 if the last reload was refused, and the old config stays in use."
        );
        _reloadTime = _registry.AddGauge(
            "config_last_reload_success_timestamp_seconds",
            "When the running config was read."
        );
        _buildInfo = _registry.AddGauge("build_info", "The version that is running.", ["version"]);
        _residentMemory = _registry.AddGauge("resident_memory_bytes", "The memory that the process holds.");
        _gcPauseTime = _registry.AddCounter(
            "gc_pause_seconds_total",
            "The time for which the process has been paused to collect garbage."
        );
        _cpuTime = _registry.AddCounter("cpu_seconds_total", "The processor time that the process has used.");
        _clusterLeader = _registry.AddGauge(
            "cluster_leader",
            "1 while this instance is the leader of its cluster. A standalone service always is."
        );
        _registry.AddProcessMetrics();
    }

    public CompressedText Render() => _registry.Render(SetValues);

    private void SetValues()
    {
        SetJobValues();

        var cluster = _results.Cluster;
        _clusterLeader.Set(cluster?.IsLeader ?? true);
        _unwrittenRecords.Set(cluster?.Polls.Waiting ?? _results.State.Unwritten.Count);
        _traps.Set(["accepted"], _trapListener.Receiver?.Accepted);
        _traps.Set(["refused"], _trapListener.Receiver?.Refused);
        _fileSdErrors.Set(_deviceList.FileErrors);
        _reloadSuccessful.Set(_config.ReloadFailure is null);
        _reloadTime.Set(_config.LoadedAt.ToUnixTimeSeconds());

        _buildInfo.Set([Release.Version], 1);
        _residentMemory.Set(Environment.WorkingSet);
        _gcPauseTime.Set(GC.GetTotalPauseDuration().TotalSeconds);
        _cpuTime.Set(Environment.CpuUsage.TotalTime.TotalSeconds);
    }

    private void SetJobValues()
    {
        foreach (var (task, statistics) in _jobHealth.Statistics)
        {
            string[] labels = [task];
            _jobLastSuccess.Set(labels, statistics.LastSuccess?.ToUnixTimeMilliseconds() / 1000.0);
            _jobDuration.Set(labels, statistics.Duration?.TotalSeconds);
            _jobFailures.Set(labels, statistics.Failures);
            _jobUnexpectedErrors.Set(labels, statistics.UnexpectedErrors);
        }

        var schedules = _config.Value.Schedules;
        _jobInterval.Set([JobHealth.Poll], schedules.Poll.Interval.TotalSeconds);
        _jobInterval.Set([JobHealth.Discovery], schedules.Discovery.Interval.TotalSeconds);
        _jobInterval.Set([JobHealth.Analysis], schedules.Analysis.Interval.TotalSeconds);
    }
}
