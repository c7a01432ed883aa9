using System.Text.Json;
using System.Text.Json.Nodes;

namespace Netfloor.Output;

/// <summary>Turns a service's response to <c>/api/v1/pairs</c> into the result of a Nagios plugin.</summary>
/// <remarks>
/// Each pair has two views: "design", with every component in service, and "live", with the current faults. A pair is
/// critical if it is disconnected or its live bound is under its target, and a warning if only its design bound is
/// or the forwarding tables have never been seen to join its ends.
/// <see cref="CheckSeverities"/> adjusts those states, and the worst pair decides the result.
/// </remarks>
internal static class PairsResponseEvaluator
{
    private const int MaxListedItems = 20;

    /// <summary>Evaluates the pairs in a response to <c>/api/v1/pairs</c>.</summary>
    /// <param name="response">The body of the response.</param>
    /// <param name="staleBefore">Results that were computed before this time give the state UNKNOWN.</param>
    /// <param name="severities">The states that the user has chosen for special conditions.</param>
    /// <exception cref="JsonException">The response lacks a required field.</exception>
    public static CheckResult Evaluate(JsonNode? response, DateTimeOffset? staleBefore, CheckSeverities severities)
    {
        var result = EvaluateAllPairs(response, staleBefore, severities);
        if (response?["unapplied_declarations"] is not JsonArray { Count: > 0 } unapplied)
        {
            return result;
        }

        // A declared risk group that does not apply makes the bounds too high, so the state must not be OK.
        var declarations = DisplayFormat.Count(unapplied.Count, "declaration");
        return result with
        {
            Status = Worst(result.Status, PluginStatus.Warning),
            Summary = $"{result.Summary}; {declarations} in the config not applied",
            Details = [.. result.Details, .. unapplied.Take(MaxListedItems).Select(entry => $"{entry}")],
        };
    }

    private static CheckResult EvaluateAllPairs(
        JsonNode? response,
        DateTimeOffset? staleBefore,
        CheckSeverities severities
    )
    {
        var generatedAt = (DateTimeOffset)GetRequired(response, "generated_at");
        var pairs = GetRequired(response, "pairs").AsArray();
        var worstFirst = pairs
            .Select(pair => EvaluatePair(pair ?? throw new JsonException(), severities))
            .OrderByDescending(result => result.Status)
            .ToList();
        if ((bool)GetRequired(response, "stale") || generatedAt < staleBefore)
        {
            var time = DisplayFormat.TimeToTheMinute(generatedAt);
            return new CheckResult(PluginStatus.Unknown, $"the results are stale; the last analysis was at {time}");
        }

        return worstFirst.Count switch
        {
            0 => new CheckResult(PluginStatus.Unknown, "the service has no pairs"),
            1 => worstFirst[0],
            _ => Combine(worstFirst, pairs),
        };
    }

    /// <summary>Combines the results of several pairs into one that has the state of the worst.</summary>
    private static CheckResult Combine(List<CheckResult> worstFirst, JsonArray pairs)
    {
        int CountWith(PluginStatus status) => worstFirst.Count(result => result.Status == status);

        var worst = worstFirst[0];
        var details = worstFirst
            .Take(MaxListedItems)
            .Select(result => $"{result.StatusName}: {result.Summary}")
            .ToList();
        string summary;
        if (worst.Status == PluginStatus.Ok)
        {
            // The chosen severities can make a pair OK although it is under its target.
            var isAnyBelowTarget = pairs.Any(pair => IsTrue(GetRequired(pair, "live"), "below_target"));
            summary = $"none of {pairs.Count} pairs {(isAnyBelowTarget ? "needs attention" : "is under target")}";
        }
        else
        {
            summary = $"{pairs.Count - CountWith(PluginStatus.Ok)} of {pairs.Count} pairs, worst {worst.Summary}";
            details.AddRange(worst.Details);
        }

        return new CheckResult(worst.Status, summary)
        {
            PerformanceData =
            [
                $"pairs={pairs.Count};;;0",
                $"critical={CountWith(PluginStatus.Critical)};;0;0",
                $"warning={CountWith(PluginStatus.Warning)};0;;0",
            ],
            Details = details,
        };
    }

    private static CheckResult EvaluatePair(JsonNode json, CheckSeverities severities)
    {
        var pair = new PairJson(json);
        return new CheckResult(GetStatus(pair, severities), FormatSummary(pair))
        {
            PerformanceData = FormatPerformanceData(pair),
            Details = FormatDetails(pair),
        };
    }

    private static PluginStatus GetStatus(PairJson pair, CheckSeverities severities)
    {
        var liveStatus = pair.IsDisconnected
            ? PluginStatus.Critical
            : GetTargetStatus(pair.Live, PluginStatus.Critical, severities);
        if (pair.HasLostRedundancy)
        {
            liveStatus = Worst(liveStatus, severities.RedundancyLost);
        }

        if (pair.ForwardingProblem is not null)
        {
            liveStatus = Worst(liveStatus, PluginStatus.Warning);
        }

        if (pair.IsInMaintenance)
        {
            liveStatus = Best(liveStatus, severities.Maintenance);
        }

        return Worst(liveStatus, GetTargetStatus(pair.Design, PluginStatus.Warning, severities));
    }

