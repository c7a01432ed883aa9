using Prometheus;

namespace Netfloor.Web.Metrics;

/// <summary>Metrics rendered from one immutable value. Fresh registries leave no stale series, and none is made without a value.</summary>
internal sealed class MetricPage
{
    private const string Prefix = "netfloor_";

    // A series takes far more memory in a registry than as text, so a large family goes through in parts.
    private const int SeriesAtOnce = 400;

    public List<byte[]> Pieces { get; } = [];

    public void Gauge(string name, string help, double? value) => Gauge(name, help, [], [(Array.Empty<string>(), value)]);

    public void Gauge(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples) => Add(samples, factory =>
        {
            var gauge = factory.CreateGauge(Prefix + name, help, labels);
            return (values, value) => (labels.Length == 0 ? gauge : (IGauge)gauge.WithLabels(values)).Set(value);
        });

    public void Counter(string name, string help, string[] labels, IEnumerable<(string[] Labels, double? Value)> samples) => Add(samples, factory =>
        {
            var counter = factory.CreateCounter(Prefix + name, help, labels);
            return (values, value) => (labels.Length == 0 ? counter : (ICounter)counter.WithLabels(values)).IncTo(value);
        });

    private void Add(IEnumerable<(string[] Labels, double? Value)> samples, Func<MetricFactory, Action<string[], double>> declare)
    {
        using var text = new MemoryStream();
        foreach (var (index, part) in samples.Where(sample => sample.Value is { } value && double.IsFinite(value)).Chunk(SeriesAtOnce).Index())
        {
            var registry = Prometheus.Metrics.NewCustomRegistry();
            var set = declare(Prometheus.Metrics.WithCustomRegistry(registry));
            Array.ForEach(part, sample => set(Array.ConvertAll(sample.Labels, Printable.Text), sample.Value!.Value));

            // Writing to memory never waits.
            text.SetLength(0);
            registry.CollectAndExportAsTextAsync(text).GetAwaiter().GetResult();
            var written = text.GetBuffer().AsSpan(0, (int)text.Length);
            while (index > 0 && written is [(byte)'#', ..])
            {
                written = written[(written.IndexOf((byte)'\n') + 1)..];
            }

            Pieces.Add(written.ToArray());
        }
    }
}
