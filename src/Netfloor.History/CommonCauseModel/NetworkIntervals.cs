using Netfloor.Reliability;

namespace Netfloor.History.CommonCauseModel;

/// <summary>When one component was down or unobserved, before any outage is attributed to another component.</summary>
/// <param name="Down">The observed downtime.</param>
/// <param name="Unobserved">For a link, the part of the network's history in which the link was not observed.</param>
/// <param name="Gaps">The part of the unobserved time after the link was first observed.</param>
/// <param name="ProvenFailures">
/// For a node, the downtime in which it is known to have failed, and was not just unreachable.
/// </param>
internal sealed record ComponentIntervals(
    IntervalSet Down,
    IntervalSet Unobserved,
    IntervalSet Gaps,
    IntervalSet ProvenFailures
)
{
    /// <summary>The downtime for traffic that ends at the component. For a node, it leaves out overloads.</summary>
    public IntervalSet DownAsEnd { get; init; } = Down;

    public IntervalSet DownOrGaps { get; } = Gaps.IsEmpty ? Down : IntervalSet.Union([Down, Gaps]);

    /// <summary>The intervals of a component that has never been observed. Callers compare it by reference.</summary>
    public static ComponentIntervals NeverObserved { get; } =
        new(IntervalSet.Empty, IntervalSet.Empty, IntervalSet.Empty, IntervalSet.Empty);
}

/// <summary>The histories of a network's components as immutable interval sets, for measuring pair downtime.</summary>
/// <param name="Span">The time from the first observation of any component to the last.</param>
/// <param name="Components">The intervals of each component that has been observed.</param>
internal sealed record NetworkIntervals(
    IntervalSet Span,
    IReadOnlyDictionary<ComponentId, ComponentIntervals> Components
)
{
    /// <param name="counted">The outages and observed time of each component that the counting rules keep.</param>
    /// <param name="histories">The recorded histories.</param>
    /// <param name="rules">
    /// The counting rules: which period of the history counts, and whether planned work does.
    /// </param>
    public static NetworkIntervals Create(
        IReadOnlyDictionary<ComponentId, Evidence> counted,
        IReadOnlyDictionary<ComponentId, ComponentHistory> histories,
        CountingRules rules
    )
    {
        var observed = counted.Where(entry => entry.Value.Observed.Count > 0).ToList();
        var span = IntervalSet.Empty;
        if (observed.Count > 0)
        {
            var start = observed.Min(entry => entry.Value.Observed[0].Start);
            var end = observed.Max(entry => entry.Value.Observed[^1].End);
            span = IntervalSet.FromPeriods([new Period(start, end)]);
        }

        var components = observed
            .AsParallel()
            .ToDictionary(entry => entry.Key, entry => CreateIntervals(entry.Key, entry.Value));
        return new NetworkIntervals(span, components);

        ComponentIntervals CreateIntervals(ComponentId id, Evidence evidence)
        {
            var unobserved =
                id.Kind == ComponentKind.Link
                    ? span.Except(IntervalSet.FromPeriods(evidence.Observed))
                    : IntervalSet.Empty;
            var gaps = unobserved.Intersect(IntervalSet.StartingAt(evidence.Observed[0].Start.UtcTicks));
            var failures =
                id.Kind == ComponentKind.Node ? FindProvenFailures(id, histories[id], rules) : IntervalSet.Empty;
            var intervals = new ComponentIntervals(IntervalSet.FromDowntime(evidence), unobserved, gaps, failures);
            if (id.Kind != ComponentKind.Node || !histories[id].HasOverloads)
            {
                return intervals;
            }

            var asEnd = rules.Apply(id, histories[id].WithoutOverloads(), CountingRules.SameEvent);
            return intervals with { DownAsEnd = IntervalSet.FromDowntime(asEnd) };
        }
    }

    private static IntervalSet FindProvenFailures(ComponentId node, ComponentHistory history, CountingRules rules)
    {
        var failures = history.WithProvenFailuresOnly();
        if (failures.Outages.Count == 0)
        {
            return IntervalSet.Empty;
        }

        return IntervalSet.FromDowntime(rules.Apply(node, failures, CountingRules.SameEvent));
    }
}

/// <summary>A view of <see cref="NetworkIntervals"/> by the component indexes of one network.</summary>
internal sealed class IndexedNetworkIntervals
{
    private readonly ComponentIntervals[] _components;

    public IndexedNetworkIntervals(Network network, NetworkIntervals intervals)
    {
        Network = network;
        Span = intervals.Span;
        _components =
        [
            .. network.Components.Select(id =>
                intervals.Components.GetValueOrDefault(id, ComponentIntervals.NeverObserved)
            ),
        ];
        HasGaps = Array.Exists(_components, component => !component.Gaps.IsEmpty);
    }

    public Network Network { get; }

    public IntervalSet Span { get; }

    /// <summary>Whether any link has a gap in its observed time.</summary>
    public bool HasGaps { get; }

    public ComponentIntervals this[int component] => _components[component];
}
