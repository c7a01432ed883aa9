using Netfloor.Discovery;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>An attribute of a node or an edge, under the name that its file gives it.</summary>
internal readonly record struct GraphAttribute(string Name, string Value);

/// <summary>A node or an edge that was read from a third-party format.</summary>
/// <param name="Line">The line of the file on which the element starts.</param>
/// <param name="Attributes">The attributes as the file has them.</param>
internal abstract record GraphElement(int Line, IEnumerable<GraphAttribute> Attributes)
{
    /// <summary>Gets the attributes that have a value, by the keys of a network file.</summary>
    public IReadOnlyDictionary<string, string> Values { get; } = TranslateAttributes(Attributes);

    /// <summary>Gets one of <see cref="Values"/>, or null if the element lacks it.</summary>
    public string? this[string key] => Values.GetValueOrDefault(key);

    /// <summary>Translates the names to keys. The first value for a key counts, but risk groups accumulate.</summary>
    private static Dictionary<string, string> TranslateAttributes(IEnumerable<GraphAttribute> attributes)
    {
        var values = new Dictionary<string, string>();
        var filledAttributes = attributes.Where(attribute => !string.IsNullOrWhiteSpace(attribute.Value));
        foreach (var attribute in filledAttributes.DistinctBy(attribute => attribute.Name))
        {
            var (key, value) = AttributeNames.Translate(attribute.Name, attribute.Value.Trim());

            // A name may really be "NA" or "None", so placeholders are dropped only from other attributes.
            var isName = key is "name" or "label" or "id";
            if (!isName && CsvTable.IsBlank(value))
            {
                continue;
            }

            if (!values.TryAdd(key, value) && key == "risk_groups")
            {
                values[key] += "," + value;
            }
        }

        return values;
    }
}

/// <summary>A node of an <see cref="ImportedGraph"/>. Edges refer to it by its id.</summary>
internal sealed record GraphNode(int Line, string Id, IEnumerable<GraphAttribute> Attributes)
    : GraphElement(Line, Attributes);

/// <summary>An edge of an <see cref="ImportedGraph"/>, between the nodes with the given ids.</summary>
internal sealed record GraphEdge(
    int Line,
    string From,
    string To,
    bool IsDirected,
    IEnumerable<GraphAttribute> Attributes
) : GraphElement(Line, Attributes)
{
    /// <summary>Gets the ports at the two ends, if the file gives them.</summary>
    public Cable? Cable { get; init; }

    /// <summary>Gets the port at the <see cref="From"/> end. A file may give the port of only one end.</summary>
    public string? FromPort { get; init; }

    /// <summary>Gets the port at the <see cref="To"/> end.</summary>
    public string? ToPort { get; init; }

    /// <summary>Returns the edge with these ports, either of which may be empty.</summary>
    public GraphEdge WithPorts(string fromPort, string toPort)
    {
        var hasBothPorts = fromPort.Length > 0 && toPort.Length > 0;
        return this with
        {
            FromPort = fromPort,
            ToPort = toPort,
            Cable = hasBothPorts ? new Cable(new LinkEnd(From, fromPort), new LinkEnd(To, toPort)) : null,
        };
    }

    /// <summary>
    /// Returns the edge as it is drawn. It stays directed only if exactly one end has an arrowhead, and then points to
    /// that end.
    /// </summary>
    public GraphEdge WithArrows(string? sourceArrow, string? targetArrow)
    {
        var hasSourceArrow = sourceArrow is not (null or "none");
        var hasTargetArrow = targetArrow is not (null or "none");
        if (hasSourceArrow == hasTargetArrow)
        {
            return this with { IsDirected = false };
        }

        return IsDirected && hasSourceArrow
            ? this with
            {
                From = To,
                To = From,
                FromPort = ToPort,
                ToPort = FromPort,
            }
            : this;
    }
}
