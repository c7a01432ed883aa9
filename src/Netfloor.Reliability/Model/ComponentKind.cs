namespace Netfloor.Reliability;

/// <summary>The kinds of thing in a network that can fail.</summary>
public enum ComponentKind
{
    Node,
    Link,

    /// <summary>A shared risk group, such as a duct or a power feed. Its failure takes down all its members.</summary>
    Group,
}
