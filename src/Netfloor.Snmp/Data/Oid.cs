using System.Globalization;
using System.Runtime.InteropServices;

namespace Netfloor.Snmp;

/// <summary>An immutable SNMP object identifier, such as 1.3.6.1.2.1.1.5.0. Its numbers are called arcs.</summary>
public sealed class Oid : IEquatable<Oid>
{
    /// <summary>The maximum number of arcs that SNMP allows in an OID.</summary>
    public const int MostArcs = 128;

    private readonly uint[] _arcs;

    public Oid(params ReadOnlySpan<uint> arcs) => _arcs = arcs.ToArray();

    /// <summary>Compares OIDs arc by arc, which is the order in which an agent returns them in a walk.</summary>
    public static IComparer<Oid> Order { get; } =
        Comparer<Oid>.Create((left, right) => left.Arcs.SequenceCompareTo(right.Arcs));

    public ReadOnlySpan<uint> Arcs => _arcs;

    /// <summary>Parses dotted numbers, with or without a leading dot.</summary>
    /// <exception cref="FormatException">The text is not an OID.</exception>
    public static Oid Parse(string text) => FromText(text) ?? throw new FormatException($"'{text}' is not an OID.");

    /// <summary>Parses dotted numbers, with or without a leading dot. Returns null for anything else.</summary>
    public static Oid? FromText(string text)
    {
        var parts = text.TrimStart('.').Split('.');
        var arcs = new uint[parts.Length];
        for (var i = 0; i < arcs.Length; i++)
        {
            if (!uint.TryParse(parts[i], NumberStyles.None, CultureInfo.InvariantCulture, out arcs[i]))
            {
                return null;
            }
        }

        return arcs.Length <= MostArcs ? new Oid(arcs) : null;
    }

    public Oid Append(params ReadOnlySpan<uint> arcs) => new([.. _arcs, .. arcs]);

    /// <summary>Returns whether this OID starts with <paramref name="root"/> and is longer.</summary>
    public bool IsUnder(Oid root) => _arcs.Length > root._arcs.Length && Arcs.StartsWith(root.Arcs);

    /// <summary>
    /// Returns the arcs that follow <paramref name="root"/>. After a column, they are the row's index.
    /// </summary>
    public Oid After(Oid root) => new(Arcs[root._arcs.Length..]);

    public bool Equals(Oid? other) => other is not null && Arcs.SequenceEqual(other.Arcs);

    public override bool Equals(object? obj) => Equals(obj as Oid);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(Arcs));
        return hash.ToHashCode();
    }

    public override string ToString() => string.Join('.', _arcs);
}
