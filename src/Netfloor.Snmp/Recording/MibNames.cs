using System.Net;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>Translates the object names that <c>snmpwalk</c> prints, when it has MIB files, back into OIDs.</summary>
internal static partial class MibNames
{
    private const string Mib2 = "1.3.6.1.2.1";
    private const string ModuleSeparator = "::";
    private const int MaxFirstArc = 2;

    // These are values of InetAddressType (RFC 4001).
    private const int IPv4Type = 1;
    private const int IPv6Type = 2;
    private const int IPv4Length = 4;

    private static readonly Dictionary<string, MibObject> ObjectsByName = KnownMibObjects.All.ToDictionary(known =>
        known.Name
    );

    private static readonly Dictionary<string, MibObject> ObjectsWithSyntaxByOid = KnownMibObjects
        .All.Where(known => known.Syntax != MibSyntax.Unspecified)
        .ToDictionary(known => known.Oid);

    /// <summary>
    /// Parses an OID that is printed as numbers, or with names as by the options -Os, -OS, -Of, -Ou and -OX. Returns
    /// null if it has an unknown name.
    /// </summary>
    public static Oid? Resolve(string text)
    {
        // The option -Ou leaves the prefix off an OID under mib-2. No complete OID starts with so high an arc.
        var isRelativeToMib2 = int.TryParse(text.Split('.')[0], out var firstArc) && firstArc > MaxFirstArc;
        if (Oid.FromText(isRelativeToMib2 ? $"{Mib2}.{text}" : text) is { } numericOid)
        {
            return numericOid;
        }

        // The option -OX prints an index in brackets, and may escape its quotes.
        var dotted = RemoveModuleName(text).Replace("[", ".").Replace("]", "").Replace("\\", "");
        var parts = QuotedAddress()
            .Replace(dotted, ConvertAddressToArcs)
            .Split('.', StringSplitOptions.RemoveEmptyEntries);

        // Only the last name matters, because it implies all the names before it.
        var lastName = Array.FindLastIndex(parts, part => !part.All(char.IsAsciiDigit));
        if (lastName < 0 || !ObjectsByName.TryGetValue(parts[lastName], out var known))
        {
            return null;
        }

        return Oid.FromText(string.Join('.', [known.Oid, .. parts[(lastName + 1)..]]));
    }

    /// <summary>Finds the object that an OID is an instance of, if the syntax of that object is known.</summary>
    public static MibObject? FindObject(Oid oid)
    {
        var ancestor = oid.ToString();
        while (ancestor.Contains('.'))
        {
            ancestor = ancestor[..ancestor.LastIndexOf('.')];
            if (ObjectsWithSyntaxByOid.TryGetValue(ancestor, out var known))
            {
                return known;
            }
        }

        return null;
    }

    /// <summary>
    /// Returns whether a name that could not be resolved belongs to a table that discovery reads, so that ignoring it
    /// could hide a link.
    /// </summary>
    public static bool IsUsedByDiscovery(string name) => DiscoveryTableName().IsMatch(name);

    /// <summary>Removes a prefix such as <c>IF-MIB::</c>. Colons inside a quoted index are left alone.</summary>
    private static string RemoveModuleName(string text)
    {
        var separator = text.IndexOf(ModuleSeparator, StringComparison.Ordinal);
        var hasModuleName = separator >= 0 && !text.AsSpan(0, separator).Contains('"');
        return hasModuleName ? text[(separator + ModuleSeparator.Length)..] : text;
    }

    /// <summary>Converts an index such as <c>ipv4."192.0.2.1"</c> into its arcs: type, length and bytes.</summary>
    private static string ConvertAddressToArcs(Match address)
    {
        var text = address.Groups["text"].Value;
        var bytes = address.Groups["version"].Value == "4" ? ParseIPv4(text) : SnmpRec.ParseHex(text.Replace(":", ""));
        if (bytes is null)
        {
            return address.Value;
        }

        var type = bytes.Length == IPv4Length ? IPv4Type : IPv6Type;
        return $"{type}.{bytes.Length}.{string.Join('.', bytes)}";
    }

    private static byte[]? ParseIPv4(string text) =>
        IPAddress.TryParse(text, out var address) ? address.GetAddressBytes() : null;

    [GeneratedRegex(@"ipv(?<version>[46])\.""(?<text>[^""]*)""")]
    private static partial Regex QuotedAddress();

    [GeneratedRegex(
        "(^|[:.])(ospf(v3)?(Nbr|If|RouterId)|c?isis|ciiISAdj|c?bgpPeer|jnxBgp|(cisco)?[bB]fdSess"
            + "|dot3adAggPort|lldpV2Rem|mtxrNeighbor)"
    )]
    private static partial Regex DiscoveryTableName();
}
