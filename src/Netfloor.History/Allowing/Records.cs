using Netfloor.Reliability;

namespace Netfloor.History.Allowing;

/// <summary>One component's history before any outage changes hands.</summary>
/// <param name="Down">When it was.</param>
/// <param name="Unseen">For a link that has ever been observed: when it was not.</param>
/// <param name="Gaps">The part of that since it was first observed.</param>
/// <param name="Failed">For a node: the downtime that cannot have been its links'.</param>
internal sealed record ComponentRecord(Times Down, Times Unseen, Times Gaps, Times Failed)
{
    public Times DownOrGaps { get; } = Gaps.IsEmpty ? Down : Times.Union([Down, Gaps]);

    public static ComponentRecord None { get; } = new(Times.None, Times.None, Times.None, Times.None);
}

/// <summary>What every component has given. Immutable.</summary>
/// <param name="Span">From the first observed time to the last.</param>
/// <param name="Components">Those that have been observed.</param>
internal sealed record Records(Times Span, IReadOnlyDictionary<ComponentId, ComponentRecord> Components)
{
    /// <param name="counted">What counts of the histories.</param>
    /// <param name="histories">They.</param>
    /// <param name="rules">By which it counts.</param>
    public static Records Of(
        IReadOnlyDictionary<ComponentId, Evidence> counted,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules
    )
    {
        var seen = counted.Where(entry => entry.Value.Observed.Count > 0).ToList();
        var span =
            seen.Count == 0
                ? Times.None
                : Times.Of([
                    new(
                        seen.Min(entry => entry.Value.Observed[0].Start),
                        seen.Max(entry => entry.Value.Observed[^1].End)
                    ),
                ]);
        return new Records(
            span,
            seen.AsParallel().ToDictionary(entry => entry.Key, entry => RecordOf(entry.Key, entry.Value))
        );

        ComponentRecord RecordOf(ComponentId id, Evidence evidence)
        {
            var unseen = id.Kind == ComponentKind.Link ? span.Without(Times.Of(evidence.Observed)) : Times.None;
            var failed =
                id.Kind == ComponentKind.Node
                    ? histories[id].Outages.Where(outage => !outage.MayBeIsolation).ToList()
                    : [];
            return new ComponentRecord(
                Times.DownOf(evidence),
                unseen,
                unseen.Within(new([evidence.Observed[0].Start.UtcTicks, long.MaxValue])),
                failed.Count == 0
                    ? Times.None
                    : Times.DownOf(rules.Apply(id, histories[id] with { Outages = failed }, CountingRules.SameEvent))
            );
        }
    }
}
