using Prometheus;

namespace Netfloor.Web.Metrics;

/// <summary>A long-lived prometheus-net registry that is updated and rendered in one step.</summary>
/// <remarks>
/// prometheus-net updates one series at a time, so an export that ran during an update would mix two results. Here
/// the registry is exported only by <see cref="Render"/>, between updates, and scrapes are served the finished text.
/// </remarks>
internal sealed class MetricRegistry
{
    private const string NamePrefix = "netfloor_";

    private readonly CollectorRegistry _registry = Prometheus.Metrics.NewCustomRegistry();
    private readonly List<MetricFamily> _families = [];
    private readonly Lock _renderLock = new();

    private MetricFactory Factory => Prometheus.Metrics.WithCustomRegistry(_registry);

    /// <summary>Adds a gauge. The name is given without the prefix <c>netfloor_</c>.</summary>
    public MetricFamily AddGauge(string name, string help, params string[] labelNames)
    {
        var configuration = new GaugeConfiguration { SuppressInitialValue = true };
        return Add(MetricFamily.ForGauge(Factory.CreateGauge(NamePrefix + name, help, labelNames, configuration)));
    }

    /// <summary>Adds a counter. The name is given without the prefix <c>netfloor_</c>.</summary>
    public MetricFamily AddCounter(string name, string help, params string[] labelNames)
    {
        var configuration = new CounterConfiguration { SuppressInitialValue = true };
        return Add(MetricFamily.ForCounter(Factory.CreateCounter(NamePrefix + name, help, labelNames, configuration)));
    }

    /// <summary>Adds the standard <c>process_</c> and <c>dotnet_</c> metrics, which each render reads anew.</summary>
    public void AddProcessMetrics() => DotNetStats.Register(_registry);

    /// <summary>Updates the series and returns them in Prometheus's text format.</summary>
    /// <param name="setValues">Sets every series that has a value. All other series are removed.</param>
    public CompressedText Render(Action setValues)
    {
        lock (_renderLock)
        {
            _families.ForEach(family => family.BeginUpdate());
            setValues();
            _families.ForEach(family => family.RemoveUnsetSeries());

            // The stream writes to memory, so the export has nothing to wait for and completes on this thread.
            return CompressedText.Create(stream =>
                _registry.CollectAndExportAsTextAsync(stream).GetAwaiter().GetResult()
            );
        }
    }

    private MetricFamily Add(MetricFamily family)
    {
        _families.Add(family);
        return family;
    }
}
