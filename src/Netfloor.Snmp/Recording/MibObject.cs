namespace Netfloor.Snmp;

/// <summary>What is known about an object's values, for reading a walk that was printed without types.</summary>
internal enum MibSyntax
{
    /// <summary>The form of a value is enough to show its type.</summary>
    Unspecified,

    /// <summary>A value is text, even if it looks like a number or an address.</summary>
    Text,
    MacAddress,

    /// <summary>A value is an integer, which may be printed as its label.</summary>
    Enumeration,
}

/// <summary>A named node or object of a MIB.</summary>
/// <param name="Name">The name, such as <c>ifOperStatus</c>.</param>
/// <param name="Oid">The OID, as dotted numbers.</param>
/// <param name="Syntax">What is known about the object's values.</param>
internal sealed record MibObject(string Name, string Oid, MibSyntax Syntax)
{
    /// <summary>The values of an enumeration, or null for any other syntax.</summary>
    public IReadOnlyDictionary<string, int>? ValuesByLabel { get; init; }

    /// <summary>Returns the number that a label such as <c>up</c> stands for, or null if it is not known.</summary>
    public int? FindEnumValue(string label) =>
        ValuesByLabel is not null && ValuesByLabel.TryGetValue(label, out var value) ? value : null;
}
