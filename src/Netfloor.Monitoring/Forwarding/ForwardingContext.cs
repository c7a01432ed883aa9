using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Forwarding;

/// <summary>What one run of the forwarding check knows about the time, the devices and their links.</summary>
internal sealed record ForwardingContext(
    IReadOnlyDictionary<string, TrackedDevice> Devices,
    LinkStateEvaluator Evaluator,
    TimeSpan PollInterval,
    DateTimeOffset Now
)
{
    /// <summary>Returns whether every router of the failed traces has searched its table after a given time.</summary>
    public bool AreFailuresLookedUpAfter(PairTrace pair, DateTimeOffset time) =>
        pair.Failed.All(trace =>
            trace.Routers.All(router =>
                Devices[router].Routes.Answers.Forwarding.GetValueOrDefault(trace.Direction.Address) is not { } route
                || TimeMath.TruncateToMilliseconds(route.LookedUpAt) > time
            )
        );

    /// <summary>Lists the links at the routers and the destinations of some traces.</summary>
    public List<EvaluatedLink> GetLinksAlong(IEnumerable<RouteTrace> traces) =>
        [
            .. traces
                .SelectMany(trace => trace.Routers.Append(trace.Direction.Destination))
                .Distinct()
                .SelectMany(Evaluator.GetLinksAt),
        ];
}
