using System.Collections.Immutable;
using Netfloor.Formats.Input;
using AttributeMap = System.Collections.Immutable.ImmutableDictionary<string, string>;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads a graph in the Graphviz DOT language, such as a cabling plan, by recursive descent.</summary>
/// <remarks>
/// A node is named by its identifier, because a label in DOT is often a table or several lines of text. Subgraphs only
/// group statements and limit the scope of default attributes. An edge of a digraph is one-way unless it is drawn with
/// no arrowhead or with two.
/// </remarks>
internal sealed class DotReader(string text, ProblemCollector problems)
{
    private const int MaxAttributes = 200;

    // After a node's name, these say on which side a line is attached, and are not the names of ports.
    private static readonly string[] CompassPoints = ["n", "ne", "e", "se", "s", "sw", "w", "nw", "c", "_"];

    private readonly DotTokenizer _tokens = new(text, problems);
    private readonly OrderedDictionary<string, DotNode> _nodesById = [];
    private readonly List<DotEdge> _edges = [];
    private readonly Dictionary<(string From, string To), int> _strictEdgeIndexes = [];
    private bool _isStrict;
    private bool _isDigraph;

    public static ImportedGraph Read(string text, ProblemCollector problems) =>
        new DotReader(text, problems).ReadGraph();

