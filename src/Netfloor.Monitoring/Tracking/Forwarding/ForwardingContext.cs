namespace Netfloor.Monitoring.Tracking.Forwarding;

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

    /// <summary>Returns the time of the oldest answer that the working traces of a pair depend on.</summary>
    /// <remarks>Every poll confirms a host route. Only a search shows that any other is the longest match.</remarks>
    public DateTimeOffset GetOldestAnswerTime(PairTrace pair)
    {
        var oldest = Now;
        foreach (var trace in pair.Traces.Where(trace => trace.Outcome == TraceOutcome.Works))
        {
            var address = trace.Direction.Address;
            foreach (var router in trace.Routers)
            {
                var device = Devices[router];
                if (device.Routes.Answers.Forwarding.GetValueOrDefault(address) is { NextHops.Count: > 0 } route)
                {
                    var answeredAt = route.IsHostRouteTo(address) ? device.AnsweredAt : null;
                    oldest = TimeMath.Earlier(oldest, answeredAt ?? route.LookedUpAt);
                }
            }
        }

        return TimeMath.TruncateToMilliseconds(oldest);
    }

    /// <summary>Lists the links that the next hops of some traces lead over.</summary>
    public List<EvaluatedLink> GetLinksAlong(IEnumerable<RouteTrace> traces) =>
        [
            .. traces
                .SelectMany(trace => trace.Links)
                .Distinct()
                .Select(name => Evaluator.Links.GetValueOrDefault(name))
                .OfType<EvaluatedLink>(),
        ];

    /// <summary>Lists all links at the routers and destinations of some traces. Any may bring another route.</summary>
    public List<EvaluatedLink> GetLinksNear(IEnumerable<RouteTrace> traces) =>
        [
            .. traces
                .SelectMany(trace => trace.Routers.Append(trace.Direction.Destination))
                .Distinct()
                .SelectMany(Evaluator.GetLinksAt),
        ];
}
