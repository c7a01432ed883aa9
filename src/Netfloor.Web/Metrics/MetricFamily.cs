using System.Text;
using Prometheus;

namespace Netfloor.Web.Metrics;

/// <summary>All the series of one gauge or counter. It exports only the series that the latest update set.</summary>
/// <remarks>
/// prometheus-net exports a series until it is removed, and exports 0 for a series that was never set. As an
/// unavailability, 0 would claim a perfect network. This class therefore creates a series only when it has a value,
/// and removes stale series by mark and sweep: <c>Set</c> marks a series with the number of the current update, and
/// <see cref="RemoveUnsetSeries"/> removes every series that has an older number.
/// </remarks>
internal abstract class MetricFamily
{
    private readonly Dictionary<ChildBase, int> _lastUpdateBySeries = [];
    private int _currentUpdate;

    public static MetricFamily ForGauge(Gauge gauge) => new GaugeFamily(gauge);

    public static MetricFamily ForCounter(Counter counter) => new CounterFamily(counter);

    /// <summary>Sets a series, unless the value is null, infinite or not a number.</summary>
    /// <param name="labels">The label values. The array is kept, so the caller must not change it afterwards.</param>
    /// <param name="value">The value of the series.</param>
    public void Set(string[] labels, double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return;
        }

        var safeLabels = Sanitize(labels);
        var series = GetOrCreateSeries(safeLabels);

        // Names that differ only in unprintable characters are equal once sanitized. The first of them wins.
        if (_lastUpdateBySeries.TryGetValue(series, out var lastUpdate) && lastUpdate == _currentUpdate)
        {
            return;
        }

        if (!TrySetValue(series, number))
        {
            Remove(series);
            series = GetOrCreateSeries(safeLabels);
            TrySetValue(series, number);
        }

        _lastUpdateBySeries[series] = _currentUpdate;
    }

    /// <summary>Sets a series to 1 for true or to 0 for false, unless the flag is null.</summary>
    public void Set(string[] labels, bool? flag)
    {
        if (flag is { } isTrue)
        {
            Set(labels, isTrue ? 1 : 0);
        }
    }

    /// <summary>Sets the one series of a metric that has no labels.</summary>
    public void Set(double? value) => Set([], value);

    /// <summary>Sets the one series of a metric that has no labels, to 1 for true or to 0 for false.</summary>
    public void Set(bool flag) => Set([], flag);

    /// <summary>Starts an update, in which the caller sets every series that still has a value.</summary>
    public void BeginUpdate() => _currentUpdate++;

    /// <summary>Removes every series that has not been set since <see cref="BeginUpdate"/>.</summary>
    public void RemoveUnsetSeries()
    {
        foreach (var (series, lastUpdate) in _lastUpdateBySeries)
        {
            if (lastUpdate != _currentUpdate)
            {
                Remove(series);
            }
        }
    }

    protected abstract ChildBase GetOrCreateSeries(string[] labels);

    /// <summary>Returns false if the series cannot take the value, and has to be replaced by a new series.</summary>
    protected abstract bool TrySetValue(ChildBase series, double value);

    private static string[] Sanitize(string[] labels)
    {
        if (Array.TrueForAll(labels, IsPrintableAscii))
        {
            return labels;
        }

        // The round trip through UTF-8 replaces unpaired surrogates, which the export would otherwise replace only
        // after the series had been told apart.
        return Array.ConvertAll(labels, label =>
            Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(TextSanitizer.Sanitize(label)))
        );
    }

    private static bool IsPrintableAscii(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private void Remove(ChildBase series)
    {
        series.Remove();
        _lastUpdateBySeries.Remove(series);
    }

    /// <summary>The series of a gauge, which can take any value.</summary>
    private sealed class GaugeFamily(Gauge gauge) : MetricFamily
    {
        protected override ChildBase GetOrCreateSeries(string[] labels) => gauge.WithLabels(labels.AsMemory());

        protected override bool TrySetValue(ChildBase series, double value)
        {
            ((Gauge.Child)series).Set(value);
            return true;
        }
    }

    /// <summary>The series of a counter. prometheus-net cannot lower one, so a reset needs a new series.</summary>
    private sealed class CounterFamily(Counter counter) : MetricFamily
    {
        protected override ChildBase GetOrCreateSeries(string[] labels) => counter.WithLabels(labels.AsMemory());

        protected override bool TrySetValue(ChildBase series, double value)
        {
            var count = (Counter.Child)series;
            if (value < count.Value)
            {
                return false;
            }

            count.IncTo(value);
            return true;
        }
    }
}
