namespace Netfloor.Web.Metrics;

/// <summary>
/// A group of metrics with a registry of its own, whose values all come from one immutable source. It is rendered
/// again only when the source has changed. It is not thread-safe.
/// </summary>
internal abstract class MetricSection<TSource>(MetricRegistry registry)
    where TSource : class
{
    private TSource? _lastSource;
    private CompressedText? _lastText;

    public CompressedText Render(TSource source)
    {
        var isUnchanged =
            _lastSource is not null && (ReferenceEquals(_lastSource, source) || HaveSameValues(_lastSource, source));
        if (_lastText is null || !isUnchanged)
        {
            _lastText = registry.Render(() => SetValues(source));
        }

        _lastSource = source;
        return _lastText;
    }

    /// <summary>Sets every series that has a value. The series that it does not set are removed.</summary>
    protected abstract void SetValues(TSource source);

    /// <summary>Says whether two different source objects are known to give the same series and values.</summary>
    protected virtual bool HaveSameValues(TSource previous, TSource current) => false;
}
