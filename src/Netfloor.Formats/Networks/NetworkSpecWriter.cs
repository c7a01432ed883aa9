using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Writes a network file, as JSON or YAML, that reads back as the same network. Empty lists and default values are
/// omitted.
/// </summary>
internal static partial class NetworkSpecWriter
{
    public static JsonObject ToJson(NetworkSpec spec)
    {
        var routing = new RoutingKeyWriter(spec);
        return CreateObject(
            ("nodes", CreateArrayOrNull(spec.Nodes.Select(node => ConvertNode(node, routing)))),
            ("links", CreateArrayOrNull(spec.Links.Select(link => ConvertLink(link, routing)))),
            ("risk_groups", CreateArrayOrNull(spec.RiskGroups.Select(group => ConvertComponent(group)))),
            ("routing", CreateArrayOrNull(routing.GetListedFacts())),
            ("pairs", CreateArrayOrNull(spec.Pairs.Select(entry => ConvertPair(entry.Pair, entry.AmongAll))))
        );
    }

    /// <summary>Writes YAML with one line for each node, link, risk group, routing fact and pair.</summary>
    public static string ToYaml(NetworkSpec spec)
    {
        var yaml = new StringBuilder();
        foreach (var (key, entries) in ToJson(spec))
        {
            yaml.Append($"{key}:\n");
            foreach (var entry in entries!.AsArray())
            {
                yaml.Append($"  - {ToFlowYaml(entry!)}\n");
            }
        }

        return yaml.ToString();
    }

    /// <summary>Formats a value on one line, in YAML's flow style.</summary>
    private static string ToFlowYaml(JsonNode node)
    {
        switch (node)
        {
            case JsonObject map:
                var entries = map.Select(entry => $"{entry.Key}: {ToFlowYaml(entry.Value!)}");
                return "{" + string.Join(", ", entries) + "}";
            case JsonArray list:
                return "[" + string.Join(", ", list.Select(item => ToFlowYaml(item!))) + "]";
            default:
                var needsNoQuotes =
                    node.GetValueKind() == JsonValueKind.String && PlainScalarRegex().IsMatch((string)node!);
                return needsNoQuotes ? (string)node! : node.ToJsonString(JsonConventions.Indented);
        }
    }

    private static JsonObject ConvertNode(NodeSpec node, RoutingKeyWriter routing) =>
        ConvertComponent(
            node,
            ("significance", node.Significance == 1 ? null : node.Significance),
            ("transit", node.Transit),
            ("asn", routing.GetAsn(node)),
            ("area", routing.GetAreas(node)),
            ("address", routing.GetAddress(node))
        );

    private static JsonObject ConvertLink(LinkSpec link, RoutingKeyWriter routing) =>
        ConvertComponent(
            link,
            ("from", link.From),
            ("to", link.To),
            ("directed", link.Directed ? true : null),
            ("area", routing.GetAreas(link)),
            ("length", link.LengthKm),
            ("class", link.Class)
        );

    private static JsonObject ConvertComponent(
        ComponentSpec component,
        params (string Key, JsonNode? Value)[] specificFields
    )
    {
        var repairTime = component.RepairTime is { } time
            ? time.TotalSeconds.ToString("0.###", CultureInfo.InvariantCulture) + "s"
            : null;
        return CreateObject([
            ("name", component.Name),
            .. specificFields,
            ("unavailability", component.Unavailability),
            ("mttr", repairTime),
            ("risk_groups", ConvertNames(component.RiskGroups)),
        ]);
    }

    private static JsonObject ConvertPair(Pair pair, bool isAmongAll) =>
        CreateObject(
            ("name", pair.Name),
            ("from", ConvertNames(pair.From)),
            ("to", ConvertNames(pair.To)),
            ("among", isAmongAll ? "all" : ConvertNames(pair.Among)),
            ("target", 1 - (decimal?)pair.TargetUnavailability),
            ("allowance", pair.Allowance > 0 ? pair.Allowance : null),
            ("weight", pair.Weight == 1 ? null : pair.Weight),
            ("max_hops", pair.MaxHops),
            ("exclude_endpoints", pair.ExcludeEndpoints ? true : null)
        );

    private static JsonArray? ConvertNames(IEnumerable<string> names) =>
        CreateArrayOrNull(names.Select(name => (JsonNode)name));

    /// <summary>Creates an array, or returns null if there are no items.</summary>
    private static JsonArray? CreateArrayOrNull(IEnumerable<JsonNode> items)
    {
        var array = items.ToArray();
        return array.Length > 0 ? new JsonArray(array) : null;
    }

    /// <summary>Creates an object from the fields that are not null.</summary>
    private static JsonObject CreateObject(params (string Key, JsonNode? Value)[] fields)
    {
        var presentFields = fields.Where(field => field.Value is not null);
        return new JsonObject(presentFields.Select(field => KeyValuePair.Create(field.Key, field.Value)));
    }

    // This pattern matches strings that YAML reads back unchanged without quotes.
    [GeneratedRegex(@"^(?!null\z)[A-Za-z0-9][A-Za-z0-9._/-]*\z")]
    private static partial Regex PlainScalarRegex();
}
