using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Web.Api.Answers;

namespace Netfloor.Web.Api;

/// <summary>Answers the API requests that return the network itself: its topology, network file and model.</summary>
internal sealed class TopologyQueries(CurrentConfig config, ReportProvider reports, IServiceResults results)
{
    private static readonly Syntax<bool> IsGuaranteedSyntax = Syntax.OneOf(("guaranteed", true), ("central", false));
    private static readonly Syntax<bool> IsYamlSyntax = Syntax.OneOf(("json", false), ("yaml", true));

    /// <summary>Returns a page of the components, which are ordered as nodes, then links, then risk groups.</summary>
    public TopologyAnswer GetTopology(PagingParameters paging)
    {
        var report = reports.GetLatestReport();
        var state = results.State;
        var network = report.Model.Network;
        var devicesByName = state.Devices.ToDictionary(device => device.Name);
        var polledLinks = state.Links.Select(link => link.Name).ToHashSet();
        var routing = new RoutingLabels(network);
        var page = paging.Parse();

        var nodes = new List<NodeAnswer>();
        var links = new List<LinkAnswer>();
        var riskGroups = new List<ComponentAnswer>();
        foreach (var (index, id) in page.Slice(network.Components.Index()))
        {
            switch (id.Kind)
            {
                case ComponentKind.Node:
                    nodes.Add(
                        DescribeNode(report, network.Nodes[index], devicesByName.GetValueOrDefault(id.Name), routing)
                    );
                    break;
                case ComponentKind.Link:
                    var link = network.Links[index - network.Nodes.Count];
                    links.Add(DescribeLink(report, link, routing, isPolled: polledLinks.Contains(link.Name)));
                    break;
                case ComponentKind.Group:
                    riskGroups.Add(DescribeComponent(report, id, isPolled: RoutingConditions.IsCondition(id)));
                    break;
            }
        }

        var total = network.Components.Count;
        return new TopologyAnswer(report.At, total, page.GetNextOffset(total), nodes, links, riskGroups);
    }

    /// <summary>Returns the model as a network file in which every component's availability is stated.</summary>
    /// <param name="view">With "live", the components that are out of service are written as failed.</param>
    /// <param name="figures">
    /// With "central", the file has the central estimates. With "guaranteed", it has the pessimistic figures that the
    /// lower bounds are computed from, and each pair's allowance for common-cause failures.
    /// </param>
    /// <param name="format">Either "json" or "yaml".</param>
    public IResult GetNetworkFile(string? view, string? figures, string? format)
    {
        var report = reports.GetUpToDateReport();
        var selectedView = RequestParsing.ParseView(view) ?? View.Design;
        var isGuaranteed = IsGuaranteedSyntax.Read(nameof(figures), figures) ?? true;
        var isYaml = IsYamlSyntax.Read(nameof(format), format) ?? false;

        var pairs = report.Pairs.Select(pair =>
            isGuaranteed ? NetworkModel.WithCommonCauseAllowance(pair.Pair, pair[selectedView].Result) : pair.Pair
        );
        var spec = report.Model.ToStatedSpec(
            isGuaranteed,
            pairs,
            selectedView == View.Live ? report.Faults.States.Keys : []
        );
        return isYaml
            ? Results.Text(NetworkSpecWriter.ToYaml(spec), "application/yaml; charset=utf-8")
            : Results.Json(NetworkSpecWriter.ToJson(spec));
    }

    /// <summary>Returns the model with its history and bounds, for commands that are given the service's URL.</summary>
    public ModelSnapshot GetModelSnapshot()
    {
        var report = reports.GetUpToDateReport();
        return ModelSnapshot.Create(
            report.Model,
            report.LiveModel.History!,
            config.Value.History.Window,
            report.Faults,
            report.Pairs
        );
    }

    private static NodeAnswer DescribeNode(Report report, Node node, DeviceState? device, RoutingLabels routing) =>
        new(DescribeComponent(report, ComponentId.Node(node.Name), isPolled: device is not null))
        {
            Address = device?.Address,
            Failure = device?.Failure,
            Transit = node.Transit,
            Asn = routing.GetAsn(node),
            OwnAddress = routing.GetAddress(node),
            Areas = routing.GetAreas(node),
            RiskGroups = node.RiskGroups,
        };

    private static LinkAnswer DescribeLink(Report report, Link link, RoutingLabels routing, bool isPolled) =>
        new(DescribeComponent(report, ComponentId.Link(link.Name), isPolled))
        {
            From = link.From,
            To = link.To,
            Directed = link.Directed,
            Areas = routing.GetAreas(link),
            RiskGroups = link.RiskGroups,
        };

    private static ComponentAnswer DescribeComponent(Report report, ComponentId id, bool isPolled)
    {
        var model = report.Model;
        var figures = model.CentralFigures[id];
        var tally = model.GetTally(id);
        return new ComponentAnswer(
            id.Name,
            report.Faults.States.GetValueOrDefault(id, isPolled ? Standing.Up : Standing.Unpolled),
            Availability: 1 - figures.Unavailability,
            Estimated: model.Estimates.ContainsKey(id),
            figures.RepairSeconds,
            tally.ObservedSeconds,
            tally.Incidents
        );
    }
}
