using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Reporting;

/// <summary>
/// Logs when a pair loses or regains its redundancy, when its live bound crosses its target, and when a path is left
/// out for lack of evidence.
/// </summary>
internal sealed class PairStatusLogger(ILogger log)
{
    private readonly Dictionary<string, PairStatus> _loggedStatuses = [];
    private readonly HashSet<string> _loggedLeftOutReasons = [];

    public void LogChanges(PairReport report)
    {
        var previous = _loggedStatuses.GetValueOrDefault(report.Pair.Name);
        var current = new PairStatus(report.GetVerdict(View.Live), report.HasLostRedundancy, report.IsInMaintenance);
        _loggedStatuses[report.Pair.Name] = current;

        // What declared maintenance explains is expected, and so is no warning.
        var badNewsLevel = current.IsInMaintenance ? LogLevel.Information : LogLevel.Warning;
        LogRedundancyChange(report, previous, current, badNewsLevel);
        LogVerdictChange(report, previous.Verdict, current.Verdict, badNewsLevel);
    }

    /// <summary>Warns once of each reason for leaving a path out, however many pairs it applies to.</summary>
    public void LogLeftOutPaths(PairReport report)
    {
        foreach (var path in LeftOutPathWarnings.GetPathsWithRemedy(report))
        {
            if (_loggedLeftOutReasons.Add(path.Reason))
            {
                log.Warning(LeftOutPathWarnings.Format(report.Pair, path));
            }
        }
    }

    private static string DescribeLostRedundancy(PairReport report)
    {
        var result = report.Live.Result;
        var isInDoubt = result is { Note: not null, Unavailability: { Min: < 1, Max: >= 1 } };
        var loss = isInDoubt ? "guarantee" : DescribeLoss(report.Live.Redundancy!);
        var excuse = report.IsInMaintenance ? " to declared work" : "";
        var causes = report.Live.DegradedBy.Select(cause =>
            $"{cause.Component} ({cause.Standing.ToString().ToLowerInvariant()})"
        );
        var weakestCut = report.Live.Cuts.Sets is [{ Components: { Count: > 0 } components }, ..]
            ? $". Its weakest cut is now {DisplayFormat.ComponentList(components)}"
            : "";
        var outlook = isInDoubt ? $". Note: {result.Note}" : weakestCut;
        return $"has lost its {loss}{excuse}: {string.Join(", ", causes)}{outlook}";
    }

    private static string DescribeLoss(RedundancyLevel level) => level.IsDisconnected ? "last path" : "redundancy";

    private void LogRedundancyChange(PairReport report, PairStatus previous, PairStatus current, LogLevel badNewsLevel)
    {
        if (!current.HasLostRedundancy)
        {
            if (previous.HasLostRedundancy)
            {
                log.RedundancyChanged(LogLevel.Information, report.Pair.Name, "has its redundancy back");
            }
        }
        else if (!previous.HasLostRedundancy || previous.IsInMaintenance != current.IsInMaintenance)
        {
            log.RedundancyChanged(badNewsLevel, report.Pair.Name, DescribeLostRedundancy(report));
        }
    }

    private void LogVerdictChange(PairReport report, Verdict? previous, Verdict? current, LogLevel badNewsLevel)
    {
        // A pair's first verdict is logged only if it misses its target.
        if (current is null || current == previous || (previous is null && current != Verdict.Missed))
        {
            return;
        }

        var relation = current switch
        {
            Verdict.Met => "back at",
            Verdict.Missed => "under",
            _ => "unproven at",
        };
        log.PairChanged(
            current == Verdict.Missed ? badNewsLevel : LogLevel.Information,
            report.Pair.Name,
            relation,
            DisplayFormat.Target(report.Pair.TargetUnavailability),
            "live",
            DisplayFormat.LowerBound(report.Live.Result.Unavailability.Max)
        );
    }

    private readonly record struct PairStatus(Verdict? Verdict, bool HasLostRedundancy, bool IsInMaintenance);
}
