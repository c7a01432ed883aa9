namespace Netfloor.Reliability;

public enum ComponentKind
{
    Node,
    Link,
    Group,
}

/// <summary>Something that fails on its own, written <c>link:NAME</c>, <c>node:NAME</c> or <c>group:NAME</c>.</summary>
public readonly record struct ComponentId(ComponentKind Kind, string Name)
{
    public static ComponentId Node(string name) => new(ComponentKind.Node, name);

    public static ComponentId Link(string name) => new(ComponentKind.Link, name);

    public static ComponentId Group(string name) => new(ComponentKind.Group, name);

    /// <summary>Reads the written form. Text without a prefix gives null.</summary>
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
