using System.Text.RegularExpressions;

namespace Netfloor.Testing;

/// <summary>One parsed response from /metrics. Tests name a metric without its "netfloor_" prefix.</summary>
internal sealed partial class MetricsScrape(string text)
{
    private readonly ILookup<string, Sample> _samplesByName = SamplePattern()
        .Matches(text)
        .ToLookup(match => match.Groups["name"].Value, ParseSample);

    /// <summary>The HTTP client that tests share. It ignores any proxy that the environment sets.</summary>
    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Text => text;

    /// <summary>The value of the one sample whose label values start with these, or null if there is none.</summary>
    public double? this[string name, params string[] labels] =>
        _samplesByName[name]
            .SingleOrDefault(sample => sample.LabelValues.Take(labels.Length).SequenceEqual(labels))
            ?.Value;

    public static async Task<MetricsScrape> FetchAsync(string url) => new(await Http.GetStringAsync(url + "/metrics"));

    /// <summary>Returns the value of the first label of each of a metric's samples, sorted.</summary>
    public IEnumerable<string> FirstLabelValues(string name) =>
        _samplesByName[name].Select(sample => sample.LabelValues[0]).Order(StringComparer.Ordinal);

    /// <summary>Returns a pair's lower bound on availability in the view "design" or "live".</summary>
    public double LowerBound(string pair, string view) =>
        this["pair_availability_lower_bound_ratio", pair, view]
        ?? throw new KeyNotFoundException($"No bound for {pair}.");

    private static Sample ParseSample(Match match) =>
        new(
            [.. match.Groups["label"].Captures.Select(label => label.Value)],
            double.Parse(match.Groups["value"].Value)
        );

    [GeneratedRegex(
        """^netfloor_(?<name>\w+)(\{(\w+="(?<label>(\\.|[^"\\])*)",?)*\})? (?<value>\S+)$""",
        RegexOptions.Multiline
    )]
    private static partial Regex SamplePattern();

    /// <summary>One line of the response: its label values in order, and its value.</summary>
    private sealed record Sample(string[] LabelValues, double Value);
}
