using Netfloor.Discovery;
using Netfloor.Monitoring.Polling;

namespace Netfloor.Output;

/// <summary>Prints the devices, links, routing and risk groups that <c>discover</c> found, as tables.</summary>
internal static class DiscoverOutput
{
    public static void Print(Terminal terminal, NetworkSurvey survey)
    {
        var (links, excludedLinks) = survey.Topology;
        terminal.WriteTable(
            ["Device", "Address", "Neighbours", "Routing peers", "Notes"],
            survey.Devices.Select(FormatDevice)
        );
        terminal.WriteLine();
        terminal.WriteTable(
            [$"Links ({links.Count})", "State", "Seen from", "By", "LAG", "Areas"],
            links.Select(FormatLink)
        );
        DiscoveredRoutingOutput.Print(terminal, survey.Topology);
        if (survey.Groups.Count > 0)
        {
            var rows = survey.Groups.Select(group =>
                new[]
                {
                    group.Name,
                    group.CutsOff ? $"every link of {group.Device} is on this {group.Source}" : "",
                    string.Join(", ", group.Links),
                }
            );
            terminal.WriteLine();
            terminal.WriteTable([$"Risk groups ({survey.Groups.Count})", "Finding", "Links"], rows);
        }

        if (excludedLinks.Count > 0)
        {
            var rows = excludedLinks.Select(excluded => new[] { excluded.Link.Cable.Name, excluded.Reason });
            terminal.WriteLine();
            terminal.WriteTable([$"Excluded ({excludedLinks.Count})", "Reason"], rows);
        }
    }

    private static string[] FormatDevice(SurveyedDevice device) =>
        [
            device.Name,
            device.Config.Label,
            device.Reading is { } reading ? $"{reading.Neighbors.Count}" : "not read",
            $"{device.Reading?.Routing.Peers.Count(peer => peer.IsUp)}",
            string.Join("; ", device.Notes),
        ];

    private static string[] FormatLink(DiscoveredLink link) =>
        [
            link.Cable.Name,
            link.Status.ToString().ToLowerInvariant(),
            link.SeenFromBothEnds ? "both ends" : "one end",
            string.Join(", ", link.Protocols),
            link.Bundle ?? "",
            DiscoveredRoutingOutput.FormatAreas(link.Areas),
        ];
}
