using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Finds the areas and AS numbers among the attributes of a graph from a third-party format.</summary>
/// <remarks>
/// An attribute that is called just "area" often holds a region or a surface. It therefore counts only if every one of
/// its values is a routing area, and so does "asn". One that is called "OSPF area" or "routing area" always counts.
/// </remarks>
internal sealed class RoutingAttributes
{
    private readonly bool _usesPlainArea;
    private readonly bool _usesAsn;

    public RoutingAttributes(IReadOnlyList<GraphElement> elements, ProblemCollector problems)
    {
        _usesPlainArea =
            AreAllValid(elements, "area", IsListOfAreas, "an OSPF area or IS-IS level", problems)
            && !AreNumberedRegions(elements, problems);
        _usesAsn = AreAllValid(elements, "asn", IsAsn, "an AS number", problems);
    }

    public string[] GetAreas(GraphElement element) =>
        SplitList(element["routing_area"] ?? (_usesPlainArea ? element["area"] : null) ?? "");

    public string? GetAsn(GraphNode node) => _usesAsn ? node["asn"] : null;

    private static bool AreAllValid(
        IReadOnlyList<GraphElement> elements,
        string key,
        Predicate<string> isValid,
        string expected,
        ProblemCollector problems
    )
    {
        var invalid = elements.FirstOrDefault(element => element[key] is { } value && !isValid(value));
        if (invalid is not null)
        {
            problems.AddWarning(
                invalid.Line,
                $"'{key}' is not used, since {Spelling.Quote(invalid[key]!)} is not {expected}",
                "If it is meant to describe the routing, correct that value"
            );
        }

        return invalid is null;
    }

    // Routing areas are joined by a backbone, which is either named or is what has been left blank.
    private static bool AreNumberedRegions(IReadOnlyList<GraphElement> elements, ProblemCollector problems)
    {
        var values = elements.Select(element => SplitList(element["area"] ?? "")).ToList();
        var areas = values.SelectMany(texts => texts).Select(text => RoutingArea.FromText(text)!.Value).ToHashSet();
        var hasBackbone = values.Exists(texts => texts.Length == 0) || areas.Any(area => area.IsBackbone);
        if (areas.Count < 2 || hasBackbone || areas.Contains(RoutingArea.Bgp))
        {
            return false;
        }

        problems.AddWarning(
            elements[0].Line,
            "'area' is not used, since none of its values is a backbone area",
            "If it is meant to describe the routing, call it 'routing area'"
        );
        return true;
    }

    private static bool IsListOfAreas(string text) =>
        Array.TrueForAll(SplitList(text), area => RoutingArea.FromText(area) is not null);

    private static bool IsAsn(string text) => RoutingKeyReader.AsnSyntax.Parse(text) is not null;

    private static string[] SplitList(string text) =>
        text.Trim('[', ']')
            .Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
