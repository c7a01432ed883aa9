using Netfloor.Web.Metrics;

namespace Netfloor.Web.Tests.Metrics;

/// <summary>Tests when cached metrics are rendered again, and when a scrape gets the text that is there.</summary>
public class MetricsCacheTests
{
    private const int Small = 10;
    private const int Large = 20_000;

    private readonly MetricsCache<Source> _cache;
    private Source _source;

    public MetricsCacheTests()
    {
        var section = new Section(new MetricRegistry());
        _cache = new MetricsCache<Source>(() => _source, source => [section.Render(source)])
        {
            Invalidates = (current, cached) => current.Faults != cached.Faults,
        };
    }

    [Theory]
    [InlineData(Small)]
    [InlineData(Large)]
    public void Unchanged_values_are_not_rendered_or_compressed_again(int seriesCount)
    {
        _source = new Source(seriesCount);
        var first = Scrape();
        Assert.Same(first, Scrape());

        _source = new Source(seriesCount);
        _cache.Refresh();
        Assert.Same(first, Scrape());
    }

    [Fact]
    public void Small_text_is_brought_up_to_date_for_each_scrape()
    {
        _source = new Source(Small);
        var first = Scrape();

        _source = new Source(Small + 1);
        Assert.True(Scrape().Length > first.Length);
    }

    [Fact]
    public void Large_text_is_served_until_the_next_refresh()
    {
        _source = new Source(Large);
        var first = Scrape();

        _source = new Source(Large + 1);
        Assert.False(_cache.WouldDelayScrape);
        Assert.Same(first, Scrape());

        _cache.Refresh();
        Assert.True(Scrape().Length > first.Length);
    }

    [Fact]
    public void Large_text_is_never_served_once_it_is_invalid()
    {
        _source = new Source(Large);
        var first = Scrape();

        _source = new Source(Large, Faults: 1);
        Assert.True(_cache.WouldDelayScrape);
        Assert.NotSame(first, Scrape());
        Assert.False(_cache.WouldDelayScrape);

        _source = null;
        Assert.Empty(_cache.GetText());
    }

    private CompressedText Scrape() => Assert.Single(_cache.GetText());

    private sealed record Source(int SeriesCount, int Faults = 0);

    private sealed class Section(MetricRegistry registry) : MetricSection<Source>(registry)
    {
        private readonly MetricFamily _gauge = registry.AddGauge("faults", "Help.", "link");

        protected override void SetValues(Source source)
        {
            for (var index = 0; index < source.SeriesCount; index++)
            {
                _gauge.Set([$"link{index}"], source.Faults);
            }
        }

        protected override bool HaveSameValues(Source previous, Source current) => previous == current;
    }
}
