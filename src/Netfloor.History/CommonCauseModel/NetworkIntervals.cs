using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>One component's history before any outage changes hands.</summary>
/// <param name="Down">When it was.</param>
/// <param name="Unobserved">For a link that has ever been observed: when it was not.</param>
/// <param name="Gaps">The part of that since it was first observed.</param>
/// <param name="Failed">For a node: the downtime that cannot have been its links'.</param>
internal sealed record ComponentIntervals(
    IntervalSet Down,
    IntervalSet Unobserved,
    IntervalSet Gaps,
    IntervalSet Failed
)
{
    public IntervalSet DownOrGaps { get; } = Gaps.IsEmpty ? Down : IntervalSet.Union([Down, Gaps]);

    public static ComponentIntervals None { get; } =
        new(IntervalSet.Empty, IntervalSet.Empty, IntervalSet.Empty, IntervalSet.Empty);
}

/// <summary>What every component has given. Immutable.</summary>
/// <param name="Span">From the first observed time to the last.</param>
/// <param name="Components">Those that have been observed.</param>
internal sealed record NetworkIntervals(
    IntervalSet Span,
    IReadOnlyDictionary<ComponentId, ComponentIntervals> Components
)
{
    /// <param name="counted">What counts of the histories.</param>
    /// <param name="histories">They.</param>
    /// <param name="rules">By which it counts.</param>
    public static NetworkIntervals Create(
        IReadOnlyDictionary<ComponentId, Evidence> counted,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules
    )
    {
        var seen = counted.Where(entry => entry.Value.Observed.Count > 0).ToList();
        var span =
            seen.Count == 0
                ? IntervalSet.Empty
                : IntervalSet.FromPeriods([
                    new(
                        seen.Min(entry => entry.Value.Observed[0].Start),
                        seen.Max(entry => entry.Value.Observed[^1].End)
                    ),
                ]);
        return new NetworkIntervals(
            span,
            seen.AsParallel().ToDictionary(entry => entry.Key, entry => RecordOf(entry.Key, entry.Value))
        );

        ComponentIntervals RecordOf(ComponentId id, Evidence evidence)
        {
            var unseen =
                id.Kind == ComponentKind.Link
                    ? span.Except(IntervalSet.FromPeriods(evidence.Observed))
                    : IntervalSet.Empty;
            var failed =
                id.Kind == ComponentKind.Node
                    ? histories[id].Outages.Where(outage => !outage.MayBeIsolation).ToList()
                    : [];
            return new ComponentIntervals(
                IntervalSet.FromDowntime(evidence),
                unseen,
                unseen.Intersect(new([evidence.Observed[0].Start.UtcTicks, long.MaxValue])),
                failed.Count == 0
                    ? IntervalSet.Empty
                    : IntervalSet.FromDowntime(
                        rules.Apply(id, histories[id] with { Outages = failed }, CountingRules.SameEvent)
                    )
            );
        }
    }
}
