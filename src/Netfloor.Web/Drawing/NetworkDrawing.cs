namespace Netfloor.Web.Drawing;

internal enum Mark
{
    None,
    InCut,
    Down,
}

/// <summary>What a drawing shows.</summary>
/// <param name="Figures">The network.</param>
/// <param name="Caption">Its lines.</param>
/// <param name="Ends">The nodes of the pair.</param>
/// <param name="Cut">The components to mark. A group marks its members.</param>
internal sealed record NetworkDrawing(
    Figures Figures,
    IReadOnlyList<string> Caption,
    HashSet<string> Ends,
    HashSet<ComponentId> Cut
)
{
    public Network Network => Figures.Network;

    public Mark MarkOf(Node node) => MarkOf(ComponentId.Node(node.Name), node.RiskGroups);

    public Mark MarkOf(Link link) => MarkOf(ComponentId.Link(link.Name), link.RiskGroups);

    public string Label(ComponentId id) => $"{id.Name}: {Readable.Percent(Figures[id].Unavailability)}";

    private Mark MarkOf(ComponentId own, IEnumerable<string> groups) =>
        groups.Select(ComponentId.Group).Prepend(own).ToList() is var causes
        && causes.Exists(id => Figures[id].Unavailability >= 1)
            ? Mark.Down
        : causes.Exists(Cut.Contains) ? Mark.InCut
        : Mark.None;
}
