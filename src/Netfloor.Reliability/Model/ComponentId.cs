namespace Netfloor.Reliability;

/// <summary>Identifies a component: a node, link or risk group, each of which fails on its own.</summary>
/// <remarks>The written form is <c>node:NAME</c>, <c>link:NAME</c> or <c>group:NAME</c>.</remarks>
public readonly record struct ComponentId(ComponentKind Kind, string Name)
{
    public static ComponentId Node(string name) => new(ComponentKind.Node, name);

    public static ComponentId Link(string name) => new(ComponentKind.Link, name);

    public static ComponentId Group(string name) => new(ComponentKind.Group, name);

    /// <summary>Parses the written form. Returns null if the text has none of the three prefixes.</summary>
    public static ComponentId? FromText(string text) =>
        text.Split(':', 2) switch
        {
            ["node", var name] => Node(name),
            ["link", var name] => Link(name),
            ["group", var name] => Group(name),
            _ => null,
        };

    public override string ToString() =>
        Kind switch
        {
            ComponentKind.Node => "node:" + Name,
            ComponentKind.Link => "link:" + Name,
            _ => "group:" + Name,
        };
}
