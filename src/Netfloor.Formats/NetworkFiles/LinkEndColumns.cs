using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Finds a link's ends among headings: two that are the same but for a word that tells one side from the other.</summary>
internal static partial class LinkEndColumns
{
    private static readonly (string Near, string Far)[] Sides =
    [
        .. "from to,source target,source destination,source dest,src dst,src dest,src tgt,a b,a z,1 2,start end,begin end,local remote,local neighbor,local neighbour,local peer,near far,left right,origin destination,head tail,u v,east west,upstream downstream,parent child"
            .Split(',')
            .Select(two => (two.Split(' ')[0], two.Split(' ')[1])),
    ];

    private static readonly string[] Devices =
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
    private static readonly string[] Places =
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
    private static readonly string[] Ports = ["port", "interface", "intf", "iface", "int", "if", "ifname"];
    private static readonly string[] Fillers = ["end", "side", "point", "endpoint", "name", "id"];

    // What is said of an end, and is not the end.
    private static readonly string[] Others =
        "ip ipv address addr mac date time timestamp lat latitude lon long longitude x y type rack slot card vlan as asn speed country region role status description comment note notes".Split(
            ' '
        );

    /// <summary>A device goes before a bare side, that before a place, and that before any other word.</summary>
    public static (int From, int To)? FindEnds(CsvTable table) =>
        Pairs(table)
            .Where(pair => !pair.Words.Intersect(Ports.Concat(Others)).Any())
            .OrderBy(pair =>
                table.Headings[pair.Near] is "from" or "source" or "src" && !pair.Words.Any() ? 0
                : pair.Words.Intersect(Devices).Any() ? 1
                : !pair.Words.Except(Fillers).Any() ? (table.Headings[pair.Near] is "start" or "begin" ? 4 : 2)
                : pair.Words.Intersect(Places).Any() ? 3
                : 5
            )
            .ThenBy(pair => pair.Words.Contains("id"))
            .Select(pair => ((int, int)?)(pair.Near, pair.Far))
            .FirstOrDefault()
        ?? Neighbors(table);

    /// <summary>A port's heading has the word that tells its end from the other, as from_port has, or else follows that end's column.</summary>
    public static int[] FindPorts(CsvTable table, int from, int to)
    {
        var words = WordsOf(table);
        var columns = Enumerable
            .Range(0, words.Count)
            .Where(column => words[column].Intersect(Ports).Any() && !words[column].Intersect(Others).Any())
            .ToList();
        int Of(int end, int other) =>
            columns.FindAll(column => words[column].Intersect(words[end].Except(words[other])).Any()) is [var only]
                ? only
            : columns.Contains(end + 1) ? end + 1
            : -1;
        return (Of(from, to), Of(to, from)) is (>= 0 and var near, >= 0 and var far) && near != far ? [near, far] : [];
    }

    private static IEnumerable<(int Near, int Far, IEnumerable<string> Words)> Pairs(CsvTable table)
    {
        static List<string> Without(List<string> words, string side) =>
            [.. words.Where((_, i) => i != words.IndexOf(side))];
        var words = WordsOf(table);
        var columns = words
            .Index()
            .SelectMany(
                column => column.Item.Distinct(),
                (column, word) => (column.Index, Key: (word, string.Join(' ', Without(column.Item, word))))
            )
            .ToLookup(use => use.Key, use => use.Index);
        return from side in Sides
            from near in columns
            where near.Key.Item1 == side.Near
            from far in columns[(side.Far, near.Key.Item2)].Take(1)
            select (near.First(), far, (IEnumerable<string>)Without(words[near.First()], side.Near));
    }

    // As in a table of neighbours, where only the far side has a word of its own.
    private static (int, int)? Neighbors(CsvTable table)
    {
        var words = WordsOf(table);
        string[] far = ["neighbor", "neighbour", "peer", "remote"];
        var own = words.FindIndex(heading =>
            heading.Intersect(Devices).Any() && !heading.Except([.. Devices, .. Fillers, "local"]).Any()
        );
        var other = words.FindIndex(heading =>
            heading.Intersect(far).Any() && !heading.Except([.. Devices, .. Fillers, .. far]).Any()
        );
        return own >= 0 && other >= 0 ? (own, other) : null;
    }

    private static List<List<string>> WordsOf(CsvTable table) =>
        [
            .. Enumerable
                .Range(0, table.Headings.Length)
                .Select(column =>
                    Word()
                        .Matches(NumberText.ToHalfWidth(table.GetRawHeading(column)))
                        .SelectMany(word => Unglued(word.Value.ToLowerInvariant()))
                        .ToList()
                ),
        ];

    // As in nodea or SRCDEVICE.
    private static string[] Unglued(string word) =>
        (
            from side in Sides
                .SelectMany(two => new[] { two.Near, two.Far })
                .Where(side => word.Length > side.Length + 1 && word != "endpoint")
            from parts in new[]
            {
                word.StartsWith(side, StringComparison.Ordinal) ? new[] { side, word[side.Length..] } : null,
                word.EndsWith(side, StringComparison.Ordinal) ? [word[..^side.Length], side] : null,
            }
            where
                parts?.Intersect(Devices.Concat(Places).Concat(Ports).Concat(["end", "side"]).Except([side])).Any()
                == true
            select parts
        ).FirstOrDefault() ?? [word];

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{Lo}+|[0-9]+")]
    private static partial Regex Word();
}
