using System.Globalization;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Converts a graph from a third-party format to the document tree of a network file, so that
/// <see cref="NetworkSpecReader"/> validates every format alike. Each value keeps the line number of the original file.
/// </summary>
internal sealed class ImportedGraphConverter
{
    // Cable does not run straight. A length from coordinates is stretched, so that availability errs on the low side.
    private const double DetourFactor = 1.5;
    private const double EarthRadiusKm = 6371;
    private const double MinDistanceKm = 1;

    private static readonly string[] AvailabilityKeys = ["availability", "unavailability", "mtbf", "mttr"];

    private readonly IReadOnlyList<GraphEdge> _edges;
    private readonly Dictionary<string, GraphNode> _nodesById;
    private readonly Dictionary<string, string> _nodeNamesById;
    private readonly Dictionary<string, NameOccurrence> _riskGroupsByNormalizedName;
    private readonly Dictionary<string, int> _edgeCountsByGivenName;
    private readonly RoutingAttributes _routing;
    private readonly LinkNameGenerator _linkNames = new();

    private ImportedGraphConverter(ImportedGraph graph, ProblemCollector problems)
    {
        _edges = graph.Edges;
        _nodesById = (graph.Nodes ?? []).DistinctBy(node => node.Id).ToDictionary(node => node.Id);
        _nodeNamesById = AssignNodeNames(_nodesById.Values, problems);
        _riskGroupsByNormalizedName = CollectRiskGroups(_edges.Concat<GraphElement>(_nodesById.Values));
        _edgeCountsByGivenName = _edges.CountBy(GetGivenName).ToDictionary();
        _routing = new RoutingAttributes([.. _edges, .. _nodesById.Values], problems);
    }

    public static DocMap ToDocument(ImportedGraph graph, ProblemCollector problems)
    {
        var largerCount = Math.Max(graph.Edges.Count, graph.Nodes?.Count ?? 0);
        InputLimits.Check(largerCount, InputLimits.MaxComponents, "nodes or links", problems);
        graph = UnusableLinkFilter.Apply(graph, problems);
        if (graph.MayListBothWays)
        {
            graph = graph with { Edges = DuplicateRowMerger.Merge(graph.Edges, problems) };
        }

        if (graph.Nodes is not null)
        {
            CheckNodeIds(graph.Nodes, graph.Edges, problems);
        }

        var converter = new ImportedGraphConverter(graph, problems);
        if (!graph.HasPortsInLinkNames)
        {
            WarnOfParallelEdges(graph.Edges, problems);
        }

        WarnOfUnusedAttributes(graph, problems);
        return converter.BuildDocument();
    }

    private static void CheckNodeIds(
        IReadOnlyList<GraphNode> nodes,
        IReadOnlyList<GraphEdge> edges,
        ProblemCollector problems
    )
    {
        NetworkSpecChecks.CheckUnique(nodes, node => $"the node id '{node.Id}'", node => node.Line, problems);
        var knownIds = nodes.Select(node => node.Id).ToHashSet();
        foreach (var edge in edges)
        {
            string[] endIds = [edge.From, edge.To];
            foreach (var id in endIds.Where(id => !knownIds.Contains(id)))
            {
                problems.AddError(
                    edge.Line,
                    $"this edge names the unknown node {Spelling.Quote(id)}",
                    "Add that node, or remove the edge"
                );
            }
        }
    }

    /// <summary>
    /// Names each node by its label. Nodes that share a label get their ids appended, because as one node they would
    /// join paths that are really separate.
    /// </summary>
    private static Dictionary<string, string> AssignNodeNames(IEnumerable<GraphNode> nodes, ProblemCollector problems)
    {
        var nodesByLabel = nodes.ToLookup(node => (node["label"] ?? node["name"] ?? node.Id).ComposeAccents());
        if (nodesByLabel.FirstOrDefault(group => group.Count() > 1) is { } sharedLabel)
        {
            var example = sharedLabel.Last();
            problems.AddWarning(
                example.Line,
                $"several nodes are labelled {Spelling.Quote(sharedLabel.Key)}",
                $"They stay apart, each with its id after its label, as in '{sharedLabel.Key}#{example.Id}'"
            );
        }

        var namesById = new Dictionary<string, string>();
        foreach (var group in nodesByLabel)
        {
            var isShared = group.Count() > 1;
            foreach (var node in group)
            {
                namesById.Add(node.Id, isShared ? $"{group.Key}#{node.Id}" : group.Key);
            }
        }

        return namesById;
    }

