using Netfloor.Output;
using Prometheus;

namespace Netfloor.Metrics;

/// <summary>Metrics rendered from one immutable value. A fresh registry leaves no stale series, and none is made without a value.</summary>
internal sealed class MetricPage
{
    private const string Prefix = "netfloor_";
    private readonly CollectorRegistry _registry = Prometheus.Metrics.NewCustomRegistry();

    public void Gauge(string name, string help, double? value) => Gauge(name, help, [], [(Array.Empty<string>(), value)]);

    public void Gauge(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples)
    {
        var gauge = Prometheus.Metrics.WithCustomRegistry(_registry).CreateGauge(Prefix + name, help, labels, new GaugeConfiguration { SuppressInitialValue = true });
        Fill(samples, (values, value) => (labels.Length == 0 ? gauge : (IGauge)gauge.WithLabels(values)).Set(value));
    }

    public void Counter(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples)
    {
        var counter = Prometheus.Metrics.WithCustomRegistry(_registry).CreateCounter(Prefix + name, help, labels);
        Fill(samples, (values, value) => counter.WithLabels(values).IncTo(value));
    }

    public async Task<byte[]> RenderAsync()
    {
        using var text = new MemoryStream();
        await _registry.CollectAndExportAsTextAsync(text);
        return text.ToArray();
    }

    private static void Fill(IEnumerable<(string[] Labels, double? Value)> samples, Action<string[], double> set)
    {
        foreach (var (labels, value) in samples)
        {
            if (value is { } known && double.IsFinite(known))
            {
                set(Array.ConvertAll(labels, Printable.Text), known);
            }
        }
    }
}
