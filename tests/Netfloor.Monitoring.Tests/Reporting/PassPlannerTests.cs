using Netfloor.Analysis.Models;
using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;
using Netfloor.Formats.Networks;
using Netfloor.Monitoring.Reporting;
using Netfloor.Reliability;

namespace Netfloor.Monitoring.Tests.Reporting;

public class PassPlannerTests
{
    private static readonly TimeSpan FullBudget = TimeSpan.FromSeconds(10);
    private static readonly AnalysisSituation Small = new(PassPlanner.MaxPairsOfSmallNetwork, FullBudget);
    private static readonly AnalysisSituation Large = new(PassPlanner.MaxPairsOfSmallNetwork + 1, FullBudget);
    private static readonly Pair AToB = new("a-b") { From = ["a"], To = ["b"] };

    [Fact]
    public void Bounds_that_may_be_broken_come_first_and_work_that_changes_no_bound_comes_last()
    {
        var passes = PassPlanner.Plan(Large);
        Assert.Equal(Enum.GetValues<PassKind>(), passes.Select(pass => pass.Kind));
        Assert.Equal([PassKind.RemainingWork], passes.Where(pass => pass.IsThrottled).Select(pass => pass.Kind));
    }

    [Fact]
    public void Nothing_cuts_short_the_pairs_that_a_fault_affects()
    {
        var pass = GetPass(Large, PassKind.AffectedPairs);
        Assert.False(pass.StopsAtNextChange || pass.Budget.IsInterruptible);
        Assert.Null(pass.TimeLimit);
        Assert.Equal(TimeSpan.Zero, pass.MaxDeferral);
    }

    [Fact]
    public void A_full_budget_never_holds_up_the_next_change()
    {
        var fullPasses = PassPlanner
            .Plan(Large)
            .Where(pass => pass.Budget.ForBounds > PassPlanner.QuickBudget)
            .ToList();
        Assert.Equal([PassKind.LoosePairs, PassKind.RemainingWork], fullPasses.Select(pass => pass.Kind));
        Assert.All(fullPasses, pass => Assert.True(pass.StopsAtNextChange && pass.Budget.IsInterruptible));
    }

    [Fact]
    public void A_large_network_publishes_its_affected_pairs_at_once_and_defers_the_others_for_a_limited_time()
    {
        Assert.Equal(PassPublishing.AtEnd, GetPass(Large, PassKind.AffectedPairs).Publishing);
        Assert.Equal(TimeSpan.FromSeconds(2), GetPass(Large, PassKind.OtherPairs).MaxDeferral);
    }

    [Fact]
    public void A_small_network_publishes_only_after_every_pair_has_had_a_turn()
    {
        Assert.Equal(PassPublishing.Never, GetPass(Small, PassKind.AffectedPairs).Publishing);
        var others = GetPass(Small, PassKind.OtherPairs);
        Assert.Equal((PassPublishing.AtEnd, TimeSpan.Zero), (others.Publishing, others.MaxDeferral));
    }

    [Fact]
    public void The_first_report_waits_for_bounds_up_to_its_limit_and_is_never_deferred()
    {
        var first = Large with { FirstReportLimit = TimeSpan.FromSeconds(7) };
        var affected = GetPass(first, PassKind.AffectedPairs);
        Assert.Equal((TimeSpan.FromSeconds(7), PassPublishing.Never), (affected.TimeLimit, affected.Publishing));
        Assert.Equal(TimeSpan.Zero, GetPass(first, PassKind.OtherPairs).MaxDeferral);
    }

    [Theory]
    [InlineData(false, 100)]
    [InlineData(true, 250)]
    public void The_other_pairs_get_longer_before_the_report_if_the_model_has_changed(bool hasChanged, int milliseconds)
    {
        var pass = GetPass(Small with { HasModelChanged = hasChanged }, PassKind.OtherPairs);
        Assert.Equal(TimeSpan.FromMilliseconds(milliseconds), pass.TimeLimit);
    }

    [Theory]
    [InlineData(0, 10_000, 250, 250)]
    [InlineData(10, 10_000, 250, 25)]
    [InlineData(10, 40, 40, 25)]
    [InlineData(51, 10_000, 250, 0)]
    public void The_quick_budget_is_within_the_configured_one_and_pairs_share_its_explanations(
        int pairs,
        int configuredMilliseconds,
        int boundsMilliseconds,
        int explanationMilliseconds
    )
    {
        var situation = new AnalysisSituation(pairs, TimeSpan.FromMilliseconds(configuredMilliseconds));
        var budget = GetPass(situation, PassKind.AffectedPairs).Budget;
        Assert.Equal(boundsMilliseconds, budget.ForBounds.TotalMilliseconds);
        Assert.Equal(explanationMilliseconds, budget.ForExplanation.TotalMilliseconds);
    }

    [Fact]
    public void A_pair_that_is_solved_is_due_in_no_pass()
    {
        var request = CreateRequest();
        Assert.Empty(GetDuePasses(Large, Solve(request), request));
    }

    [Theory]
    [InlineData("ab", PassKind.AffectedPairs)]
    [InlineData("bc", PassKind.OtherPairs)]
    public void A_fault_puts_a_pair_first_only_if_its_bound_relies_on_that_link(string link, object firstPass)
    {
        var request = CreateRequest();
        var afterFault = request with { Faults = new LiveFaults([ComponentId.Link(link)], [], []) };
        Assert.Equal(firstPass, GetDuePasses(Large, Solve(request), afterFault)[0]);
    }

    [Fact]
    public void A_pair_without_a_bound_holds_up_only_the_first_report()
    {
        var request = CreateRequest();
        var unsolved = new PairProgress(AToB);
        var first = Large with { FirstReportLimit = TimeSpan.FromSeconds(1) };
        Assert.Equal(PassKind.AffectedPairs, GetDuePasses(first, unsolved, request)[0]);
        Assert.Equal(
            [PassKind.OtherPairs, PassKind.PairsWithoutBound, PassKind.UnsolvedPairs, PassKind.RemainingWork],
            GetDuePasses(Large, unsolved, request)
        );
    }

    [Fact]
    public void A_pair_without_a_bound_goes_ahead_of_one_that_has_one()
    {
        var pass = GetPass(Large, PassKind.OtherPairs);
        Assert.True(pass.GetPriority(new PairProgress(AToB)) < pass.GetPriority(Solve(CreateRequest())));
    }

    private static AnalysisPass GetPass(AnalysisSituation situation, PassKind kind) =>
        PassPlanner.Plan(situation).Single(pass => pass.Kind == kind);

    private static List<PassKind> GetDuePasses(
        AnalysisSituation situation,
        PairProgress pair,
        AnalysisRequest request
    ) => [.. PassPlanner.Plan(situation).Where(pass => pass.IsDue(pair, request)).Select(pass => pass.Kind)];

    // The network is the chain a - b - c.
    private static AnalysisRequest CreateRequest()
    {
        LinkSpec[] links =
        [
            new("ab", "a", "b") { Unavailability = 0.01 },
            new("bc", "b", "c") { Unavailability = 0.01 },
        ];
        var model = NetworkModel.Create(new NetworkSpec([new("a"), new("b"), new("c")], links, []));
        return new AnalysisRequest(model, LiveFaults.AllUp, new AnalysisSettings());
    }

    private static PairProgress Solve(AnalysisRequest request)
    {
        var budget = new ViewBudget(FullBudget, FullBudget, TimeProvider.System, default);
        return new PairProgress(AToB).Advance(new ViewSolver(request.Model.Network, AToB), request, budget);
    }
}
