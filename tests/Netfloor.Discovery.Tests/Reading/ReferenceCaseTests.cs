using System.Text.Json.Nodes;

namespace Netfloor.Discovery.Tests.Reading;

/// <summary>
/// Runs <c>netfloor discover --walks</c> on reference data, and compares the result with each case's expected JSON. The
/// data has walks of real routers, and cases that reproduce problems that operators have reported.
/// </summary>
public class ReferenceCaseTests
{
    [Fact]
    public async Task Every_routing_adjacency_makes_one_link_and_nothing_else_does()
    {
        foreach (var network in Directory.GetDirectories(Prerequisites.RequireSharedData("walks/routed")))
        {
            var expected = await ReadJsonAsync(Path.Combine(network, "expected.json"));

            var found = await DiscoverAsync(network);

            Assert.Equal(
                expected["adjacencies"].Items().Select(DescribeExpectedAdjacency).Order(),
                DescribeFoundAdjacencies(found["links"]).Order()
            );
        }
    }

    [Fact]
    public async Task Ports_are_grouped_by_their_outermost_module_unless_it_is_the_only_one()
    {
        var folder = Prerequisites.RequireSharedData("walks/cards");
        var found = await DiscoverAsync(folder);
        foreach (var device in found["devices"].Items())
        {
            var expected = await ReadJsonAsync(Path.Combine(folder, $"{device["address"]}.expected.json"));
            var hasOnlyOneCard = expected["cards"].AsArray().Count == 1;
            Assert.Equal(hasOnlyOneCard ? [] : DescribeCards(expected["cards"]), DescribeCards(device["cards"]));
        }
    }

    [Fact]
    public async Task No_case_from_the_field_invents_a_link()
    {
        var caseFolders = Directory
            .GetDirectories(Prerequisites.RequireSharedData("cases/field"))
            .Where(folder => Directory.Exists(Path.Combine(folder, "walks")))
            .ToList();
        Assert.NotEmpty(caseFolders);
        foreach (var folder in caseFolders)
        {
            var expected = await ReadJsonAsync(Path.Combine(folder, "expected.json"));

            var found = await DiscoverAsync(Path.Combine(folder, "walks"));

            Assert.All(expected["links"].Items(), cable =>
                Assert.Single(found["links"].Items(), link => IsCable(link, cable))
            );

            // The folder is compared too, so that a failure names the case.
            Assert.Equal(
                (folder, expected["links"].AsArray().Count, 0),
                (folder, found["links"].AsArray().Count, found["risk_groups"].AsArray().Count)
            );
            if ((bool?)expected["up"] is { } isUp)
            {
                Assert.All(found["links"].Items(), link => Assert.Equal((folder, isUp), (folder, (bool?)link["up"])));
            }
        }
    }

    private static Task<JsonNode> DiscoverAsync(string folder) =>
        CommandRun.NetfloorJsonAsync("discover", "--walks", folder);

    private static async Task<JsonNode> ReadJsonAsync(string path) => JsonNode.Parse(await File.ReadAllTextAsync(path));

    private static string DescribeAdjacency(string oneEnd, string otherEnd, string protocols, bool isOnSegment)
    {
        var ends = string.Join(" - ", new[] { oneEnd, otherEnd }.Order());
        return $"{ends}, protocols: {protocols}, on a segment: {isOnSegment}";
    }

    private static string DescribeExpectedAdjacency(JsonNode adjacency) =>
        DescribeAdjacency(
            GetPhysicalEnd(adjacency, "a"),
            GetPhysicalEnd(adjacency, "b"),
            protocols: string.Join(' ', adjacency["protocols"].Items()),
            isOnSegment: (bool)adjacency["shared_segment"]
        );

    // The reference data names subinterfaces, while a link is named after their parent ports.
    private static string GetPhysicalEnd(JsonNode adjacency, string side)
    {
        var port = (string)adjacency[side + "_port"];
        return $"{adjacency[side]}:{port.Split('.')[0]}";
    }

    // The reference data lists a shared segment as an adjacency between every two of its members.
    private static IEnumerable<string> DescribeFoundAdjacencies(JsonNode links)
    {
        var segmentMembers = new List<SegmentMember>();
        foreach (var link in links.Items())
        {
            var ends = ((string)link["name"]).Split("--");
            var protocols = string.Join(' ', link["protocols"].Items().Where(protocol => (string)protocol != "lldp"));
            var segment = Array.Find(ends, end => end.StartsWith("segment(", StringComparison.Ordinal));
            if (segment is null)
            {
                yield return DescribeAdjacency(ends[0], ends[1], protocols, isOnSegment: false);
                continue;
            }

            var port = ends.Single(end => end != segment);
            foreach (var earlier in segmentMembers.Where(member => member.Segment == segment))
            {
                yield return DescribeAdjacency(earlier.Port, port, earlier.Protocols, isOnSegment: true);
            }

            segmentMembers.Add(new SegmentMember(segment, port, protocols));
        }
    }

    /// <summary>Describes each card by the ifIndexes of its ports.</summary>
    private static IEnumerable<string> DescribeCards(JsonNode cards) =>
        cards
            .Items()
            .Select(card => string.Join(' ', card["if_indexes"].Items().Select(index => (long)index).Order()))
            .Order();

    /// <summary>Compares a link with an expected cable, which is an array of device, port, device and port.</summary>
    private static bool IsCable(JsonNode link, JsonNode cable) =>
        (IsEndAt(link, "from", cable[0], cable[1]) && IsEndAt(link, "to", cable[2], cable[3]))
        || (IsEndAt(link, "to", cable[0], cable[1]) && IsEndAt(link, "from", cable[2], cable[3]));

    /// <summary>Returns whether one side of a link is at a device and port. A null port matches any.</summary>
    private static bool IsEndAt(JsonNode link, string side, JsonNode device, JsonNode port) =>
        $"{link[side]}" == $"{device}" && (port is null || $"{link[side + "_port"]}" == $"{port}");

    private sealed record SegmentMember(string Segment, string Port, string Protocols);
}
