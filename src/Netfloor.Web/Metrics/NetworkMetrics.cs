using Netfloor.Discovery;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Web.Metrics;

internal static class NetworkMetrics
{
    public static void WriteLinks(MetricPage page, IReadOnlyList<LinkState> links)
    {
        page.Gauge(
            "link_up",
            "1 if the link was up at the last poll, 0 if down. Absent while unknown.",
            ["link"],
            links.Select(link =>
                (
                    new[] { link.Name },
                    PairMetrics.Flag(link.Status == PortStatus.Unknown ? null : link.Status == PortStatus.Up)
                )
            )
        );
        page.Counter(
            "link_outages_total",
            "Outages on record, across restarts.",
            ["link"],
            links.Select(link => (new[] { link.Name }, (double?)link.Outages))
        );
    }

    public static void WriteCabling(MetricPage page, IReadOnlyList<LinkState> links)
    {
        page.Gauge(
            "link_info",
            "The two ends of a discovered link.",
            ["link", "from", "from_port", "to", "to_port"],
            links.Select(link =>
                (
                    new[]
                    {
                        link.Name,
                        link.Cable.From.Device,
                        link.Cable.From.Port,
                        link.Cable.To.Device,
                        link.Cable.To.Port,
                    },
                    (double?)1
                )
            )
        );
    }

    public static void WriteDevices(MetricPage page, IReadOnlyList<DeviceState> devices)
    {
        page.Gauge(
            "device_reachable",
            "1 if the device answered its last poll.",
            ["device"],
            devices.Select(device => (new[] { device.Name }, PairMetrics.Flag(device.Reachable)))
        );
        page.Gauge(
            "device_poll_duration_seconds",
            "How long its last poll took.",
            ["device"],
            devices.Select(device => (new[] { device.Name }, device.PollDuration?.TotalSeconds))
        );
    }

    public static void WriteModel(MetricPage page, LiveModel live)
    {
        var model = live.Model;
        PerLink(
            "link_availability_ratio",
            "The link's long-run availability: stated, or the central estimate from its history.",
            id => 1 - model.CentralFigures[id].Unavailability
        );
        PerLink("link_observed_seconds", "For how long its state was known, within the history's window.", id =>
            model.GetTally(id).ObservedSeconds
        );
        PerLink(
            "link_incidents",
            "Its own incidents in that time. A run of flaps is one, and a dead router's are the router's.",
            id => model.GetTally(id).Incidents
        );
        PerNode(
            "node_availability_ratio",
            "The node's long-run availability: stated, or the central estimate from its history.",
            id => 1 - model.CentralFigures[id].Unavailability
        );
        PerNode("node_observed_seconds", "For how long its state was known, within the history's window.", id =>
            model.GetTally(id).ObservedSeconds
        );
        PerNode("node_incidents", "Its incidents in that time.", id => model.GetTally(id).Incidents);
        page.Gauge(
            "model_warnings",
            "Entries of the config that name nothing in the network, or that the history belies. The log has each one.",
            live.Warnings.Count
        );
        page.Gauge(
            "history_synthetic",
            "1 if the history is made up, as in the demo.",
            PairMetrics.Flag(live.HasSyntheticHistory)
        );

        void PerNode(string name, string help, Func<ComponentId, double?> value) =>
            page.Gauge(
                name,
                help,
                ["node"],
                model.Network.Nodes.Select(node => (new[] { node.Name }, value(ComponentId.Node(node.Name))))
            );

        void PerLink(string name, string help, Func<ComponentId, double?> value) =>
            page.Gauge(
                name,
                help,
                ["link"],
                model.Network.Links.Select(link => (new[] { link.Name }, value(ComponentId.Link(link.Name))))
            );
    }
}
