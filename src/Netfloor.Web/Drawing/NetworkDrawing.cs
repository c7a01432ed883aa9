namespace Netfloor.Web.Drawing;

/// <summary>How a node or link stands out in a drawing. In SVG, a link with a later value is drawn on top.</summary>
internal enum DrawingHighlight
{
    None,
    InCut,
    Down,
}

/// <summary>The content of a drawing of a network, independent of the file format.</summary>
/// <param name="Figures">The network, with the unavailability of each component.</param>
/// <param name="Caption">The lines of text above the drawing. The first line is the title.</param>
/// <param name="PairEnds">The names of the end nodes of the pair that the drawing is about.</param>
/// <param name="Cut">The components of the cut set to highlight. A risk group highlights its members.</param>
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

    /// <summary>Returns the component's name with its availability as a percentage.</summary>
    public string GetLabel(ComponentId id) => $"{id.Name}: {DisplayFormat.Percent(Figures[id].Unavailability)}";

    private DrawingHighlight GetHighlight(ComponentId component, IEnumerable<string> riskGroups)
    {
        List<ComponentId> componentAndGroups = [component, .. riskGroups.Select(ComponentId.Group)];
        if (componentAndGroups.Exists(id => Figures[id].Unavailability >= 1))
        {
            return DrawingHighlight.Down;
        }

        return componentAndGroups.Exists(Cut.Contains) ? DrawingHighlight.InCut : DrawingHighlight.None;
    }
}
