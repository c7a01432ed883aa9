using Netfloor.Analysis;
using Netfloor.Configuration;
using Netfloor.Maintenance;
using Netfloor.Polling;
using Netfloor.Review;
using Netfloor.Service;
using Netfloor.Tracking;

namespace Netfloor.Metrics;

/// <summary>Answers a scrape from the last finished state and report. It never waits for a poll or a solver.</summary>
internal sealed class Exporter(CurrentConfig config, Tracker tracker, Analyst analyst, Reviewer reviewer, Forecaster forecaster, JobHealth health, TrapListener traps, DeviceList devices)
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    private readonly Section<Report> _pairs = new(PairMetrics.Write, ReferenceEquals);
    private readonly Section<LiveModel> _model = new(NetworkMetrics.WriteModel, ReferenceEquals);
    private readonly Section<Hindsight> _hindsight = new(ReviewMetrics.WriteHindsight, ReferenceEquals);
    private readonly Section<IReadOnlyList<MaintenanceRisk>> _forecast = new(ReviewMetrics.WriteForecast, ReferenceEquals);
    private readonly Section<IReadOnlyList<LinkState>> _links = new(NetworkMetrics.WriteLinks, Enumerable.SequenceEqual);
    private readonly Section<IReadOnlyList<LinkState>> _cabling = new(NetworkMetrics.WriteCabling, (a, b) => a.Select(link => link.Name).SequenceEqual(b.Select(link => link.Name)));

    /// <summary>The text, in pieces to be sent one after the other.</summary>
    public IEnumerable<byte[]> Render()
    {
        var (page, state, report) = (new MetricPage(), tracker.State, analyst.Report);
        NetworkMetrics.WriteDevices(page, state.Devices);
        WriteHealth(page, state);
        return
        [
            .. _pairs.Of(report), .. _model.Of(report?.Live), .. _hindsight.Of(reviewer.Result), .. _forecast.Of(forecaster.Result),
            .. _links.Of(state.Links), .. _cabling.Of(state.Links), .. page.Pieces,
        ];
    }

    private void WriteHealth(MetricPage page, NetworkState state)
    {
        var (jobs, schedules) = (health.Records, config.Value.Schedules);
        IEnumerable<(string[], double?)> PerJob(Func<JobRecord, double?> value) => jobs.Select(job => (new[] { job.Key }, value(job.Value)));
        page.Gauge("job_last_success_timestamp_seconds", "When the job last finished.", ["task"], PerJob(job => job.LastSuccess?.ToUnixTimeMilliseconds() / 1000.0));
        page.Gauge("job_duration_seconds", "How long it took then.", ["task"], PerJob(job => job.Duration?.TotalSeconds));
        page.Counter("job_failures_total", "Runs that broke off. A silent device is not one.", ["task"], PerJob(job => job.Failures));
        page.Gauge("job_interval_seconds", "The usual time between two runs.", ["task"],
        [
            ([JobHealth.Poll], schedules.Poll.Interval.TotalSeconds),
            ([JobHealth.Discovery], schedules.Discovery.Interval.TotalSeconds),
            ([JobHealth.Analysis], schedules.Analysis.Interval.TotalSeconds),
        ]);
        page.Counter("traps_total", "Traps and informs that have come in.", ["result"], [(["accepted"], traps.Receiver?.Accepted), (["refused"], traps.Receiver?.Refused)]);
        page.Gauge("file_sd_errors", "Errors in the file_sd files. While there are any, the last good list stands.", devices.FileErrors);
        page.Gauge("history_unwritten_records", "Records that wait in memory because the database cannot be written.", state.Unwritten.Count);
    }
}
