using Netfloor.Web.Metrics;

namespace Netfloor.Web.Tests.Metrics;

/// <summary>Tests which series a long-lived registry exports from one update to the next.</summary>
public class MetricRegistryTests
{
    private readonly MetricRegistry _registry = new();

    [Theory]
    [InlineData(null)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public async Task A_series_exists_only_while_it_has_a_value(double? noValue)
    {
        var labelled = _registry.AddGauge("labelled", "Help.", "pair");
        var unlabelled = _registry.AddGauge("unlabelled", "Help.");
        Task<string[]> RenderBothAsync(double? value) =>
            RenderSeriesAsync(() =>
            {
                labelled.Set(["p"], value);
                unlabelled.Set(value);
            });

        Assert.Empty(await RenderBothAsync(noValue));
        Assert.Equal(
            ["netfloor_labelled{pair=\"p\"} 1e-18", "netfloor_unlabelled 1e-18"],
            await RenderBothAsync(1e-18)
        );
        Assert.Empty(await RenderBothAsync(noValue));
        Assert.Equal(["netfloor_labelled{pair=\"p\"} 0", "netfloor_unlabelled 0"], await RenderBothAsync(0));
    }

    [Fact]
    public async Task A_series_that_an_update_leaves_out_is_removed_and_can_return()
    {
        var gauge = _registry.AddGauge("up", "Help.", "link");
        Task<string[]> RenderLinksAsync(params string[] links) =>
            RenderSeriesAsync(() => Array.ForEach(links, link => gauge.Set([link], 1)));

        Assert.Equal(2, (await RenderLinksAsync("a", "b")).Length);
        Assert.Equal(["netfloor_up{link=\"b\"} 1"], await RenderLinksAsync("b"));
        Assert.Equal(["netfloor_up{link=\"a\"} 1"], await RenderLinksAsync("a"));
    }

    [Fact]
    public async Task A_counter_follows_its_source_through_a_reset()
    {
        var counter = _registry.AddCounter("outages_total", "Help.", "link");
        foreach (var count in new[] { 0, 5, 2, 3 })
        {
            var series = await RenderSeriesAsync(() => counter.Set(["a"], count));
            Assert.Equal([$"netfloor_outages_total{{link=\"a\"}} {count}"], series);
        }
    }

    [Fact]
    public async Task Quotes_backslashes_and_line_breaks_in_a_label_stay_text()
    {
        var gauge = _registry.AddGauge("up", "Help.", "link");

        var series = await RenderSeriesAsync(() => gauge.Set(["Zürich \\ \"} 7\nforged 1\0"], 1));

        Assert.Equal(["netfloor_up{link=\"Zürich \\\\ \\\"} 7\uFFFDforged 1\uFFFD\"} 1"], series);
    }

    [Fact]
    public async Task Names_that_differ_only_in_unprintable_characters_give_one_series()
    {
        var gauge = _registry.AddGauge("up", "Help.", "link");

        var series = await RenderSeriesAsync(() =>
        {
            gauge.Set(["a\u0001"], 1);
            gauge.Set(["a\u0002"], 2);
            gauge.Set(["a\uD800"], 3);
            gauge.Set(["a\uFFFD"], 4);
        });

        Assert.Equal(["netfloor_up{link=\"a\uFFFD\"} 1"], series);
    }

    [Fact]
    public async Task Concurrent_updates_are_never_mixed_in_one_text()
    {
        var gauge = _registry.AddGauge("update", "Help.", "link");
        var links = Enumerable.Range(0, 200).Select(index => $"link{index}").ToList();

        await Parallel.ForAsync(0, 100, async (update, _) =>
        {
            var series = await RenderSeriesAsync(() => links.ForEach(link => gauge.Set([link], update)));
            Assert.Equal(links.Count, series.Count(line => line.EndsWith($" {update}", StringComparison.Ordinal)));
        });
    }

    private async Task<string[]> RenderSeriesAsync(Action setValues)
    {
        using var text = new MemoryStream();
        await _registry.Render(setValues).WriteUncompressedAsync(text, CancellationToken.None);
        var lines = System
            .Text.Encoding.UTF8.GetString(text.ToArray())
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Where(line => !line.StartsWith('#'))];
    }
}
