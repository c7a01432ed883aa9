using System.Text.Json.Nodes;

namespace Netfloor.Output;

/// <summary>The result of the <c>check</c> command, which prints in the format of a Nagios plugin.</summary>
/// <param name="Status">The state that is reported.</param>
/// <param name="Summary">The text of the first line.</param>
internal sealed record CheckResult(PluginStatus Status, string Summary)
{
    /// <summary>Measurements in the form <c>label=value;warn;crit;min;max</c>, which end the first line.</summary>
    public IReadOnlyList<string> PerformanceData { get; init; } = [];

    /// <summary>The lines that follow the first.</summary>
    public IReadOnlyList<string> Details { get; init; } = [];

    public string StatusName => Status.ToString().ToUpperInvariant();

    /// <summary>Creates the result for a service's response to <c>/api/v1/pairs</c>.</summary>
    /// <param name="response">The body of the response.</param>
    /// <param name="oldest">Results that were computed before this time give the state UNKNOWN.</param>
    /// <param name="severities">The states that the user has chosen for special conditions.</param>
    public static CheckResult FromPairsResponse(
        JsonNode? response,
        DateTimeOffset? oldest,
        CheckSeverities severities
    ) => PairsResponseEvaluator.Evaluate(response, oldest, severities);

    /// <summary>Prints the result, and returns the exit code that goes with it.</summary>
    public int Print(Terminal terminal)
    {
        var performanceData = PerformanceData.Count > 0 ? " | " + string.Join(' ', PerformanceData) : "";
        terminal.WriteLine($"NETFLOOR {StatusName}: {ReplaceSeparators(Summary)}{performanceData}");
        foreach (var line in Details)
        {
            terminal.WriteLine(ReplaceSeparators(line));
        }

        return (int)Status;
    }

    // A name may contain a vertical bar, which Nagios would take for the start of the performance data.
    private static string ReplaceSeparators(string line) => line.Replace('|', '/').Replace('\n', ' ');
}
