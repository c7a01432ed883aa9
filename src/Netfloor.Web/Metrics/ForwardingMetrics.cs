using Netfloor.Monitoring.Tracking.Forwarding;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics of the forwarding check, for each pair that is known to it.</summary>
internal sealed class ForwardingMetrics(MetricRegistry registry)
    : MetricSection<IReadOnlyDictionary<string, PairForwarding>>(registry)
{
    private readonly MetricFamily _forwarding = registry.AddGauge(
        "pair_forwarding",
        "1 while the forwarding tables lead from each end of the pair to the other, 0 while they do not. "
            + "Absent while unknown.",
        ["pair"]
    );
    private readonly MetricFamily _routeEndsAt = registry.AddGauge(
        "pair_route_ends_at",
        "1 for the router at which a route between the pair's ends stops or loops.",
        ["pair", "router"]
    );

    protected override void SetValues(IReadOnlyDictionary<string, PairForwarding> forwardingByPair)
    {
        // Names that differ only in unprintable characters get the same label, and their series must not be mixed.
        foreach (var (pair, forwarding) in forwardingByPair.DistinctBy(entry => TextSanitizer.Sanitize(entry.Key)))
        {
            _forwarding.Set([pair], forwarding.Status == ForwardingStatus.Working);
            if (forwarding.Router is { } router)
            {
                _routeEndsAt.Set([pair, router], 1);
            }
        }
    }
}