    private static PluginStatus GetTargetStatus(JsonNode view, PluginStatus statusIfMissed, CheckSeverities severities)
    {
        if (!IsTrue(view, "below_target"))
        {
            return PluginStatus.Ok;
        }

        return (string?)view["verdict"] == "unproven" ? Best(statusIfMissed, severities.Unproven) : statusIfMissed;
    }

    private static string FormatSummary(PairJson pair)
    {
        var summary = pair.IsDisconnected
            ? $"{pair.Name} is disconnected"
            : $"{pair.Name} live {FormatLowerBound(pair.Live)}, design {FormatLowerBound(pair.Design)}";
        if (pair.TargetPercent is { } target)
        {
            summary += $", target {target}%";
        }

        if (pair.Live["verdict"] is { } verdict)
        {
            summary += $" {verdict}";
        }

        if (pair.IsInMaintenance)
        {
            summary += ", in maintenance";
        }
        else if (pair.HasLostRedundancy && !pair.IsDisconnected)
        {
            summary += ", redundancy lost";
        }

        if (pair.RouteEndsAt is { } router)
        {
            summary += $", its route ends at {router}";
        }

        return pair.IsProvisional ? $"{summary} (provisional)" : summary;
    }

    private static string[] FormatPerformanceData(PairJson pair)
    {
        // In Nagios's notation, the range "99.9:" means that a value under 99.9 raises an alert.
        var range = pair.TargetPercent is { } target ? $"{target}:" : "";
        var downtimeMilliseconds = Math.Ceiling(GetMaxUnavailability(pair.Live) * DisplayFormat.SecondsPerYear * 1000);
        var minCutSize = pair.Live["min_cut_size"]?.ToString() ?? "U";
        return
        [
            $"live={FormatLowerBound(pair.Live)};;{range};0;100",
            $"design={FormatLowerBound(pair.Design)};{range};;0;100",
            $"downtime_a_year={downtimeMilliseconds / 1000:0.###}s;;;0",
            $"min_cut_size={minCutSize};;;0",
        ];
    }

    private static List<string> FormatDetails(PairJson pair)
    {
        var details = new List<string>();
        var faults = pair.DegradedBy.Select(fault => $"{fault!["component"]} ({fault["state"]})").ToList();
        if (faults.Count > 0)
        {
            details.Add($"Degraded by: {string.Join(", ", faults)}");
        }

        if (pair.ForwardingProblem is { } problem)
        {
            details.Add($"Forwarding: {problem}");
        }

        if (pair.Live["note"] is { } note && GetMaxUnavailability(pair.Live) >= 1 && !pair.IsDisconnected)
        {
            details.Add($"Note: {note}");
        }

        var cuts = GetRequired(pair.Live, "cuts").AsArray();
        if (cuts.Count > 0 && !pair.IsDisconnected)
        {
            details.Add($"Weakest cut: {string.Join(" + ", GetRequired(cuts[0], "components").AsArray())}");
        }

        if (pair.TimeToProveAdvice is { } advice && !pair.HasLostRedundancy)
        {
            details.Add($"{advice}");
        }

        return details;
    }

    private static double GetMaxUnavailability(JsonNode view) => (double)GetRequired(view["unavailability"], "max");

    private static string FormatLowerBound(JsonNode view) => DisplayFormat.LowerBound(GetMaxUnavailability(view));

    private static JsonNode GetRequired(JsonNode? node, string field) => node?[field] ?? throw new JsonException();

    private static bool IsTrue(JsonNode node, string field) => (bool?)node[field] == true;

    private static PluginStatus Worst(PluginStatus first, PluginStatus second) => first > second ? first : second;

    private static PluginStatus Best(PluginStatus first, PluginStatus second) => first < second ? first : second;

    /// <summary>Gives typed access to the fields of one pair in the response.</summary>
    private sealed class PairJson(JsonNode json)
    {
        public string Name => $"{json["name"]}";

        public JsonNode Live => GetRequired(json, "live");

        public JsonNode Design => GetRequired(json, "design");

        public bool IsDisconnected => (double)GetRequired(Live, "upper_bound") == 0;

        public bool HasLostRedundancy => IsTrue(json, "redundancy_lost");

        public bool IsInMaintenance => IsTrue(json, "in_maintenance");

        public bool IsProvisional => IsTrue(json, "provisional");

        public JsonArray DegradedBy => GetRequired(json, "degraded_by").AsArray();

        public JsonNode? ForwardingProblem => json["forwarding"]?["problem"];

        public JsonNode? RouteEndsAt => json["forwarding"]?["router"];

        public JsonNode? TimeToProveAdvice => json["proof"]?["advice"];

        /// <summary>
        /// The target in percent, or null. Decimal arithmetic keeps rounding noise out of the digits.
        /// </summary>
        public string? TargetPercent => ((decimal?)(double?)json["target"] * 100)?.ToString("0.################");
    }
}
