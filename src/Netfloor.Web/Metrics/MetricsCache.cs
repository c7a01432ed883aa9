namespace Netfloor.Web.Metrics;

/// <summary>Keeps the text of the metric sections that share a source, all rendered from one value of it.</summary>
/// <remarks>
/// Small text is brought up to date for each scrape. Large text is served as it is, and relies on a background loop
/// to call <see cref="Refresh"/>. The exception is text that the current source has invalidated: a scrape waits for
/// its replacement, whatever the size.
/// </remarks>
/// <param name="getSource">Returns the current source, or null while there is none.</param>
/// <param name="render">
/// Renders the sections from a source, the one that changes most often first. It is never called by two threads at
/// once.
/// </param>
internal sealed class MetricsCache<TSource>(
    Func<TSource?> getSource,
    Func<TSource, IReadOnlyList<CompressedText>> render
) : IMetricsCache
    where TSource : class
{
    private const int MaxBytesRenderedPerScrape = 200_000;

    private readonly Lock _refreshLock = new();
    private volatile Entry? _entry;

    /// <summary>
    /// Says whether the current source (the first argument) makes the text of the cached source (the second) unfit
    /// to serve, even for a moment.
    /// </summary>
    public Func<TSource, TSource, bool> Invalidates { get; init; } = (_, _) => false;

    public bool WouldDelayScrape => _entry is { IsLarge: true } entry && IsInvalid(entry);

    public IReadOnlyList<CompressedText> GetText()
    {
        if (_entry is { IsLarge: true } entry && !IsInvalid(entry))
        {
            return entry.Text;
        }

        lock (_refreshLock)
        {
            // The background loop may have replaced the invalid text while this scrape waited for the lock.
            if (_entry is not { IsLarge: true } replacement || IsInvalid(replacement))
            {
                Refresh();
            }

            return _entry?.Text ?? [];
        }
    }

    public void Refresh()
    {
        lock (_refreshLock)
        {
            var source = getSource();
            if (source is null)
            {
                _entry = null;
            }
            else if (!ReferenceEquals(source, _entry?.Source))
            {
                _entry = new Entry(source, render(source));
            }
        }
    }

    private bool IsInvalid(Entry entry) => getSource() is not { } current || Invalidates(current, entry.Source);

    /// <summary>Rendered text, with the source that it was rendered from.</summary>
    private sealed record Entry(TSource Source, IReadOnlyList<CompressedText> Text)
    {
        // Only the first section changes often. The others are rendered again only when their own data has changed.
        public bool IsLarge { get; } = Text[0].Length > MaxBytesRenderedPerScrape;
    }
}
