using Netfloor.Monitoring.Tracking;

namespace Netfloor.Web.Metrics;

/// <summary>
/// The metric that names the two ends of each discovered link. It has a section of its own, because it is large and
/// changes far less often than the links' states.
/// </summary>
internal sealed class LinkInfoMetrics(MetricRegistry registry) : MetricSection<IReadOnlyList<LinkState>>(registry)
{
    private readonly MetricFamily _info = registry.AddGauge(
        "link_info",
        "The two ends of a discovered link.",
        ["link", "from", "from_port", "to", "to_port"]
    );

    protected override void SetValues(IReadOnlyList<LinkState> links)
    {
        foreach (var link in links)
        {
            var cable = link.Cable;
            _info.Set([link.Name, cable.From.Device, cable.From.Port, cable.To.Device, cable.To.Port], 1);
        }
    }

    // A link's name is made from its two ends.
    protected override bool HaveSameValues(IReadOnlyList<LinkState> previous, IReadOnlyList<LinkState> current) =>
        previous.Select(link => link.Name).SequenceEqual(current.Select(link => link.Name));
}
