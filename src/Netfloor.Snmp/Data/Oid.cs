using System.Globalization;

namespace Netfloor.Snmp;

/// <summary>An object identifier, ordered by the numbers of its arcs. Immutable.</summary>
public sealed class Oid : IEquatable<Oid>
{
    public const int MostArcs = 128;
    private readonly uint[] _arcs;

    public Oid(params ReadOnlySpan<uint> arcs) => _arcs = arcs.ToArray();

    public static IComparer<Oid> Order { get; } = Comparer<Oid>.Create((a, b) => a.Arcs.SequenceCompareTo(b.Arcs));

    public ReadOnlySpan<uint> Arcs => _arcs;

    public static Oid Parse(string text) => FromText(text) ?? throw new FormatException($"'{text}' is not an OID.");

    /// <summary>Reads dotted numbers, with or without a leading dot. Anything else gives null.</summary>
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

    public bool IsUnder(Oid root) => _arcs.Length > root._arcs.Length && Arcs.StartsWith(root.Arcs);

    /// <summary>What follows <paramref name="root"/>: in a table, the row's index.</summary>
    public Oid After(Oid root) => new(Arcs[root._arcs.Length..]);

    public bool Equals(Oid? other) => other is not null && Arcs.SequenceEqual(other.Arcs);

    public override bool Equals(object? obj) => Equals(obj as Oid);

    public override int GetHashCode()
    {
        var hash = default(HashCode);
        hash.AddBytes(System.Runtime.InteropServices.MemoryMarshal.AsBytes(Arcs));
        return hash.ToHashCode();
    }

    public override string ToString() => string.Join('.', _arcs);
}
