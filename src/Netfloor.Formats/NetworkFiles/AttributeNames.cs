using System.Text.RegularExpressions;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Other files' names for our keys. A unit in a name, as in "MTTR (h)", goes with the value.</summary>
internal static partial class AttributeNames
{
    private const int MostRemembered = 1000;

    private static readonly Dictionary<string, string> Keys = new[]
    {
        "availability avail uptime",
        "unavailability",
        "mtbf",
        "mttr repair_time",
        "length distance dist",
        "class",
        "directed one_way",
        "significance",
        "transit",
        "cost price",
        "risk_groups risk_group srlg srlgs duct conduit bundle",
        "name link link_name",
        "label",
        "id link_id",
        "latitude lat",
        "longitude lon lng long",
    }
        .Select(names => names.Split(' '))
        .SelectMany(names => names, (names, name) => (name, names[0]))
        .ToDictionary();

    // Every row asks about the same few names.
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<
        string,
        (string Key, string Unit)
    > Known = [];

    public static bool IsKnown(string name) => Keys.ContainsKey(Translate(name, "").Key);

    public static bool LooksLikeUnusedFigure(string key) => !Keys.ContainsKey(key) && LikeAFigure().IsMatch(key);

    public static (string Key, string Value) Translate(string name, string value)
    {
        var (key, unit) =
            Known.TryGetValue(name, out var known) ? known
            : Known.Count < MostRemembered ? Known.GetOrAdd(name, Parse)
            : Parse(name);
        return (key, value.Length > 0 && char.IsDigit(value[^1]) && key != "cost" ? value + unit : value);
    }

    private static (string Key, string Unit) Parse(string name)
    {
        var heading = CsvTable.NormalizeHeading(name.Replace("%", " percent "));
        var parts = WithUnit().Match(heading).Groups;
        if (Keys.TryGetValue(heading, out var key) || !Keys.TryGetValue(parts["name"].Value, out key))
        {
            return (key ?? heading, "");
        }

        var unit = parts["unit"].Value switch
        {
            "percent" or "pct" => "%",
            "min" or "minutes" => "min",
            var word when key == "length" => word,
            var word => word[..1],
        };
        return (key, unit);
    }

    [GeneratedRegex("avail|reliab|mt[bt][fr]|risk|srlg|conduit|fail|(^|_)duct")]
    private static partial Regex LikeAFigure();

    [GeneratedRegex(
        "^(?<name>.+?)_(in_)?(?<unit>percent|pct|km|m|mi|miles|ft|s|seconds|min|minutes|h|hrs|hours|d|days|y|years|eur|usd|gbp)$"
    )]
    private static partial Regex WithUnit();
}
