using Netfloor.Monitoring.Reporting;
using Netfloor.Web.Api.Answers;

namespace Netfloor.Web.Api;

/// <summary>
/// Answers <c>/api/v1/what-if</c>: solves the pairs again on the assumption that more components are down. It takes
/// one request at a time, on one thread and for a few seconds, so that it cannot starve the service.
/// </summary>
internal sealed class WhatIfSolver(ReportProvider reports, TimeProvider time) : IDisposable
{
    private const int MaxFailedComponents = 50;
    private static readonly TimeSpan TimePerRequest = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan TimeForBoundsPerPair = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan TimeForCutsOfAllPairs = TimeSpan.FromMilliseconds(500);

    private readonly CostlyRequestQueue _queue = new("what-if questions", maxWait: 2 * TimePerRequest);

    public async Task<WhatIfAnswer> SolveAsync(WhatIfQuestion question, CancellationToken cancellationToken)
    {
        var report = reports.GetUpToDateReport();
        var view = RequestParsing.ParseView(question.View) ?? View.Live;
        var failed = FindFailedComponents(report.Model.Network, question.Fail ?? []);
        var pairs = RequestParsing.SelectPairs(report, [.. (question.Pair ?? []).Select(name => name ?? "")]);
        return await _queue.RunAsync(() => Solve(report, view, failed, pairs, cancellationToken), cancellationToken);
    }

    public void Dispose() => _queue.Dispose();

    private static List<ComponentId> FindFailedComponents(Network network, IReadOnlyList<string?> names)
    {
        if (names.Count is 0 or > MaxFailedComponents)
        {
            throw new InputException(
                "fail",
                $"it must name from 1 to {MaxFailedComponents} components",
                "Write link:NAME, node:NAME or group:NAME"
            );
        }

        return
        [
            .. names.Select(name => RequestParsing.FindComponent(network.Components, name ?? "", "fail")).Distinct(),
        ];
    }

    /// <summary>Puts first the pairs that have a failed component in one of their weakest cuts or at an end.</summary>
    private static List<PairReport> OrderNearestFirst(
        List<PairReport> pairs,
        View view,
        Network network,
        List<ComponentId> failed
    )
    {
        var affectedNames = network
            .Links.Where(link => failed.Contains(ComponentId.Link(link.Name)))
            .SelectMany(link => new[] { link.From, link.To })
            .Concat(failed.Select(id => id.Name))
            .ToHashSet();
        return [.. pairs.OrderByDescending(IsNearFailure)];

        bool IsNearFailure(PairReport pair) =>
            pair[view].Cuts.Sets.Any(cut => cut.Components.Any(failed.Contains))
            || pair.Pair.Ends.Any(affectedNames.Contains);
    }

    private static WhatIfPair Describe(SolvedPair solved, View view) =>
        new(
            solved.Before.Pair.Name,
            1 - solved.Before.Pair.TargetUnavailability,
            BoundAnswer.Create(solved.Before, view),
            BoundAnswer.Create(solved.After, View.Live),
            CutAnswer.FromCuts(solved.After.Live.Cuts),
            solved.After.HasLostRedundancy
        );

    private WhatIfAnswer Solve(
        Report report,
        View view,
        List<ComponentId> failed,
        List<PairReport> pairs,
        CancellationToken cancellationToken
    )
    {
        var network = report.Model.Network;
        var existingFaults = view == View.Live ? report.Faults : LiveFaults.AllUp;
        var faults = existingFaults.WithDown(failed);

        // If the time runs out, the pairs that are left out should be those far from the failure.
        var nearestFirst = OrderNearestFirst(pairs, view, network, failed);
        using var requestBudget = new TimeBudget(TimePerRequest, time, cancellationToken);
        var timeForCutsPerPair = TimeForCutsOfAllPairs / Math.Max(1, pairs.Count);
        var pairBudget = new ViewBudget(TimeForBoundsPerPair, timeForCutsPerPair, time, cancellationToken);
        var solved = SolverThreads.Map(nearestFirst, mostThreads: 1, SolveIfTimeRemains).OfType<SolvedPair>().ToList();

        var worstFirst = PairSeverity.OrderWorstFirst(solved, pair => pair.After);
        return new WhatIfAnswer(
            [.. failed.Select(id => id.ToString())],
            view,
            Complete: solved.Count == pairs.Count,
            [.. worstFirst.Select(pair => Describe(pair, view))]
        );

        SolvedPair? SolveIfTimeRemains(PairReport before)
        {
            if (requestBudget.Token.IsCancellationRequested)
            {
                return null;
            }

            var solver = new ViewSolver(network, before.Pair);
            var solution = solver.Solve(report.Model, faults, report.Settings.SolveOptions, pairBudget);

            // Within the solver's tolerance, a failure could otherwise seem to raise the lower bound.
            var viewWithFailures = solution.Report.CappedAt(before[view]);
            return new SolvedPair(before, new PairReport(before.Pair, before.Design, viewWithFailures));
        }
    }

    /// <summary>A pair's current report, and a report whose live view has the assumed failures.</summary>
    private sealed record SolvedPair(PairReport Before, PairReport After);
}