    /// <summary>
    /// Finds the first spelling of each risk group. "Duct1" and "duct1" are one group, because as two they would look
    /// like diverse routes.
    /// </summary>
    private static Dictionary<string, NameOccurrence> CollectRiskGroups(IEnumerable<GraphElement> elements)
    {
        var groups = new Dictionary<string, NameOccurrence>();
        foreach (var element in elements)
        {
            foreach (var name in GetRiskGroupNames(element))
            {
                groups.TryAdd(SimilarNames.Normalize(name), new NameOccurrence(name, element.Line));
            }
        }

        return groups;
    }

    private static string[] GetRiskGroupNames(GraphElement element)
    {
        var list = (element["risk_groups"] ?? "").Trim('[', ']');
        return list.Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    private static string GetGivenName(GraphEdge edge) =>
        edge["name"] ?? edge.Cable?.Name ?? edge["label"] ?? edge["id"] ?? "";

    private static void WarnOfParallelEdges(IReadOnlyList<GraphEdge> edges, ProblemCollector problems)
    {
        var seenEdges = new HashSet<(string From, string To, string? Name)>();
        var repeatedEdges = new List<GraphEdge>();
        foreach (var edge in edges.Where(edge => edge.Cable is null))
        {
            var keepsOrder = edge.IsDirected || string.CompareOrdinal(edge.From, edge.To) < 0;
            var key = keepsOrder ? (edge.From, edge.To, edge["name"]) : (edge.To, edge.From, edge["name"]);
            if (!seenEdges.Add(key))
            {
                repeatedEdges.Add(edge);
            }
        }

        if (repeatedEdges.Count > 0)
        {
            problems.AddWarning(
                repeatedEdges[0].Line,
                $"the ends of an earlier edge come again in {DisplayFormat.Count(repeatedEdges.Count, "edge")}, "
                    + "each of which counts as an independent parallel link",
                "If the file lists a link from both ends, remove the repeats"
            );
        }
    }

    // These formats carry many unrelated attributes, so only those that seem to be about reliability get a warning.
    private static void WarnOfUnusedAttributes(ImportedGraph graph, ProblemCollector problems)
    {
        var seenKeys = new HashSet<string>();
        foreach (var element in graph.Edges.Concat<GraphElement>(graph.Nodes ?? []))
        {
            foreach (var key in element.Values.Keys)
            {
                if (seenKeys.Add(key) && AttributeNames.LooksLikeUnusedFigure(key))
                {
                    problems.AddWarning(
                        element.Line,
                        $"the attribute {Spelling.Quote(key)} is not used",
                        "If it has a figure or a shared risk, name it availability, mtbf, mttr, length or risk_groups"
                    );
                }
            }
        }
    }

    /// <summary>
    /// Estimates a cable's length in km from the great-circle distance between its nodes. Returns null if either node
    /// lacks coordinates.
    /// </summary>
    private static string? EstimateLength(GraphNode? from, GraphNode? to)
    {
        if (
            GetRadians(from, "latitude") is not { } fromLatitude
            || GetRadians(to, "latitude") is not { } toLatitude
            || GetRadians(from, "longitude") is not { } fromLongitude
            || GetRadians(to, "longitude") is not { } toLongitude
        )
        {
            return null;
        }

        // This is the spherical law of cosines.
        var cosine =
            (Math.Sin(fromLatitude) * Math.Sin(toLatitude))
            + (Math.Cos(fromLatitude) * Math.Cos(toLatitude) * Math.Cos(fromLongitude - toLongitude));
        var lengthKm = DetourFactor * EarthRadiusKm * Math.Acos(Math.Clamp(cosine, -1, 1));
        return Math.Max(MinDistanceKm, lengthKm).ToString("0.#", CultureInfo.InvariantCulture);
    }

    private static double? GetRadians(GraphNode? node, string key) =>
        double.TryParse(node?[key], CultureInfo.InvariantCulture, out var degrees) && Math.Abs(degrees) <= 360
            ? double.DegreesToRadians(degrees)
            : null;

    private static DocEntry CreateListEntry(string key, IEnumerable<DocValue> items) =>
        new(Line: 1, key, new DocList(Line: 1, [.. items]));

    private static DocEntry CreateScalarEntry(int line, string key, string value) =>
        new(line, key, new DocScalar(line, value));

    private static DocMap ConvertRiskGroup(NameOccurrence group) =>
        new(group.Line, [CreateScalarEntry(group.Line, "name", group.Name)]);

    private DocMap BuildDocument()
    {
        var nodes = CreateListEntry("nodes", _nodesById.Values.Select(ConvertNode));
        var links = CreateListEntry("links", _edges.Select(ConvertEdge));
        var riskGroups = CreateListEntry("risk_groups", _riskGroupsByNormalizedName.Values.Select(ConvertRiskGroup));
        return new DocMap(Line: 1, [nodes, links, riskGroups]);
    }

    private DocMap ConvertNode(GraphNode node) =>
        ConvertElement(
            node,
            ("name", _nodeNamesById[node.Id]),
            ("significance", node["significance"]),
            ("transit", node["transit"]),
            ("asn", _routing.GetAsn(node))
        );

    private DocMap ConvertEdge(GraphEdge edge)
    {
        var from = _nodeNamesById.GetValueOrDefault(edge.From, edge.From);
        var to = _nodeNamesById.GetValueOrDefault(edge.To, edge.To);
        var length = edge["length"]
            ?? EstimateLength(_nodesById.GetValueOrDefault(edge.From), _nodesById.GetValueOrDefault(edge.To));
        return ConvertElement(
            edge,
            ("name", AssignLinkName(edge, from, to)),
            ("from", from),
            ("to", to),
            ("directed", edge["directed"] ?? (edge.IsDirected ? "true" : null)),
            ("length", length),
            ("class", edge["class"]),
            ("cost", edge["cost"])
        );
    }

    // A label or an id that several edges share identifies none of them, so those are named after their nodes.
    private string AssignLinkName(GraphEdge edge, string from, string to)
    {
        var givenName = GetGivenName(edge);
        var isUsable = givenName.Length > 0 && (_edgeCountsByGivenName[givenName] == 1 || edge["name"] is not null);
        return isUsable ? _linkNames.MakeUnique(givenName) : _linkNames.Generate(from, to);
    }

    /// <summary>Builds a mapping from the given fields, the element's availability, areas and risk groups.</summary>
    private DocMap ConvertElement(GraphElement element, params (string Key, string? Value)[] specificFields)
    {
        var map = new DocMap(element.Line, []);
        var availabilityFields = AvailabilityKeys.Select(key => (Key: key, Value: element[key]));
        foreach (var (key, value) in specificFields.Concat(availabilityFields))
        {
            if (value is not null)
            {
                map.Entries.Add(CreateScalarEntry(element.Line, key, value));
            }
        }

        if (_routing.GetAreas(element) is { Length: > 0 } areas)
        {
            var values = new DocList(element.Line, [.. areas.Select(area => new DocScalar(element.Line, area))]);
            map.Entries.Add(new DocEntry(element.Line, "area", values));
        }

        if (element["risk_groups"] is not null)
        {
            var names = GetRiskGroupNames(element)
                .Select(name => _riskGroupsByNormalizedName[SimilarNames.Normalize(name)].Name);
            map.Entries.Add(CreateListEntry("risk_groups", names.Select(name => new DocScalar(element.Line, name))));
        }

        return map;
    }
}
