using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Reporting;

/// <summary>Logs each change in how a pair stands.</summary>
internal sealed class PairStatusLogger(ILogger log)
{
    private readonly Dictionary<string, (Verdict? Verdict, bool IsLost, bool IsWork)> _told = [];

    public void LogChanges(PairReport report)
    {
        var (pair, verdict) = (report.Pair, report.GetVerdict(View.Live));
        var (before, now) = (
            _told.GetValueOrDefault(pair.Name),
            (verdict, IsLost: report.HasLostRedundancy, IsWork: report.IsInMaintenance)
        );
        _told[pair.Name] = now;
        var level = now.IsWork ? LogLevel.Information : LogLevel.Warning;
        if (now.IsLost && (!before.IsLost || before.IsWork != now.IsWork))
        {
            var causes = string.Join(
                ", ",
                report.Live.DegradedBy.Select(cause => $"{cause.Component} ({$"{cause.Standing}".ToLowerInvariant()})")
            );
            var risk = report.Live.Cuts.Sets is [{ Components: { Count: > 0 } cut }, ..]
                ? $". Its weakest cut is now {DisplayFormat.ComponentList(cut)}"
                : "";
            log.RedundancyChanged(
                level,
                pair.Name,
                $"has lost its {(report.Live.Redundancy!.IsDisconnected ? "last path" : "redundancy")}{(now.IsWork ? " to declared work" : "")}: {causes}{risk}"
            );
        }
        else if (before.IsLost && !now.IsLost)
        {
            log.RedundancyChanged(LogLevel.Information, pair.Name, "has its redundancy back");
        }

        if (
            verdict is not null
            && verdict != before.Verdict
            && (verdict == Verdict.Missed || before.Verdict is not null)
        )
        {
            var standing =
                verdict == Verdict.Met ? "back at"
                : verdict == Verdict.Missed ? "under"
                : "unproven at";
            log.PairChanged(
                verdict == Verdict.Missed ? level : LogLevel.Information,
                pair.Name,
                standing,
                DisplayFormat.Target(pair.TargetUnavailability),
                "live",
                DisplayFormat.LowerBound(report.Live.Result.Unavailability.Max)
            );
        }
    }
}
