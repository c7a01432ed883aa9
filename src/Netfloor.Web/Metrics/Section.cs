namespace Netfloor.Web.Metrics;

internal interface ISection
{
    /// <summary>The text of the latest value. A section that is slow to render gives its last text, which <see cref="Refresh"/> keeps young.</summary>
    IReadOnlyList<byte[]> Pieces { get; }

    void Refresh();
}

/// <summary>A part of the metrics that is rendered again only when what it shows has changed.</summary>
/// <param name="current">Gives what it shows, or null while there is nothing.</param>
/// <param name="write">Renders that.</param>
/// <param name="isSame">Default: whether it is the same object.</param>
internal sealed class Section<T>(Func<T?> current, Action<MetricPage, T> write, Func<T, T, bool>? isSame = null)
    : ISection
    where T : class
{
    private const int LargeBytes = 200_000;
    private readonly Lock _rendering = new();
    private volatile Rendered? _last;

    /// <summary>Whether the first value makes the text of the second unfit to serve for even a moment.</summary>
    public Func<T, T, bool> Withdraws { get; init; } = (_, _) => false;

    public IReadOnlyList<byte[]> Pieces
    {
        get
        {
            if (_last is not { Bytes: > LargeBytes } last || current() is not { } value || Withdraws(value, last.Value))
            {
                Refresh();
            }

            return _last?.Pieces ?? [];
        }
    }

    public void Refresh()
    {
        lock (_rendering)
        {
            if (current() is not { } value)
            {
                _last = null;
                return;
            }

            if (ReferenceEquals(_last?.Value, value))
            {
                return;
            }

            if (_last is { } last && isSame?.Invoke(last.Value, value) == true)
            {
                _last = last with { Value = value };
                return;
            }

            var page = new MetricPage();
            write(page, value);
            var pieces = page.Finish();
            _last = new Rendered(value, pieces, pieces.Sum(piece => (long)piece.Length));
        }
    }

    private sealed record Rendered(T Value, IReadOnlyList<byte[]> Pieces, long Bytes);
}
