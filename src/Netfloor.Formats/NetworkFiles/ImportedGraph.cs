using System.Globalization;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A node or an edge of another format.</summary>
/// <param name="Line">Where it starts.</param>
/// <param name="Attributes">By the names that the file gives them.</param>
internal record GraphElement(int Line, IEnumerable<(string Name, string Value)> Attributes)
{
    public IReadOnlyDictionary<string, string> Values { get; } =
        Attributes
            .Where(attribute => attribute.Value.Trim().Length > 0)
            .DistinctBy(attribute => attribute.Name)
            .Select(attribute => AttributeNames.Translate(attribute.Name, attribute.Value.Trim()))
            .Where(attribute => attribute.Key is "name" or "label" or "id" || !CsvTable.IsBlank(attribute.Value))
            .GroupBy(attribute => attribute.Key, attribute => attribute.Value)
            .ToDictionary(same => same.Key, same => same.Key == "risk_groups" ? string.Join(',', same) : same.First());

    public string? this[string key] => Values.GetValueOrDefault(key);
}

internal sealed record GraphEdge(
    int Line,
    string From,
    string To,
    bool IsDirected,
    IEnumerable<(string Name, string Value)> Attributes
) : GraphElement(Line, Attributes)
{
    /// <summary>Its two ports, where the file gives them.</summary>
    public Cable? Cable { get; init; }

    /// <summary>As it is drawn: one way only if one end alone has an arrow.</summary>
    public GraphEdge WithArrows(string? atSource, string? atTarget) =>
        (atSource is not (null or "none"), atTarget is not (null or "none")) switch
        {
            (true, false) when IsDirected => this with { From = To, To = From },
            (false, true) => this,
            _ => this with { IsDirected = false },
        };
}

