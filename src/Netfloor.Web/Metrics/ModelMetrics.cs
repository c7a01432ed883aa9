using Netfloor.Monitoring.Modelling;

namespace Netfloor.Web.Metrics;

/// <summary>The metrics of the reliability model: each link's and node's availability, and its evidence.</summary>
internal sealed class ModelMetrics(MetricRegistry registry) : MetricSection<LiveModel>(registry)
{
    private readonly MetricFamily _linkAvailability = registry.AddGauge(
        "link_availability_ratio",
        "The link's long-run availability: stated, or the central estimate from its history.",
        ["link"]
    );
    private readonly MetricFamily _linkObservedTime = registry.AddGauge(
        "link_observed_seconds",
        "For how long the link's state was known, within the history's window.",
        ["link"]
    );
    private readonly MetricFamily _linkIncidents = registry.AddGauge(
        "link_incidents",
        "The link's own incidents within the history's window. A run of flaps counts once, and a router's "
            + "outage counts for the router.",
        ["link"]
    );
    private readonly MetricFamily _nodeAvailability = registry.AddGauge(
        "node_availability_ratio",
        "The node's long-run availability: stated, or the central estimate from its history.",
        ["node"]
    );
    private readonly MetricFamily _nodeObservedTime = registry.AddGauge(
        "node_observed_seconds",
        "For how long the node's state was known, within the history's window.",
        ["node"]
    );
    private readonly MetricFamily _nodeIncidents = registry.AddGauge(
        "node_incidents",
        "The node's incidents within the history's window.",
        ["node"]
    );
    private readonly MetricFamily _warnings = registry.AddGauge(
        "model_warnings",
        "Config entries that name nothing in the network, or that the history contradicts. The log has each one."
    );
    private readonly MetricFamily _syntheticHistory = registry.AddGauge(
        "history_synthetic",
        "1 if the history is made up, as in the demo."
    );

    protected override void SetValues(LiveModel liveModel)
    {
        var model = liveModel.Model;
        foreach (var link in model.Network.Links)
        {
            string[] labels = [link.Name];
            var id = ComponentId.Link(link.Name);
            var tally = model.GetTally(id);
            _linkAvailability.Set(labels, 1 - model.CentralFigures[id].Unavailability);
            _linkObservedTime.Set(labels, tally.ObservedSeconds);
            _linkIncidents.Set(labels, tally.Incidents);
        }

        foreach (var node in model.Network.Nodes)
        {
            string[] labels = [node.Name];
            var id = ComponentId.Node(node.Name);
            var tally = model.GetTally(id);
            _nodeAvailability.Set(labels, 1 - model.CentralFigures[id].Unavailability);
            _nodeObservedTime.Set(labels, tally.ObservedSeconds);
            _nodeIncidents.Set(labels, tally.Incidents);
        }

        _warnings.Set(liveModel.Warnings.Count);
        _syntheticHistory.Set(liveModel.HasSyntheticHistory);
    }
}
