using Microsoft.Extensions.Logging;
using Netfloor.Analysis.Review;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Review;

/// <summary>What the outage history says about the model and its pairs.</summary>
/// <param name="Records">The availability that each pair really had within the history's window, by pair name.</param>
/// <param name="Suspects">Components that fail together but share no risk group, the most certain first.</param>
/// <param name="Proofs">For each pair whose target is unproven, how much more history a proof would take.</param>
internal sealed record HistoryReview(
    IReadOnlyDictionary<string, PairRecord> Records,
    IReadOnlyList<SuspectedGroup> Suspects,
    IReadOnlyDictionary<string, Proof> Proofs
);

/// <summary>Computes a <see cref="HistoryReview"/> each time that the model has been estimated again.</summary>
internal sealed class HistoryReviewer(
    CurrentConfig config,
    IServiceResults results,
    IHistoryStore store,
    JobHealth health,
    TimeProvider time,
    ILogger<HistoryReviewer> log
) : ReportFollower<HistoryReview>(JobHealth.Review, results, health, time)
{
    // The time to prove a target takes several estimations to find, and it changes slowly.
    private static readonly TimeSpan ProofLifetime = TimeSpan.FromHours(1);

    private InputVersion _proofsVersion;
    private DateTimeOffset _proofsComputedAt;

    protected override bool DependsOnFaults => false;

    protected override HistoryReview Compute(Report report, ScenarioSolver solver)
    {
        var history = report.LiveModel.History!;
        return new HistoryReview(
            ReplayPairs(history, solver),
            FindSuspects(report, history, solver),
            GetProofs(report, history, solver)
        );
    }

    private Dictionary<string, PairRecord> ReplayPairs(NetworkHistory history, ScenarioSolver solver)
    {
        var recordsByPair = new Dictionary<string, PairRecord>();
        foreach (var (pair, record) in solver.Pairs.Zip(PairHistoryReplay.Run(history, store.ReadTopology(), solver)))
        {
            if (record is not null)
            {
                recordsByPair.Add(pair.Name, record);
            }
        }

        return recordsByPair;
    }

    private IReadOnlyList<SuspectedGroup> FindSuspects(Report report, NetworkHistory history, ScenarioSolver solver)
    {
        var designBounds = report.Pairs.Select(pair => pair.Design.Result.Unavailability);
        var suspects = SuspectedGroup.Find(history, solver, [.. designBounds]);
        var loggedNames = Result?.Suspects.Select(suspect => suspect.Name) ?? [];
        foreach (var suspect in suspects.ExceptBy(loggedNames, suspect => suspect.Name))
        {
            log.SuspectFound(DisplayFormat.ComponentList(suspect.Cause.Members), suspect.Cause.SharedOutages.Count);
        }

        return suspects;
    }

    private IReadOnlyDictionary<string, Proof> GetProofs(Report report, NetworkHistory history, ScenarioSolver solver)
    {
        if (Result is { } previous && AreStillValid(previous.Proofs, report))
        {
            return previous.Proofs;
        }

        _proofsVersion = report.Version;
        _proofsComputedAt = report.At;
        var designResults = report.Pairs.Select(pair => pair.Design.Result);
        var proofs = Proof.EstimateForUnprovenPairs(history, config.Value.History.Window, solver, [.. designResults]);
        foreach (var (pairName, proof) in proofs.ExceptBy(Result?.Proofs.Keys ?? [], entry => entry.Key))
        {
            log.TargetUnproven(pairName, proof.Advice);
        }

        return proofs;
    }

    private bool AreStillValid(IReadOnlyDictionary<string, Proof> proofs, Report report)
    {
        var unprovenNames = report
            .Pairs.Where(pair => pair.GetVerdict(View.Design) == Verdict.Unproven)
            .Select(pair => pair.Pair.Name)
            .ToHashSet();
        return _proofsVersion.HasSameModelAs(report.Version)
            && report.At - _proofsComputedAt < ProofLifetime
            && unprovenNames.SetEquals(proofs.Keys);
    }
}