/// <summary>A graph as another format has it.</summary>
/// <param name="Nodes">By id. Null where edges name their nodes themselves.</param>
/// <param name="Edges">Each is a link, also one that repeats another.</param>
internal sealed record ImportedGraph(
    IReadOnlyList<(string Id, GraphElement Node)>? Nodes,
    IReadOnlyList<GraphEdge> Edges
)
{
    // Cable does not run straight. A length from coordinates is stretched, so that it errs downwards.
    private const double Detour = 1.5;
    private const double EarthKm = 6371;
    private static readonly string[] Figures = ["availability", "unavailability", "mtbf", "mttr"];

    /// <summary>Parallel links are told apart by their ports, so a repeat needs no warning.</summary>
    public bool HasPortsInLinkNames { get; init; }

    /// <summary>A table is often put together from each device's own list, which has every cable from both ends.</summary>
    public bool MayListBothWays { get; init; }

    public DocMap ToDocument(ProblemCollector problems)
    {
        InputLimits.Check(
            Math.Max(Edges.Count, Nodes?.Count ?? 0),
            InputLimits.MaxComponents,
            "nodes or links",
            problems
        );
        return (MayListBothWays ? this with { Edges = DuplicateRowMerger.Merge(Edges, problems) } : this).Convert(
            problems
        );
    }

    private DocMap Convert(ProblemCollector problems)
    {
        NetworkSpecChecks.CheckUnique(
            Nodes ?? [],
            node => $"the node id '{node.Id}'",
            node => node.Node.Line,
            problems
        );
        var nodes = (Nodes ?? []).DistinctBy(node => node.Id).ToDictionary();
        var names = NamesOf(nodes, problems);
        foreach (var edge in Edges.Where(_ => Nodes is not null))
        {
            new[] { edge.From, edge.To }
                .Where(id => !nodes.ContainsKey(id))
                .ToList()
                .ForEach(id =>
                    problems.AddError(
                        edge.Line,
                        $"this edge names the unknown node {Spelling.Quote(id)}",
                        "Add that node, or remove the edge"
                    )
                );
        }

        WarnOfRepeats(problems);
        WarnOfNearMisses(problems);

        // Duct1 and duct1 are one duct. As two, they would pass for diversity.
        var groups = Edges
            .Concat(nodes.Values)
            .SelectMany(GroupsOf, (item, group) => (item.Line, Name: group))
            .DistinctBy(use => SimilarNames.Normalize(use.Name))
            .ToDictionary(use => SimilarNames.Normalize(use.Name));
        var (given, unique) = (
            Edges.CountBy(edge => edge["name"] ?? edge.Cable?.Name ?? edge["label"] ?? edge["id"] ?? "").ToDictionary(),
            new LinkNameGenerator()
        );
        var links = Edges.Select(edge =>
        {
            var from = names.GetValueOrDefault(edge.From, edge.From);
            var to = names.GetValueOrDefault(edge.To, edge.To);
            var own = edge["name"] ?? edge.Cable?.Name ?? edge["label"] ?? edge["id"] ?? "";
            var name =
                own.Length > 0 && (given[own] == 1 || edge["name"] is not null)
                    ? unique.MakeUnique(own)
                    : unique.Generate(from, to);
            var length = edge["length"]
                ?? Distance(nodes.GetValueOrDefault(edge.From), nodes.GetValueOrDefault(edge.To));
            return Entry(
                edge,
                ("name", name),
                ("from", from),
                ("to", to),
                ("directed", edge["directed"] ?? (edge.IsDirected ? "true" : null)),
                ("length", length),
                ("class", edge["class"]),
                ("cost", edge["cost"])
            );
        });
        return new DocMap(
            1,
            [
                List(
                    "nodes",
                    nodes.Select(node =>
                        Entry(
                            node.Value,
                            ("name", names[node.Key]),
                            ("significance", node.Value["significance"]),
                            ("transit", node.Value["transit"])
                        )
                    )
                ),
                List("links", links),
                List(
                    "risk_groups",
                    groups.Values.Select(use => Entry(new GraphElement(use.Line, []), ("name", use.Name)))
                ),
            ]
        );

        DocMap Entry(GraphElement item, params (string Key, string? Value)[] own)
        {
            var fields = own.Concat(Figures.Select(key => (Key: key, Value: item[key])))
                .Where(field => field.Value is not null);
            var risks = List(
                "risk_groups",
                GroupsOf(item).Select(group => new DocScalar(item.Line, groups[SimilarNames.Normalize(group)].Name))
            );
            return new DocMap(
                item.Line,
                [
                    .. fields.Select(field => new DocEntry(
                        item.Line,
                        field.Key,
                        new DocScalar(item.Line, field.Value)
                    )),
                    .. item["risk_groups"] is null ? [] : new[] { risks },
                ]
            );
        }
    }

    private static DocEntry List(string key, IEnumerable<DocValue> items) => new(1, key, new DocList(1, [.. items]));

    private static string[] GroupsOf(GraphElement item) =>
        (item["risk_groups"] ?? "")
            .Trim('[', ']')
            .Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    // Two nodes under one name would be one node, and join paths that are not joined.
    private static Dictionary<string, string> NamesOf(Dictionary<string, GraphElement> nodes, ProblemCollector problems)
    {
        var byLabel = nodes.ToLookup(node => (node.Value["label"] ?? node.Value["name"] ?? node.Key).ComposeAccents());
        if (byLabel.FirstOrDefault(same => same.Count() > 1) is { } shared)
        {
            problems.AddWarning(
                shared.Last().Value.Line,
                $"several nodes are labelled {Spelling.Quote(shared.Key)}",
                $"They stay apart, each with its id after its label, as in '{shared.Key}#{shared.Last().Key}'"
            );
        }

        return byLabel
            .SelectMany(same =>
                same.Count() > 1
                    ? same.Select(node => (node.Key, $"{same.Key}#{node.Key}"))
                    : [(same.First().Key, same.Key)]
            )
            .ToDictionary();
    }

    private static string? Distance(GraphElement? from, GraphElement? to)
    {
        static double? Angle(GraphElement? node, string key) =>
            double.TryParse(node?[key], CultureInfo.InvariantCulture, out var degrees) && Math.Abs(degrees) <= 360
                ? double.DegreesToRadians(degrees)
                : null;
        return
            (Angle(from, "latitude"), Angle(to, "latitude"), Angle(from, "longitude") - Angle(to, "longitude"))
                is ({ } a, { } b, { } across)
            ? Math.Max(
                    1,
                    Detour
                        * EarthKm
                        * Math.Acos(
                            Math.Clamp(
                                (Math.Sin(a) * Math.Sin(b)) + (Math.Cos(a) * Math.Cos(b) * Math.Cos(across)),
                                -1,
                                1
                            )
                        )
                )
                .ToString("0.#", CultureInfo.InvariantCulture)
            : null;
    }

    // These formats carry many attributes that are not for us, so only those that look like figures are worth a word.
    private void WarnOfNearMisses(ProblemCollector problems)
    {
        var names = Edges
            .Concat(Nodes?.Select(node => node.Node) ?? [])
            .SelectMany(item => item.Values.Keys, (item, name) => (item.Line, Name: name))
            .DistinctBy(use => use.Name);
        foreach (var (line, name) in names.Where(use => AttributeNames.LooksLikeUnusedFigure(use.Name)))
        {
            problems.AddWarning(
                line,
                $"the attribute {Spelling.Quote(name)} is not used",
                "If it has a figure or a shared risk, name it availability, mtbf, mttr, length or risk_groups"
            );
        }
    }

    private void WarnOfRepeats(ProblemCollector problems)
    {
        var seen = new HashSet<(string, string, string?)>();
        var repeats = Edges
            .Where(edge => edge.Cable is null)
            .Where(edge =>
                !seen.Add(
                    edge.IsDirected || string.CompareOrdinal(edge.From, edge.To) < 0
                        ? (edge.From, edge.To, edge["name"])
                        : (edge.To, edge.From, edge["name"])
                )
            )
            .ToList();
        if (repeats.Count > 0 && !HasPortsInLinkNames)
        {
            problems.AddWarning(
                repeats[0].Line,
                $"the ends of an earlier edge come again in {DisplayFormat.Count(repeats.Count, "edge")}, each of which counts as an independent parallel link",
                "If the file lists a link from both ends, remove the repeats"
            );
        }
    }
}
