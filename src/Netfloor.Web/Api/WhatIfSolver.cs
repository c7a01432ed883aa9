using Netfloor.Monitoring.Reporting;

namespace Netfloor.Web.Api;

/// <summary>
/// Solves the pairs with more components down: one question at a time, on one thread and for a few seconds, so that it cannot starve the
/// service.
/// </summary>
internal sealed class WhatIfSolver(ReportQueries readings, TimeProvider time) : IDisposable
{
    private const int MostFailed = 50;
    private static readonly TimeSpan ForAll = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ForEach = TimeSpan.FromSeconds(2);

    private readonly CostlyRequestQueue _turns = new("what-if questions", 2 * ForAll);

    public async Task<WhatIfAnswer> SolveAsync(WhatIfQuestion question, CancellationToken cancel)
    {
        var (report, view) = (
            readings.UpToDateReport,
            ReportQueries.ViewSyntax.Read("view", question.View) ?? View.Live
        );
        List<ComponentId> failed = question.Fail?.Count is > 0 and <= MostFailed
            ?
            [
                .. question
                    .Fail.Select(name =>
                        ReportQueries.FindComponent(report.Model.Network.Components, name ?? "", "fail")
                    )
                    .Distinct(),
            ]
            : throw new InputException(
                "fail",
                $"it must name from 1 to {MostFailed} components",
                "Write link:NAME, node:NAME or group:NAME"
            );
        var pairs = ReportQueries.SelectPairs(report, [.. (question.Pair ?? []).Select(name => name ?? "")]);
        return await _turns.RunAsync(() => Solve(report, view, failed, pairs, cancel), cancel);
    }

    public void Dispose() => _turns.Dispose();

    private WhatIfAnswer Solve(
        Report report,
        View view,
        List<ComponentId> failed,
        List<PairReport> pairs,
        CancellationToken cancel
    )
    {
        var (network, now) = (report.Model.Network, view == View.Live ? report.Faults : LiveFaults.AllUp);
        var condition = now.WithDown(failed);
        var touched = network
            .Links.Where(link => failed.Contains(ComponentId.Link(link.Name)))
            .SelectMany(link => new[] { link.From, link.To })
            .Concat(failed.Select(id => id.Name))
            .ToHashSet();

        // If the time runs out, it should be on pairs that are far from the failure.
        var nearestFirst = pairs
            .OrderByDescending(pair =>
                pair[view].Cuts.Sets.Any(cut => cut.Components.Any(failed.Contains))
                || pair.Pair.Ends.Any(touched.Contains)
            )
            .ToList();
        using var all = new TimeBudget(ForAll, time, cancel);
        var effort = new ViewBudget(ForEach, ForEach / 4 / Math.Max(1, pairs.Count), time, cancel);
        ViewReport After(PairReport pair) =>
            new ViewSolver(network, pair.Pair)
                .Solve(report.Model, condition, report.Settings.SolveOptions, effort)
                .Report.CappedAt(pair[view]);
        var solved = SolverThreads
            .Map(nearestFirst, mostThreads: 1, pair =>
                (Report: pair, After: all.Token.IsCancellationRequested ? null : After(pair))
            )
            .Where(entry => entry.After is not null)
            .ToList();
        return new WhatIfAnswer(
            [.. failed.Select(id => $"{id}")],
            view,
            solved.Count == pairs.Count,
            [
                .. from entry in solved
                let pair = entry.Report.Pair
                let after = new PairReport(pair, entry.Report.Design, entry.After!)
                orderby ReportQueries.GetSeverity(after) descending
                select new WhatIfPair(
                    pair.Name,
                    1 - pair.TargetUnavailability,
                    BoundAnswer.Create(entry.Report, view),
                    BoundAnswer.Create(after, View.Live),
                    CutAnswer.FromCuts(after.Live.Cuts),
                    after.HasLostRedundancy
                ),
            ]
        );
    }
}
