using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.Networks;

/// <summary>Writes a network file that reads back as the same network.</summary>
internal static partial class NetworkSpecWriter
{
    public static JsonObject ToJson(NetworkSpec spec) =>
        Entry(
            (
                "nodes",
                List(
                    spec.Nodes.Select(node =>
                        Component(
                            node,
                            ("significance", node.Significance == 1 ? null : node.Significance),
                            ("transit", node.Transit)
                        )
                    )
                )
            ),
            (
                "links",
                List(
                    spec.Links.Select(link =>
                        Component(
                            link,
                            ("from", link.From),
                            ("to", link.To),
                            ("directed", link.Directed ? true : null),
                            ("length", link.LengthKm),
                            ("class", link.Class)
                        )
                    )
                )
            ),
            ("risk_groups", List(spec.RiskGroups.Select(group => Component(group)))),
            ("pairs", List(spec.Pairs.Select(entry => Pair(entry.Pair, entry.AmongAll))))
        );

    /// <summary>One line for each entry.</summary>
    public static string ToYaml(NetworkSpec spec) =>
        string.Concat(
            ToJson(spec)
                .Select(list =>
                    $"{list.Key}:\n{string.Concat(list.Value!.AsArray().Select(entry => $"  - {Flow(entry!)}\n"))}"
                )
        );

    private static string Flow(JsonNode node) =>
        node switch
        {
            JsonObject map => $"{{{string.Join(", ", map.Select(entry => $"{entry.Key}: {Flow(entry.Value!)}"))}}}",
            JsonArray list => $"[{string.Join(", ", list.Select(item => Flow(item!)))}]",
            _ when node.GetValueKind() == JsonValueKind.String && Plain().IsMatch((string)node!) => (string)node!,
            _ => node.ToJsonString(JsonConventions.Indented),
        };

    private static JsonObject Pair(Pair pair, bool amongAll) =>
        Entry(
            ("name", pair.Name),
            ("from", Names(pair.From)),
            ("to", Names(pair.To)),
            ("among", amongAll ? "all" : Names(pair.Among)),
            ("target", 1 - (decimal?)pair.TargetUnavailability),
            ("allowance", pair.Allowance > 0 ? pair.Allowance : null),
            ("weight", pair.Weight == 1 ? null : pair.Weight),
            ("max_hops", pair.MaxHops),
            ("exclude_endpoints", pair.ExcludeEndpoints ? true : null)
        );

    private static JsonObject Component(ComponentSpec component, params (string, JsonNode?)[] own) =>
        Entry([
            ("name", component.Name),
            .. own,
            ("unavailability", component.Unavailability),
            (
                "mttr",
                component.RepairTime is { } repair
                    ? repair.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture) + "s"
                    : null
            ),
            ("risk_groups", Names(component.RiskGroups)),
        ]);

    private static JsonArray? Names(IEnumerable<string> names) => List(names.Select(name => (JsonNode)name));

    private static JsonArray? List(IEnumerable<JsonNode> items) =>
        items.ToArray() is { Length: > 0 } all ? new JsonArray(all) : null;

    private static JsonObject Entry(params (string Key, JsonNode? Value)[] fields) =>
        new(
            fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Key, field.Value))
        );

    [GeneratedRegex(@"^(?!null\z)[A-Za-z0-9][A-Za-z0-9._/-]*\z")]
    private static partial Regex Plain();
}
