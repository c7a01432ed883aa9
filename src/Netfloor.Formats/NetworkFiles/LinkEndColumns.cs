using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Works out from a table's headings which columns hold the two ends of a link, and which their ports.
/// </summary>
/// <remarks>
/// Each heading is split into words. Two headings are candidates if they are the same except for a word that tells the
/// sides apart, as "Node A" and "Node Z" are. The words that they share then rank the candidates.
/// </remarks>
internal static partial class LinkEndColumns
{
    private static readonly (string Near, string Far)[] SideWordPairs =
    [
        ("from", "to"),
        ("source", "target"),
        ("source", "destination"),
        ("source", "dest"),
        ("src", "dst"),
        ("src", "dest"),
        ("src", "tgt"),
        ("a", "b"),
        ("a", "z"),
        ("1", "2"),
        ("start", "end"),
        ("begin", "end"),
        ("local", "remote"),
        ("local", "neighbor"),
        ("local", "neighbour"),
        ("local", "peer"),
        ("near", "far"),
        ("left", "right"),
        ("origin", "destination"),
        ("head", "tail"),
        ("u", "v"),
        ("east", "west"),
        ("upstream", "downstream"),
        ("parent", "child"),
    ];

    private static readonly string[] DeviceWords =
    [
        "device",
        "node",
        "router",
        "switch",
        "host",
        "hostname",
        "system",
        "sysname",
        "equipment",
        "ne",
        "dev",
    ];

    private static readonly string[] PlaceWords =
    [
        "site",
        "location",
        "city",
        "pop",
        "station",
        "office",
        "town",
        "clli",
        "building",
    ];

    private static readonly string[] PortWords = ["port", "interface", "intf", "iface", "int", "if", "ifname"];
    private static readonly string[] FillerWords = ["end", "side", "point", "endpoint", "name", "id"];
    private static readonly string[] NeighborWords = ["neighbor", "neighbour", "peer", "remote"];

    // A heading with one of these words holds a property of an end, and not the end's name.
    private static readonly string[] PropertyWords =
    [
        "ip",
        "ipv",
        "address",
        "addr",
        "mac",
        "date",
        "time",
        "timestamp",
        "lat",
        "latitude",
        "lon",
        "long",
        "longitude",
        "x",
        "y",
        "type",
        "rack",
        "slot",
        "card",
        "vlan",
        "as",
        "asn",
        "speed",
        "country",
        "region",
        "role",
        "status",
        "description",
        "comment",
        "note",
        "notes",
    ];

    // These words are recognised even when they are run together with a side word.
    private static readonly string[] CompoundParts = [.. DeviceWords, .. PlaceWords, .. PortWords, "end", "side"];

    /// <summary>The kinds of heading, from the most to the least likely to hold a link's end.</summary>
    private enum HeadingRank
    {
        /// <summary>The heading is just "from", "source" or "src".</summary>
        BareSource,

        /// <summary>The heading names a device, as "Router A" does.</summary>
        Device,

        /// <summary>The heading only names a side, as "A-End" does.</summary>
        BareSide,

        /// <summary>The heading names a place, as "Site A" does.</summary>
        Place,

        /// <summary>The heading is just "start" or "begin", which may also head a time.</summary>
        BareStart,

        /// <summary>The heading has any other word.</summary>
        Other,
    }

    /// <summary>Returns the columns of the two ends, or null if the headings do not show them.</summary>
    public static (int From, int To)? FindEnds(CsvTable table)
    {
        var headings = SplitHeadings(table);
        var best = FindCandidates(headings)
            .Where(candidate =>
                !ContainsAny(candidate.SharedWords, PortWords) && !ContainsAny(candidate.SharedWords, PropertyWords)
            )
            .OrderBy(candidate => GetRank(table.Headings[candidate.NearColumn], candidate.SharedWords))
            .ThenBy(candidate => candidate.SharedWords.Contains("id"))
            .FirstOrDefault();
        return best is null ? FindNeighborTableEnds(headings) : (best.NearColumn, best.FarColumn);
    }

    /// <summary>
    /// Returns the columns of the two ends' ports, or an empty array unless both are found. A port's heading has the
    /// same side word as its end, as from_port does, or else directly follows its end's column.
    /// </summary>
    public static int[] FindPorts(CsvTable table, int fromColumn, int toColumn)
    {
        var headings = SplitHeadings(table);
        var portColumns = Enumerable
            .Range(0, headings.Count)
            .Where(column => ContainsAny(headings[column], PortWords) && !ContainsAny(headings[column], PropertyWords))
            .ToList();
        if (
            FindPort(fromColumn, toColumn) is { } fromPort
            && FindPort(toColumn, fromColumn) is { } toPort
            && fromPort != toPort
        )
        {
            return [fromPort, toPort];
        }

        return [];

        int? FindPort(int endColumn, int otherEndColumn)
        {
            var sideWords = headings[endColumn].Except(headings[otherEndColumn]).ToArray();
            var sameSideColumns = portColumns.FindAll(column => ContainsAny(headings[column], sideWords));
            if (sameSideColumns.Count == 1)
            {
                return sameSideColumns[0];
            }

            return portColumns.Contains(endColumn + 1) ? endColumn + 1 : null;
        }
    }

