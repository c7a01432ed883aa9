using System.Text.RegularExpressions;

namespace Netfloor.Testing;

/// <summary>One reading of /metrics.</summary>
internal sealed partial class MetricsScrape(string text)
{
    private readonly ILookup<string, (string[] Labels, double Value)> _samples = Sample()
        .Matches(text)
        .ToLookup(
            match => match.Groups["name"].Value,
            match =>
                (
                    match.Groups["label"].Captures.Select(label => label.Value).ToArray(),
                    double.Parse(match.Groups["value"].Value)
                )
        );

    public static HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Text => text;

    /// <summary>The sample whose label values start with these, or null if there is none.</summary>
    public double? this[string name, params string[] labels] =>
        _samples[name]
            .Where(sample => sample.Labels.Take(labels.Length).SequenceEqual(labels))
            .Select(sample => (double?)sample.Value)
            .SingleOrDefault();

    public static async Task<MetricsScrape> FetchAsync(string url) => new(await Http.GetStringAsync(url + "/metrics"));

    /// <summary>The first label's values.</summary>
    public IEnumerable<string> FirstLabelValues(string name) =>
        _samples[name].Select(sample => sample.Labels[0]).Order(StringComparer.Ordinal);

    public double LowerBound(string pair, string view) =>
        this["pair_availability_lower_bound_ratio", pair, view]
        ?? throw new KeyNotFoundException($"No bound for {pair}.");

    [GeneratedRegex(
        """^netfloor_(?<name>\w+)(\{(\w+="(?<label>(\\.|[^"\\])*)",?)*\})? (?<value>\S+)$""",
        RegexOptions.Multiline
    )]
    private static partial Regex Sample();
}
