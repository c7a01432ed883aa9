using Microsoft.Extensions.Hosting;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Web.Metrics;

/// <summary>
/// Supplies the text of a scrape from the last finished poll and analysis, and keeps that text fresh in the
/// background. A scrape never waits for a poll or a solver.
/// </summary>
internal sealed class MetricsExporter : BackgroundService
{
    // The pause between two refreshes grows with the time that a refresh takes, to limit their share of the processor.
    private const int ExtraPausePerRefreshTime = 50;
    private static readonly TimeSpan MinPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxExtraPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan InvalidationCheckInterval = TimeSpan.FromMilliseconds(50);

    private readonly ServiceMetrics _serviceMetrics;
    private readonly TimeProvider _time;
    private readonly IMetricsCache _reportCache;
    private readonly IMetricsCache[] _caches;

    public MetricsExporter(
        IServiceResults results,
        HistoryReviewer reviewer,
        MaintenanceForecaster forecaster,
        ServiceMetrics serviceMetrics,
        TimeProvider time
    )
    {
        _serviceMetrics = serviceMetrics;
        _time = time;
        _reportCache = CreateReportCache(results);
        _caches =
        [
            _reportCache,
            CreateReviewCache(results, reviewer, forecaster),
            CreateForwardingCache(results),
            CreateLinkCache(results),
            CreateDeviceCache(results),
            CreateClusterCache(results),
        ];
    }

    /// <summary>Returns the sections of a scrape, in the order in which they are sent.</summary>
    /// <remarks>The pairs and the model come from one report. Each other section has its own latest source.</remarks>
    public List<CompressedText> GetText() =>
        [.. _caches.SelectMany(cache => cache.GetText()), _serviceMetrics.Render()];

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var started = _time.GetTimestamp();
            await RefreshAsync(_caches, stoppingToken);
            var extraPause = ExtraPausePerRefreshTime * _time.GetElapsedTime(started);
            var pause = MinPause + (extraPause < MaxExtraPause ? extraPause : MaxExtraPause);
            await WatchReportAsync(pause, stoppingToken);
        }
    }

    private static MetricsCache<Report> CreateReportCache(IServiceResults results)
    {
        var pairs = new PairMetrics(new MetricRegistry());
        var model = new ModelMetrics(new MetricRegistry());
        return new MetricsCache<Report>(
            () => results.Report,
            report => [pairs.Render(report), model.Render(report.LiveModel)]
        )
        {
            // After a change of the model or a new fault, the cached lower bounds may be too high.
            Invalidates = (current, cached) => current.Invalidates(cached),
        };
    }

    private static MetricsCache<ReviewResults> CreateReviewCache(
        IServiceResults results,
        HistoryReviewer reviewer,
        MaintenanceForecaster forecaster
    )
    {
        var review = new ReviewMetrics(new MetricRegistry());
        return new MetricsCache<ReviewResults>(
            () => new ReviewResults(reviewer.Result, forecaster.Result, results.Report?.Pairs ?? []),
            source => [review.Render(source)]
        )
        {
            // A result is withdrawn when this instance's config stops matching the leader's.
            Invalidates = (current, cached) =>
                (current.Review is null && cached.Review is not null)
                || (current.MaintenanceRisks is null && cached.MaintenanceRisks is not null),
        };
    }

    private static MetricsCache<IReadOnlyDictionary<string, PairForwarding>> CreateForwardingCache(
        IServiceResults results
    )
    {
        var section = new ForwardingMetrics(new MetricRegistry());
        return new MetricsCache<IReadOnlyDictionary<string, PairForwarding>>(
            () => results.State.Forwarding,
            forwarding => [section.Render(forwarding)]
        );
    }

    private static MetricsCache<IReadOnlyList<LinkState>> CreateLinkCache(IServiceResults results)
    {
        var states = new LinkStateMetrics(new MetricRegistry());
        var info = new LinkInfoMetrics(new MetricRegistry());
        return new MetricsCache<IReadOnlyList<LinkState>>(
            () => results.State.Links,
            links => [states.Render(links), info.Render(links)]
        );
    }

    private static MetricsCache<IReadOnlyList<DeviceState>> CreateDeviceCache(IServiceResults results)
    {
        var section = new DeviceMetrics(new MetricRegistry());
        return new MetricsCache<IReadOnlyList<DeviceState>>(
            () => results.State.Devices,
            devices => [section.Render(devices)]
        );
    }

    private static MetricsCache<ClusterStatus> CreateClusterCache(IServiceResults results)
    {
        var section = new ClusterMetrics(new MetricRegistry());
        return new MetricsCache<ClusterStatus>(() => results.Cluster, cluster => [section.Render(cluster)]);
    }

    // Rendering a large network takes long enough to deserve a thread outside the pool.
    private static Task RefreshAsync(IMetricsCache[] caches, CancellationToken stoppingToken) =>
        Task.Factory.StartNew(
            () => Array.ForEach(caches, cache => cache.Refresh()),
            stoppingToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    /// <summary>Waits out a pause, but renders the report at once if a scrape would have to wait for it.</summary>
    private async Task WatchReportAsync(TimeSpan pause, CancellationToken stoppingToken)
    {
        var pauseEnded = Task.Delay(pause, _time, stoppingToken);
        while (!pauseEnded.IsCompleted)
        {
            await Task.Delay(InvalidationCheckInterval, _time, stoppingToken);
            if (_reportCache.WouldDelayScrape)
            {
                await RefreshAsync([_reportCache], stoppingToken);
            }
        }
    }
}