    private static HeadingRank GetRank(string nearHeading, List<string> sharedWords)
    {
        if (nearHeading is "from" or "source" or "src" && sharedWords.Count == 0)
        {
            return HeadingRank.BareSource;
        }

        if (ContainsAny(sharedWords, DeviceWords))
        {
            return HeadingRank.Device;
        }

        if (ContainsOnly(sharedWords, FillerWords))
        {
            return nearHeading is "start" or "begin" ? HeadingRank.BareStart : HeadingRank.BareSide;
        }

        return ContainsAny(sharedWords, PlaceWords) ? HeadingRank.Place : HeadingRank.Other;
    }

    /// <summary>Finds the pairs of columns whose headings differ only in a pair of side words.</summary>
    private static IEnumerable<Candidate> FindCandidates(List<List<string>> headings)
    {
        // Each heading is indexed under each of its words together with the remaining words, so that the heading for
        // the opposite side takes one lookup.
        var firstColumns = new OrderedDictionary<(string Word, string OtherWords), int>();
        foreach (var (column, words) in headings.Index())
        {
            foreach (var word in words.Distinct())
            {
                firstColumns.TryAdd((word, string.Join(' ', RemoveFirst(words, word))), column);
            }
        }

        foreach (var sides in SideWordPairs)
        {
            foreach (var (key, nearColumn) in firstColumns)
            {
                if (key.Word == sides.Near && firstColumns.TryGetValue((sides.Far, key.OtherWords), out var farColumn))
                {
                    yield return new Candidate(nearColumn, farColumn, RemoveFirst(headings[nearColumn], sides.Near));
                }
            }
        }
    }

    /// <summary>Finds headings such as "Device" and "Neighbor", where only the far end has a side word.</summary>
    private static (int From, int To)? FindNeighborTableEnds(List<List<string>> headings)
    {
        string[] localHeadingWords = [.. DeviceWords, .. FillerWords, "local"];
        string[] neighborHeadingWords = [.. DeviceWords, .. FillerWords, .. NeighborWords];
        var localColumn = headings.FindIndex(words =>
            ContainsAny(words, DeviceWords) && ContainsOnly(words, localHeadingWords)
        );
        var neighborColumn = headings.FindIndex(words =>
            ContainsAny(words, NeighborWords) && ContainsOnly(words, neighborHeadingWords)
        );
        return localColumn >= 0 && neighborColumn >= 0 ? (localColumn, neighborColumn) : null;
    }

    /// <summary>Returns the lower-case words of each heading.</summary>
    private static List<List<string>> SplitHeadings(CsvTable table)
    {
        var headings = new List<List<string>>();
        for (var column = 0; column < table.Headings.Length; column++)
        {
            var matches = WordRegex().Matches(NumberText.ToHalfWidth(table.GetRawHeading(column)));
            headings.Add([.. matches.SelectMany(match => SplitCompound(match.Value.ToLowerInvariant()))]);
        }

        return headings;
    }

    /// <summary>Splits a side word off a compound such as "nodea" or "srcdevice". Any other word stays whole.</summary>
    private static string[] SplitCompound(string word)
    {
        if (word == "endpoint")
        {
            return [word];
        }

        foreach (var (near, far) in SideWordPairs)
        {
            if ((SplitOffSideWord(word, near) ?? SplitOffSideWord(word, far)) is { } parts)
            {
                return parts;
            }
        }

        return [word];
    }

    private static string[]? SplitOffSideWord(string word, string side)
    {
        if (word.StartsWith(side, StringComparison.Ordinal) && IsCompoundPart(word[side.Length..]))
        {
            return [side, word[side.Length..]];
        }

        if (word.EndsWith(side, StringComparison.Ordinal) && IsCompoundPart(word[..^side.Length]))
        {
            return [word[..^side.Length], side];
        }

        return null;

        bool IsCompoundPart(string rest) => rest != side && CompoundParts.Contains(rest);
    }

    private static List<string> RemoveFirst(List<string> words, string word)
    {
        var remaining = new List<string>(words);
        remaining.Remove(word);
        return remaining;
    }

    private static bool ContainsAny(List<string> words, string[] vocabulary) =>
        words.Exists(word => vocabulary.Contains(word));

    private static bool ContainsOnly(List<string> words, string[] vocabulary) =>
        words.TrueForAll(word => vocabulary.Contains(word));

    // A word is a run of capitals, a word in camel case, a run of caseless letters, or a number.
    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|[0-9]+")]
    private static partial Regex WordRegex();

    /// <summary>Two columns that may hold a link's ends, and the words that their headings have in common.</summary>
    private sealed record Candidate(int NearColumn, int FarColumn, List<string> SharedWords);
}
