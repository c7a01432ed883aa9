using System.Text.Json.Serialization;
using Netfloor.Discovery;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Output;

/// <summary>Builds the JSON that <c>discover --json</c> prints.</summary>
/// <remarks>The property names in this file become field names in snake case, so they must not change.</remarks>
internal static class DiscoverJson
{
    public static object Create(NetworkSurvey survey)
    {
        var (links, excludedLinks) = survey.Topology;
        var areasByRouter = DiscoveredRoutingOutput.GetAreasByRouter(survey.Topology);
        return new
        {
            Devices = survey.Devices.Select(device =>
                DescribeDevice(
                    device,
                    survey.Topology.Routers.GetValueOrDefault(device.Name),
                    areasByRouter[device.Name]
                )
            ),
            Links = links.Select(link => new LinkJson(link, exclusionReason: null)),
            Excluded = excludedLinks.Select(excluded => new LinkJson(excluded.Link, excluded.Reason)),
            RiskGroups = survey.Groups.Select(group => new
            {
                group.Name,
                group.Links,
                group.Source,
                group.CutsOff,
            }),
            SwitchedAdjacencies = survey.Topology.SwitchedAdjacencies.Select(adjacency => new
            {
                From = adjacency.First.Interface.Device,
                FromPort = adjacency.First.Interface.Port,
                To = adjacency.Second.Interface.Device,
                ToPort = adjacency.Second.Interface.Port,
                Areas = DiscoveredRoutingOutput.ToKeyValues(adjacency.Areas),
                Links = adjacency.Links.Select(cable => cable.Name),
                Note = adjacency.Ambiguity,
            }),
        };
    }

    private static object DescribeDevice(
        SurveyedDevice device,
        DiscoveredRouter? router,
        IEnumerable<DiscoveredArea> areas
    ) =>
        new
        {
            device.Name,
            Address = device.Config.Label,
            Reachable = device.Reading is not null,
            device.Notes,
            Router = router is not null,
            router?.Asn,
            OwnAddress = router?.Address?.ToString(),
            Areas = DiscoveredRoutingOutput.ToKeyValues(areas),
            Neighbors = (device.Reading?.Neighbors ?? []).Select(neighbor => new
            {
                neighbor.Protocol,
                LocalIfIndex = neighbor.LocalPort?.IfIndex,
                LocalPort = neighbor.LocalPort is { IfIndex: not null, IsNameless: false } port ? port.Name : null,
                LocalPortId = neighbor.LocalPort is { IfIndex: null } unresolvedPort ? unresolvedPort.Name : null,
                neighbor.RemoteName,
                neighbor.RemoteChassis,
                neighbor.RemotePort,
            }),
            RoutingPeers = (device.Reading?.Routing.Peers ?? []).Select(peer => new
            {
                peer.Process.Protocol,
                LocalPort = peer.LocalPort?.Name,
                Address = peer.Address?.ToString(),
                peer.RemoteId,
                Up = peer.IsUp,
            }),
            Cards = DescribeCards(device),
        };

    /// <summary>Groups a device's ports by the line card and the chassis that hold them.</summary>
    private static IEnumerable<object> DescribeCards(SurveyedDevice device)
    {
        var hardwareByIfIndex = device.Reading?.HardwareByIfIndex.AsEnumerable() ?? [];
        return hardwareByIfIndex
            .GroupBy(port => port.Value.WithoutSoleParts([]), port => port.Key)
            .Where(ports => ports.Key != default)
            .Select(ports => new
            {
                ports.Key.Card,
                ports.Key.Chassis,
                IfIndexes = ports.Order(),
            });
    }

    /// <summary>The JSON form of a link. Only an excluded link has a reason.</summary>
    private sealed class LinkJson(DiscoveredLink link, string? exclusionReason)
    {
        public string Name => link.Cable.Name;

        public string From => link.Cable.From.Device;

        public string? FromPort => link.Cable.From.IsSegment ? null : link.FromPort?.Name;

        public int? FromIfIndex => link.FromPort?.IfIndex;

        public string To => link.Cable.To.Device;

        public string? ToPort => link.Cable.To.IsSegment ? null : link.ToPort?.Name;

        public int? ToIfIndex => link.ToPort?.IfIndex;

        public bool? Up => link.Status == PortStatus.Unknown ? null : link.Status == PortStatus.Up;

        public IReadOnlyList<string> Protocols => link.Protocols;

        public List<string> Areas => DiscoveredRoutingOutput.ToKeyValues(link.Areas);

        public bool SeenFromBothEnds => link.SeenFromBothEnds;

        public bool SharedSegment => link.Cable.From.IsSegment || link.Cable.To.IsSegment;

        public string? Lag => link.Bundle;

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Reason => exclusionReason;
    }
}
