using System.Text.Json.Nodes;

namespace Netfloor.Discovery.Tests.Reading;

/// <summary>Recorded routers and cases from the field, read from their files.</summary>
public class ReferenceCaseTests
{
    [Fact]
    public async Task Every_adjacency_is_joined_once_and_nothing_else_is()
    {
        foreach (var network in Directory.GetDirectories(Prerequisites.RequireSharedData("walks/routed")))
        {
            static string Joined(string one, string other) => string.Join(" - ", new[] { one, other }.Order());
            static string Socket(JsonNode adjacency, string side) =>
                $"{adjacency[side]}:{((string)adjacency[side + "_port"]).Split('.')[0]}";
            var expected = (await ReadAsync(Path.Combine(network, "expected.json")))["adjacencies"].Items();
            var links = (await CommandRun.NetfloorJsonAsync("discover", "--walks", network))["links"]
                .Items()
                .Select(link =>
                    (
                        Ends: ((string)link["name"]).Split("--"),
                        Protocols: string.Join(' ', link["protocols"].Items().Where(name => (string)name != "lldp"))
                    )
                )
                .ToLookup(link => Array.Find(link.Ends, end => end.StartsWith("segment(", StringComparison.Ordinal)));
            var onSegments = links
                .Where(segment => segment.Key is not null)
                .Select(segment =>
                    segment.Select(link => (Port: link.Ends.Single(end => end != segment.Key), link.Protocols)).ToList()
                )
                .SelectMany(members =>
                    members.SelectMany(
                        (one, i) =>
                            members.Skip(i + 1).Select(other => (Joined(one.Port, other.Port), one.Protocols, true))
                    )
                );
            Assert.Equal(
                expected
                    .Select(row =>
                        (
                            Joined(Socket(row, "a"), Socket(row, "b")),
                            string.Join(' ', row["protocols"].Items()),
                            (bool)row["shared_segment"]
                        )
                    )
                    .Order(),
                links[null]
                    .Select(link => (Joined(link.Ends[0], link.Ends[1]), link.Protocols, false))
                    .Concat(onSegments)
                    .Order()
            );
        }
    }

    [Fact]
    public async Task Ports_are_grouped_by_their_outermost_module_unless_it_is_the_only_one()
    {
        var folder = Prerequisites.RequireSharedData("walks/cards");
        foreach (var device in (await CommandRun.NetfloorJsonAsync("discover", "--walks", folder))["devices"].Items())
        {
            static IEnumerable<string> Sets(IEnumerable<JsonNode> cards) =>
                cards
                    .Select(card => string.Join(' ', card["if_indexes"].Items().Select(index => (long)index).Order()))
                    .Order();
            var expected = (await ReadAsync(Path.Combine(folder, $"{device["address"]}.expected.json")))["cards"]
                .AsArray();
            Assert.Equal(expected.Count == 1 ? [] : Sets(expected), Sets(device["cards"].Items()));
        }
    }

    [Fact]
    public async Task No_case_from_the_field_invents_a_link()
    {
        var cases = Directory
            .GetDirectories(Prerequisites.RequireSharedData("cases/field"))
            .Where(folder => Directory.Exists(Path.Combine(folder, "walks")))
            .ToList();
        Assert.NotEmpty(cases);
        foreach (var folder in cases)
        {
            static bool IsAt(JsonNode link, string side, JsonNode device, JsonNode port) =>
                $"{link[side]}" == $"{device}" && (port is null || $"{link[side + "_port"]}" == $"{port}");
            static bool Is(JsonNode link, JsonNode cable) =>
                (IsAt(link, "from", cable[0], cable[1]) && IsAt(link, "to", cable[2], cable[3]))
                || (IsAt(link, "to", cable[0], cable[1]) && IsAt(link, "from", cable[2], cable[3]));
            var (expected, found) = (
                await ReadAsync(Path.Combine(folder, "expected.json")),
                await CommandRun.NetfloorJsonAsync("discover", "--walks", Path.Combine(folder, "walks"))
            );
            Assert.All(expected["links"].Items(), cable =>
                Assert.Single(found["links"].Items(), link => Is(link, cable))
            );
            Assert.Equal(
                (folder, expected["links"].AsArray().Count, 0),
                (folder, found["links"].AsArray().Count, found["risk_groups"].AsArray().Count)
            );
        }
    }

    private static async Task<JsonNode> ReadAsync(string file) => JsonNode.Parse(await File.ReadAllTextAsync(file));
}
