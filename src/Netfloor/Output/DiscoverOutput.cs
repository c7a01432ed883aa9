using System.Text.Json.Serialization;
using Netfloor.Discovery;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Output;

/// <summary>Prints what <c>discover</c> found.</summary>
internal static class DiscoverOutput
{
    public static void Write(Terminal terminal, NetworkSurvey survey, bool asJson)
    {
        var (links, excluded) = survey.Topology;
        if (asJson)
        {
            terminal.WriteJson(
                new
                {
                    Devices = survey.Devices.Select(Describe),
                    Links = links.Select(link => new LinkJson(link, null)),
                    Excluded = excluded.Select(link => new LinkJson(link.Link, link.Reason)),
                    RiskGroups = survey.Groups.Select(group => new
                    {
                        group.Name,
                        group.Links,
                        group.Source,
                        group.CutsOff,
                    }),
                }
            );
            return;
        }

        terminal.WriteTable(
            ["Device", "Address", "Neighbours", "Routing peers", "Notes"],
            survey.Devices.Select(device =>
                (string[])
                    [
                        device.Name,
                        device.Config.Label,
                        device.Reading is { } reading ? $"{reading.Neighbors.Count}" : "not read",
                        $"{device.Reading?.Routing.Peers.Count(peer => peer.IsUp)}",
                        string.Join("; ", device.Notes),
                    ]
            )
        );
        terminal.WriteLine();
        terminal.WriteTable(
            [$"Links ({links.Count})", "State", "Seen from", "By", "LAG"],
            links.Select(link =>
                (string[])
                    [
                        link.Cable.Name,
                        link.Status.ToString().ToLowerInvariant(),
                        link.SeenFromBothEnds ? "both ends" : "one end",
                        string.Join(", ", link.Protocols),
                        link.Bundle ?? "",
                    ]
            )
        );
        if (survey.Groups.Count > 0)
        {
            terminal.WriteLine();
            terminal.WriteTable(
                [$"Risk groups ({survey.Groups.Count})", "Finding", "Links"],
                survey.Groups.Select(group =>
                    (string[])
                        [
                            group.Name,
                            group.CutsOff ? $"every link of {group.Device} is on this {group.Source}" : "",
                            string.Join(", ", group.Links),
                        ]
                )
            );
        }

        if (excluded.Count > 0)
        {
            terminal.WriteLine();
            terminal.WriteTable(
                [$"Excluded ({excluded.Count})", "Reason"],
                excluded.Select(link => (string[])[link.Link.Cable.Name, link.Reason])
            );
        }
    }

    private static object Describe(SurveyedDevice device) =>
        new
        {
            device.Name,
            Address = device.Config.Label,
            Reachable = device.Reading is not null,
            device.Notes,
            Neighbors = (device.Reading?.Neighbors ?? []).Select(neighbor => new
            {
                neighbor.Protocol,
                LocalIfIndex = neighbor.LocalPort?.IfIndex,
                LocalPort = neighbor.LocalPort is { IfIndex: not null, IsNameless: false } port ? port.Name : null,
                LocalPortId = neighbor.LocalPort is { IfIndex: null } unresolved ? unresolved.Name : null,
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
            Cards = (device.Reading?.HardwareByIfIndex.AsEnumerable() ?? [])
                .GroupBy(port => port.Value.WithoutSoleParts([]), port => port.Key)
                .Where(part => part.Key != default)
                .Select(part => new
                {
                    part.Key.Card,
                    part.Key.Chassis,
                    IfIndexes = part.Order(),
                }),
        };

    private sealed class LinkJson(DiscoveredLink link, string? reason)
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

        public bool SeenFromBothEnds => link.SeenFromBothEnds;

        public bool SharedSegment => link.Cable.From.IsSegment || link.Cable.To.IsSegment;

        public string? Lag => link.Bundle;

        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Reason => reason;
    }
}
