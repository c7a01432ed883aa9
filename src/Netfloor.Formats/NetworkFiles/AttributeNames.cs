using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>
/// Translates the column and attribute names of other formats to the keys of a network file. A unit in the name, as in
/// "MTTR (h)", is moved to the value.
/// </summary>
internal static partial class AttributeNames
{
    private const int MaxCachedNames = 1000;

    // Each row has a key, followed by its synonyms.
    private static readonly string[][] Synonyms =
    [
        ["availability", "avail", "uptime"],
        ["unavailability"],
        ["mtbf"],
        ["mttr", "repair_time"],
        ["length", "distance", "dist"],
        ["class"],
        ["directed", "one_way"],
        ["significance"],
        ["transit"],
        ["area"],
        ["routing_area", "ospf_area"],
        ["asn", "as_number"],
        ["cost", "price"],
        ["risk_groups", "risk_group", "srlg", "srlgs", "duct", "conduit", "bundle"],
        ["name", "link", "link_name"],
        ["label"],
        ["id", "link_id"],
        ["latitude", "lat"],
        ["longitude", "lon", "lng", "long"],
    ];

    private static readonly Dictionary<string, string> KeysBySynonym = Synonyms
        .SelectMany(row => row.Select(synonym => KeyValuePair.Create(synonym, row[0])))
        .ToDictionary();

    // Every row of a table has the same few names, so they are parsed once.
    private static readonly ConcurrentDictionary<string, ParsedName> Cache = [];

    public static bool IsKnown(string name) => KeysBySynonym.ContainsKey(GetKey(name));

    /// <summary>Returns whether a key is unknown although it seems to be about availability or shared risk.</summary>
    public static bool LooksLikeUnusedFigure(string key) =>
        !KeysBySynonym.ContainsKey(key) && ReliabilityTermRegex().IsMatch(key);

    /// <summary>Returns the key for a name. An unknown name is returned in its normalized form.</summary>
    public static string GetKey(string name) => ParseCached(name).Key;

    /// <summary>
    /// Returns the key for a name, and the value with the name's unit unless it has a unit of its own.
    /// </summary>
    public static (string Key, string Value) Translate(string name, string value)
    {
        var (key, unit) = ParseCached(name);

        // The unit of a cost is its currency, which is ignored.
        var needsUnit = value.Length > 0 && char.IsDigit(value[^1]) && key != "cost";
        return (key, needsUnit ? value + unit : value);
    }

    private static ParsedName ParseCached(string name)
    {
        if (Cache.TryGetValue(name, out var parsed))
        {
            return parsed;
        }

        return Cache.Count < MaxCachedNames ? Cache.GetOrAdd(name, Parse) : Parse(name);
    }

    private static ParsedName Parse(string name)
    {
        var heading = CsvTable.NormalizeHeading(name.Replace("%", " percent "));
        if (KeysBySynonym.TryGetValue(heading, out var key))
        {
            return new ParsedName(key, Unit: "");
        }

        var groups = NameWithUnitRegex().Match(heading).Groups;
        if (!KeysBySynonym.TryGetValue(groups["name"].Value, out key))
        {
            return new ParsedName(heading, Unit: "");
        }

        // A length may have its unit in full, while a duration needs the unit's first letter.
        var unitName = groups["unit"].Value;
        var unit = unitName switch
        {
            "percent" or "pct" => "%",
            "min" or "minutes" => "min",
            _ when key == "length" => unitName,
            _ => unitName[..1],
        };
        return new ParsedName(key, unit);
    }

    [GeneratedRegex("avail|reliab|mt[bt][fr]|risk|srlg|conduit|fail|(^|_)duct")]
    private static partial Regex ReliabilityTermRegex();

    [GeneratedRegex(
        "^(?<name>.+?)_(in_)?"
            + "(?<unit>percent|pct|km|m|mi|miles|ft|s|seconds|min|minutes|h|hrs|hours|d|days|y|years|eur|usd|gbp)$"
    )]
    private static partial Regex NameWithUnitRegex();

    /// <summary>The key that a name stands for, and the unit to append to its values.</summary>
    private readonly record struct ParsedName(string Key, string Unit);
}
