using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Web.Metrics;

/// <summary>Answers a scrape from the last finished state and report. It never waits for a poll or a solver, nor for the text of many links.</summary>
internal sealed class MetricsExporter(
    IServiceResults results,
    HistoryReviewer reviewer,
    MaintenanceForecaster forecaster,
    ServiceMetrics service,
    TimeProvider time
) : BackgroundService
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(500);

    private readonly ISection[] _sections =
    [
        new Section<Report>(() => results.Report, new PairMetrics().Write)
        {
            Withdraws = (now, last) => now.Revision != last.Revision || now.Losses != last.Losses,
        },
        new Section<LiveModel>(() => results.Report?.LiveModel, NetworkMetrics.WriteModel),
        new Section<HistoryReview>(() => reviewer.Result, ReviewMetrics.WriteReview),
        new Section<IReadOnlyList<MaintenanceRisk>>(() => forecaster.Result, ReviewMetrics.WriteForecast),
        new Section<IReadOnlyList<LinkState>>(
            () => results.State.Links,
            NetworkMetrics.WriteLinks,
            Enumerable.SequenceEqual
        ),
        new Section<IReadOnlyList<LinkState>>(
            () => results.State.Links,
            NetworkMetrics.WriteCabling,
            (a, b) => a.Select(link => link.Name).SequenceEqual(b.Select(link => link.Name))
        ),
        new Section<IReadOnlyList<DeviceState>>(
            () => results.State.Devices,
            NetworkMetrics.WriteDevices,
            Enumerable.SequenceEqual
        ),
    ];

    /// <summary>The text, in pieces to be sent one after the other.</summary>
    public IEnumerable<byte[]> Render()
    {
        var page = new MetricPage();
        service.Write(page);
        return _sections.SelectMany(section => section.Pieces).Concat(page.Finish());
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var started = time.GetTimestamp();
            await Task.Factory.StartNew(
                () => Array.ForEach(_sections, section => section.Refresh()),
                stoppingToken,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            await Task.Delay(
                Rest + TimeSpan.FromSeconds(Math.Min(2, 50 * time.GetElapsedTime(started).TotalSeconds)),
                time,
                stoppingToken
            );
        }
    }
}
