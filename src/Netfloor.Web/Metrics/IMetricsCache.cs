namespace Netfloor.Web.Metrics;

/// <summary>The rendered text of a part of the metrics, kept between scrapes.</summary>
internal interface IMetricsCache
{
    /// <summary>Whether the text is slow to render and the next scrape would have to wait for it.</summary>
    bool WouldDelayScrape { get; }

    /// <summary>Returns the text for a scrape. Text that is slow to render may be as old as the last refresh.</summary>
    IReadOnlyList<CompressedText> GetText();

    /// <summary>Brings the text up to date with its source.</summary>
    void Refresh();
}
