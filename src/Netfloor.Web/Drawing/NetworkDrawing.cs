namespace Netfloor.Web.Drawing;

internal enum DrawingHighlight
{
    None,
    InCut,
    Down,
}

/// <summary>What a drawing shows.</summary>
/// <param name="Figures">The network.</param>
/// <param name="Caption">Its lines.</param>
/// <param name="PairEnds">The nodes of the pair.</param>
/// <param name="Cut">The components to mark. A group marks its members.</param>
internal sealed record NetworkDrawing(
    Figures Figures,
    IReadOnlyList<string> Caption,
    HashSet<string> PairEnds,
    HashSet<ComponentId> Cut
)
{
    public Network Network => Figures.Network;

    public DrawingHighlight GetHighlight(Node node) => GetHighlight(ComponentId.Node(node.Name), node.RiskGroups);

    public DrawingHighlight GetHighlight(Link link) => GetHighlight(ComponentId.Link(link.Name), link.RiskGroups);

    public string GetLabel(ComponentId id) => $"{id.Name}: {DisplayFormat.Percent(Figures[id].Unavailability)}";

    private DrawingHighlight GetHighlight(ComponentId own, IEnumerable<string> groups) =>
        groups.Select(ComponentId.Group).Prepend(own).ToList() is var causes
        && causes.Exists(id => Figures[id].Unavailability >= 1)
            ? DrawingHighlight.Down
        : causes.Exists(Cut.Contains) ? DrawingHighlight.InCut
        : DrawingHighlight.None;
}
