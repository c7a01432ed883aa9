using Microsoft.Extensions.Logging;
using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Review;

/// <param name="Records">What each pair has really had within the history's window, by its name.</param>
/// <param name="Suspects">The surest first.</param>
internal sealed record HistoryReview(IReadOnlyDictionary<string, PairRecord> Records, IReadOnlyList<SuspectedGroup> Suspects);

/// <summary>Holds the model against the history, each time that it has been estimated anew.</summary>
internal sealed class Reviewer(CurrentConfig config, Analyst analyst, IHistoryStore store, JobHealth health, TimeProvider time, ILogger<Reviewer> log)
    : ReportFollower<HistoryReview>(JobHealth.Review, analyst, health, time)
{
    protected override bool IsDue(Report report, Report reviewed) => report.Model != reviewed.Model;

    protected override HistoryReview Compute(Report report, Scenarios solvers)
    {
        var past = LiveModel.ReadHistory(store, config.Value, report.Live.Maintenance, solvers.Time.GetUtcNow());
        var records = PairRecords.Of(past, store.ReadTopology(), solvers);
        var suspects = SuspectedGroup.Find(past, solvers, [.. report.Pairs.Select(pair => pair.Design.Result.Unavailability)]);
        foreach (var suspect in suspects.ExceptBy(Result?.Suspects.Select(known => known.Name) ?? [], suspect => suspect.Name))
        {
            log.SuspectFound(Readable.Set(suspect.Cause.Members), suspect.Cause.SharedOutages.Count);
        }

        return new HistoryReview(
            solvers.Pairs.Zip(records).Where(entry => entry.Second is not null).ToDictionary(entry => entry.First.Name, entry => entry.Second!),
            suspects
        );
    }
}
