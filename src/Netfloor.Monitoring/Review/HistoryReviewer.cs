using Microsoft.Extensions.Logging;
using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Review;

/// <param name="Records">What each pair has really had within the history's window, by its name.</param>
/// <param name="Suspects">The surest first.</param>
/// <param name="Proofs">For each unproven pair, by its name.</param>
internal sealed record HistoryReview(
    IReadOnlyDictionary<string, PairRecord> Records,
    IReadOnlyList<SuspectedGroup> Suspects,
    IReadOnlyDictionary<string, Proof> Proofs
);

/// <summary>Holds the model against the history, each time that it has been estimated anew.</summary>
internal sealed class HistoryReviewer(
    CurrentConfig config,
    IServiceResults results,
    IHistoryStore store,
    JobHealth health,
    TimeProvider time,
    ILogger<HistoryReviewer> log
) : ReportFollower<HistoryReview>(JobHealth.Review, results, health, time)
{
    // It takes several estimations, and moves slowly.
    private static readonly TimeSpan ProofsLast = TimeSpan.FromHours(1);

    private (long Revision, DateTimeOffset At) _proved;

    protected override bool DependsOnFaults => false;

    protected override HistoryReview Compute(Report report, ScenarioSolver solvers)
    {
        var past = report.LiveModel.History!;
        var records = PairHistoryReplay.Run(past, store.ReadTopology(), solvers);
        var suspects = SuspectedGroup.Find(
            past,
            solvers,
            [.. report.Pairs.Select(pair => pair.Design.Result.Unavailability)]
        );
        foreach (
            var suspect in suspects.ExceptBy(Result?.Suspects.Select(known => known.Name) ?? [], suspect =>
                suspect.Name
            )
        )
        {
            log.SuspectFound(DisplayFormat.ComponentList(suspect.Cause.Members), suspect.Cause.SharedOutages.Count);
        }

        return new HistoryReview(
            solvers
                .Pairs.Zip(records)
                .Where(entry => entry.Second is not null)
                .ToDictionary(entry => entry.First.Name, entry => entry.Second!),
            suspects,
            Proofs(report, solvers)
        );
    }

    private IReadOnlyDictionary<string, Proof> Proofs(Report report, ScenarioSolver solvers)
    {
        var unproven = report
            .Pairs.Where(pair => pair.GetVerdict(View.Design) == Verdict.Unproven)
            .Select(pair => pair.Pair.Name);
        if (
            Result is { Proofs: var known }
            && _proved.Revision == report.Revision
            && report.At - _proved.At < ProofsLast
            && unproven.ToHashSet().SetEquals(known.Keys)
        )
        {
            return known;
        }

        _proved = (report.Revision, report.At);
        var proofs = Proof.EstimateForUnprovenPairs(
            report.LiveModel.History!,
            config.Value.History.Window,
            solvers,
            [.. report.Pairs.Select(pair => pair.Design.Result)]
        );
        foreach (var (pair, proof) in proofs.ExceptBy(Result?.Proofs.Keys ?? [], entry => entry.Key))
        {
            log.TargetUnproven(pair, proof.Advice);
        }

        return proofs;
    }
}