    // A label is kept as a note, which may say that the element is only planned.
    private static List<GraphAttribute> ConvertAttributes(AttributeMap attributes) =>
        [
            .. attributes
                .OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry =>
                    entry.Key is "label" or "xlabel"
                        ? new GraphAttribute("note", entry.Value.Replace("\\n", " "))
                        : new GraphAttribute(entry.Key, entry.Value)
                ),
        ];

    private static GraphNode ConvertNode(string id, DotNode node) =>
        new(node.Line, id, ConvertAttributes(node.Attributes.Remove("name")));

    private static string GetStyle(DotEdge edge) => edge.Attributes.GetValueOrDefault("style", "");

    private static string RemoveCompassPoint(string port)
    {
        var lastColon = port.LastIndexOf(':');
        return CompassPoints.Contains(port[(lastColon + 1)..]) ? port[..Math.Max(lastColon, 0)] : port;
    }

    private ImportedGraph ReadGraph()
    {
        _isStrict = _tokens.TrySkip("strict");
        _isDigraph = _tokens.TrySkip("digraph");
        if (!_isDigraph)
        {
            _tokens.Expect("graph");
        }

        ReadBlock(new Scope(AttributeMap.Empty, AttributeMap.Empty, Depth: 0));
        if (!_tokens.IsAtEnd)
        {
            throw _tokens.CreateSyntaxError("the end of the file after one graph");
        }

        var nodes = _nodesById.Select(entry => ConvertNode(entry.Key, entry.Value)).ToList();
        var edges = SelectVisibleEdges().ConvertAll(ConvertEdge);
        WarnOfDrawingConventions(edges);
        return new ImportedGraph(nodes, edges) { MayListBothWays = true };
    }

    /// <summary>Reads an optional name and the statements in braces, and returns the nodes that they mention.</summary>
    private List<DotEnd> ReadBlock(Scope scope)
    {
        DocumentParser.CheckLimits(scope.Depth, valueCount: 0, problems, _tokens.Line);
        if (_tokens.IsAtIdentifier)
        {
            _tokens.ReadIdentifier();
        }

        _tokens.Expect("{");
        var members = new List<DotEnd>();
        while (!_tokens.TrySkip("}"))
        {
            if (_tokens.TrySkip("node"))
            {
                scope = scope with { NodeDefaults = ReadAttributes(scope.NodeDefaults) };
            }
            else if (_tokens.TrySkip("edge"))
            {
                scope = scope with { EdgeDefaults = ReadAttributes(scope.EdgeDefaults) };
            }
            else if (_tokens.TrySkip("graph"))
            {
                ReadAttributes(AttributeMap.Empty);
            }
            else if (!_tokens.TrySkip(";"))
            {
                members.AddRange(ReadNodeOrEdgeStatement(scope));
            }
        }

        return [.. members.Select(member => member with { Port = "" }).Distinct()];
    }

    /// <summary>Reads a statement such as "a -- b -- {c d} [x=1]", and returns the nodes that it mentions.</summary>
    private List<DotEnd> ReadNodeOrEdgeStatement(Scope scope)
    {
        var line = _tokens.Line;
        List<List<DotEnd>> operands = [ReadOperand(scope)];
        while (_tokens.TrySkip(_isDigraph ? "->" : "--"))
        {
            operands.Add(ReadOperand(scope));
        }

        if (operands is [var declaredNodes])
        {
            SetNodeAttributes(declaredNodes, ReadAttributes(AttributeMap.Empty));
            return declaredNodes;
        }

        var attributes = ReadAttributes(scope.EdgeDefaults);
        foreach (var (tails, heads) in operands.Zip(operands.Skip(1)))
        {
            var edgeCount = _edges.Count + ((long)tails.Count * heads.Count);
            InputLimits.Check(edgeCount, InputLimits.MaxComponents, "links", problems, line);
            foreach (
                var edge in tails.SelectMany(tail => heads.Select(head => new DotEdge(line, tail, head, attributes)))
            )
            {
                AddEdge(edge);
            }
        }

        return [.. operands.SelectMany(operand => operand)];
    }

    /// <summary>
    /// Reads a subgraph, or nodes separated by commas. A graph attribute such as "rankdir=LR" starts like a node, and
    /// gives an empty list.
    /// </summary>
    private List<DotEnd> ReadOperand(Scope scope)
    {
        if (_tokens.TrySkip("subgraph") || _tokens.IsAt("{"))
        {
            return ReadBlock(scope with { Depth = scope.Depth + 1 });
        }

        var ends = new List<DotEnd>();
        do
        {
            var line = _tokens.Line;
            var id = _tokens.ReadIdentifier();
            if (_tokens.TrySkip("="))
            {
                _tokens.ReadIdentifier();
                return ends;
            }

            _nodesById.TryAdd(id, new DotNode(line, scope.NodeDefaults));
            InputLimits.Check(_nodesById.Count, InputLimits.MaxComponents, "nodes", problems, line);
            ends.Add(new DotEnd(id, ReadPort()));
        } while (_tokens.TrySkip(","));

        return ends;
    }

    private string ReadPort()
    {
        var parts = new List<string>();
        while (_tokens.TrySkip(":"))
        {
            parts.Add(_tokens.ReadIdentifier());
        }

        return string.Join(':', parts);
    }

    /// <summary>Reads any lists such as "[a=1, b=2]", and returns the defaults with those values set.</summary>
    private AttributeMap ReadAttributes(AttributeMap defaults)
    {
        var attributes = defaults;
        while (_tokens.TrySkip("["))
        {
            while (!_tokens.TrySkip("]"))
            {
                var name = _tokens.ReadIdentifier();
                var value = _tokens.TrySkip("=") ? _tokens.ReadIdentifier() : "true";
                attributes = attributes.SetItem(name, value);
                InputLimits.Check(attributes.Count, MaxAttributes, "attributes in one list", problems, _tokens.Line);
                _tokens.TrySkip(",");
                _tokens.TrySkip(";");
            }
        }

        return attributes;
    }

    private void SetNodeAttributes(List<DotEnd> nodes, AttributeMap attributes)
    {
        foreach (var id in nodes.Select(node => node.NodeId))
        {
            var node = _nodesById[id];
            _nodesById[id] = node with { Attributes = node.Attributes.SetItems(attributes) };
        }
    }

    // A strict graph has no parallel edges, so a repeated edge only adds its attributes to the first.
    private void AddEdge(DotEdge edge)
    {
        var from = edge.Tail.NodeId;
        var to = edge.Head.NodeId;
        var key = _isDigraph || string.CompareOrdinal(from, to) <= 0 ? (from, to) : (to, from);
        if (!_isStrict || _strictEdgeIndexes.TryAdd(key, _edges.Count))
        {
            _edges.Add(edge);
            return;
        }

        var index = _strictEdgeIndexes[key];
        _edges[index] = _edges[index] with { Attributes = _edges[index].Attributes.SetItems(edge.Attributes) };
    }

    // An invisible edge only steers the layout.
    private List<DotEdge> SelectVisibleEdges()
    {
        var edgesByInvisibility = _edges.ToLookup(edge => GetStyle(edge).Contains("invis", StringComparison.Ordinal));
        var warnings = new ExcludedLinkWarnings();
        foreach (var edge in edgesByInvisibility[key: true])
        {
            warnings.Add(edge.Line, new LinkExclusion("with the style", "invis", "Draw any that carries traffic"));
        }

        warnings.Report(problems);
        return [.. edgesByInvisibility[key: false]];
    }

    private GraphEdge ConvertEdge(DotEdge edge)
    {
        var attributes = edge.Attributes;
        var converted = new GraphEdge(
            edge.Line,
            edge.Tail.NodeId,
            edge.Head.NodeId,
            _isDigraph,
            ConvertAttributes(attributes)
        );
        var tailPort = RemoveCompassPoint(attributes.GetValueOrDefault("tailport", edge.Tail.Port));
        var headPort = RemoveCompassPoint(attributes.GetValueOrDefault("headport", edge.Head.Port));
        if (tailPort.Length > 0 || headPort.Length > 0)
        {
            converted = converted.WithPorts(tailPort, headPort);
        }

        var direction = attributes.GetValueOrDefault("dir", "forward");
        if (direction is "both" or "none")
        {
            return converted with { IsDirected = false };
        }

        return direction == "back"
            ? converted.WithArrows(attributes.GetValueOrDefault("arrowtail", "normal"), targetArrow: null)
            : converted.WithArrows(sourceArrow: null, attributes.GetValueOrDefault("arrowhead", "normal"));
    }

    // Authors use arrows and broken lines with meanings of their own, so the user is told how they were read.
    private void WarnOfDrawingConventions(List<GraphEdge> edges)
    {
        if (edges.Find(edge => edge.IsDirected) is { } arrow)
        {
            problems.AddWarning(
                arrow.Line,
                "each arrow of this digraph counts as a one-way link",
                "For links that carry traffic both ways, put 'edge [dir=both]' before them"
            );
        }

        if (edges.Find(IsUnexplainedBrokenLine) is { } brokenLine)
        {
            problems.AddWarning(
                brokenLine.Line,
                "dashed and dotted lines count as links in service",
                "Add 'status=planned' to any that is not built, and 'status=active' to the others"
            );
        }

        static bool IsUnexplainedBrokenLine(GraphEdge edge) =>
            edge["style"] is "dashed" or "dotted"
            && edge["status"] is null
            && ServiceStatus.FindLinkExclusion(edge.Attributes) is null;
    }

    /// <summary>The default attributes at one point of the file, and the number of subgraphs around it.</summary>
    private sealed record Scope(AttributeMap NodeDefaults, AttributeMap EdgeDefaults, int Depth);

    private sealed record DotNode(int Line, AttributeMap Attributes);

    /// <summary>One end of an edge. The port is empty if the file gives none.</summary>
    private sealed record DotEnd(string NodeId, string Port);

    private sealed record DotEdge(int Line, DotEnd Tail, DotEnd Head, AttributeMap Attributes);
}
