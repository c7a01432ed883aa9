using Netfloor.Discovery;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics of each discovered link's state, as of the last poll.</summary>
internal sealed class LinkStateMetrics(MetricRegistry registry) : MetricSection<IReadOnlyList<LinkState>>(registry)
{
    private readonly MetricFamily _up = registry.AddGauge(
        "link_up",
        "1 if the link was up at the last poll, 0 if down. Absent while unknown.",
        ["link"]
    );
    private readonly MetricFamily _outages = registry.AddCounter(
        "link_outages_total",
        "Outages on record, across restarts.",
        ["link"]
    );

    protected override void SetValues(IReadOnlyList<LinkState> links)
    {
        foreach (var link in links)
        {
            string[] labels = [link.Name];
            _outages.Set(labels, link.Outages);
            if (link.Status != PortStatus.Unknown)
            {
                _up.Set(labels, link.Status == PortStatus.Up);
            }
        }
    }

    protected override bool HaveSameValues(IReadOnlyList<LinkState> previous, IReadOnlyList<LinkState> current) =>
        previous.SequenceEqual(current);
}
