using System.Text;

namespace Netfloor.Snmp;

/// <summary>
/// An SNMP community or password. No code outside this library can read it back, so no log or output can show it.
/// </summary>
public sealed class Secret(string text) : IEquatable<Secret>
{
    internal byte[] Bytes { get; } = Encoding.UTF8.GetBytes(text);

    public bool Equals(Secret? other) => other is not null && Bytes.AsSpan().SequenceEqual(other.Bytes);

    public override bool Equals(object? obj) => Equals(obj as Secret);

    public override int GetHashCode() => Bytes.Length;

    public override string ToString() => "<secret>";
}
