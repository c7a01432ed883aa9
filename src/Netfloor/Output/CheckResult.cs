using System.Text.Json;
using System.Text.Json.Nodes;

namespace Netfloor.Output;

/// <summary>A plugin's exit code.</summary>
internal enum PluginStatus
{
    Ok = 0,
    Warning = 1,
    Critical = 2,
    Unknown = 3,
}

/// <summary>The states that the user has chosen.</summary>
/// <param name="Unproven">In place of what a bound under its target gives, where only evidence is wanting.</param>
/// <param name="Maintenance">The most for what declared work alone explains.</param>
/// <param name="RedundancyLost">The least for a pair that has lost redundancy.</param>
internal sealed record CheckSeverities(PluginStatus Unproven, PluginStatus Maintenance, PluginStatus RedundancyLost);

/// <summary>What a check plugin says.</summary>
internal sealed record CheckResult(PluginStatus Status, string Summary)
{
    private const int MostDetails = 20;

    private IEnumerable<string> Data { get; init; } = [];

    private IEnumerable<string> Details { get; init; } = [];

    /// <param name="answer">Of /api/v1/pairs.</param>
    /// <param name="oldest">Results from before this are stale.</param>
    /// <param name="levels">The states that the user has chosen.</param>
    public static CheckResult FromPairsResponse(JsonNode? answer, DateTimeOffset? oldest, CheckSeverities levels)
    {
        // A risk group that no longer applies raises the bound, so no OK may be given meanwhile.
        var result = OfPairs(answer, oldest, levels);
        return answer?["unapplied_declarations"] is JsonArray { Count: > 0 } entries
            ? result with
            {
                Status = result.Status == PluginStatus.Ok ? PluginStatus.Warning : result.Status,
                Summary =
                    $"{result.Summary}; {DisplayFormat.Count(entries.Count, "declaration")} in the config not applied",
                Details = result.Details.Concat(entries.Take(MostDetails).Select(entry => $"{entry}")),
            }
            : result;
    }

    /// <returns>The exit code.</returns>
    public int Print(Terminal terminal)
    {
        // A bar starts the performance data, and names can have one.
        static string Text(string line) => line.Replace('|', '/').Replace('\n', ' ');
        terminal.WriteLine(
            $"NETFLOOR {Status.ToString().ToUpperInvariant()}: {Text(Summary)}{(Data.Any() ? " | " + string.Join(' ', Data) : "")}"
        );
        Details.Select(Text).ToList().ForEach(terminal.WriteLine);
        return (int)Status;
    }

    private static CheckResult OfPairs(JsonNode? answer, DateTimeOffset? oldest, CheckSeverities levels)
    {
        var at = (DateTimeOffset)Field(answer, "generated_at");
        var pairs = Field(answer, "pairs")
            .AsArray()
            .Select(pair => OfPair(pair, levels))
            .OrderByDescending(verdict => verdict.Status)
            .ToList();
        int Count(PluginStatus status) => pairs.Count(verdict => verdict.Status == status);
        return (bool)Field(answer, "stale") || at < oldest
                ? new CheckResult(
                    PluginStatus.Unknown,
                    $"the results are stale; the last analysis was at {DisplayFormat.TimeToTheMinute(at)}"
                )
            : pairs.Count == 0 ? new CheckResult(PluginStatus.Unknown, "the service has no pairs")
            : pairs.Count == 1 ? pairs[0]
            : new CheckResult(
                pairs[0].Status,
                pairs[0].Status == PluginStatus.Ok
                    ? $"none of {pairs.Count} pairs {(Field(answer, "pairs").AsArray().Any(pair => (bool?)pair!["live"]!["below_target"] == true) ? "needs attention" : "is under target")}"
                    : $"{pairs.Count - Count(PluginStatus.Ok)} of {pairs.Count} pairs, worst {pairs[0].Summary}"
            )
            {
                Data =
                [
                    $"pairs={pairs.Count};;;0",
                    $"critical={Count(PluginStatus.Critical)};;0;0",
                    $"warning={Count(PluginStatus.Warning)};0;;0",
                ],
                Details = pairs
                    .Take(MostDetails)
                    .Select(verdict => $"{verdict.Status.ToString().ToUpperInvariant()}: {verdict.Summary}")
                    .Concat(pairs[0].Status == PluginStatus.Ok ? [] : pairs[0].Details),
            };
    }

    private static JsonNode Field(JsonNode? node, string name) => node?[name] ?? throw new JsonException();

    private static CheckResult OfPair(JsonNode? pair, CheckSeverities levels)
    {
        var (live, design) = (Field(pair, "live"), Field(pair, "design"));
        static double Down(JsonNode view) => (double)Field(view["unavailability"], "max");
        static string Percent(double down) => DisplayFormat.LowerBound(down);
        var (isCut, aim) = ((double)Field(live, "upper_bound") == 0, (decimal?)(double?)pair!["target"] * 100);
        var (isLost, isWork) = ((bool?)pair["redundancy_lost"] == true, (bool?)pair["in_maintenance"] == true);
        PluginStatus Under(JsonNode view, PluginStatus missed) =>
            (bool?)view["below_target"] != true ? PluginStatus.Ok
            : (string?)view["verdict"] == "unproven" && levels.Unproven < missed ? levels.Unproven
            : missed;
        var now = new[]
        {
            isCut ? PluginStatus.Critical : Under(live, PluginStatus.Critical),
            isLost ? levels.RedundancyLost : PluginStatus.Ok,
        }.Max();
        var status = new[]
        {
            isWork && levels.Maintenance < now ? levels.Maintenance : now,
            Under(design, PluginStatus.Warning),
        }.Max();
        var news =
            isWork ? ", in maintenance"
            : isLost && !isCut ? ", redundancy lost"
            : "";
        var (target, range) = aim is { } percent
            ? ($", target {percent:0.################}%", $"{percent:0.################}:")
            : ("", "");
        var caveat = (bool?)pair["provisional"] == true ? " (provisional)" : "";
        var causes = Field(pair, "degraded_by")
            .AsArray()
            .Select(cause => $"{cause!["component"]} ({cause["state"]})")
            .ToList();
        return new CheckResult(
            status,
            $"{pair["name"]} {(isCut ? "is disconnected" : $"live {Percent(Down(live))}, design {Percent(Down(design))}")}{target}{(live["verdict"] is { } verdict ? $" {verdict}" : "")}{news}{caveat}"
        )
        {
            Data =
            [
                $"live={Percent(Down(live))};;{range};0;100",
                $"design={Percent(Down(design))};{range};;0;100",
                $"downtime_a_year={Math.Ceiling(Down(live) * DisplayFormat.SecondsPerYear * 1000) / 1000:0.###}s;;;0",
                $"min_cut_size={live["min_cut_size"]?.ToString() ?? "U"};;;0",
            ],
            Details =
            [
                .. causes.Count > 0 ? [$"Degraded by: {string.Join(", ", causes)}"] : Array.Empty<string>(),
                .. Field(live, "cuts")
                    .AsArray()
                    .Take(isCut ? 0 : 1)
                    .Select(cut => $"Weakest cut: {string.Join(" + ", Field(cut, "components").AsArray())}"),
                .. pair["proof"]?["advice"] is { } advice && !isLost ? [$"{advice}"] : Array.Empty<string>(),
            ],
        };
    }
}
