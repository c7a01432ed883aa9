using Netfloor.Reliability;

namespace Netfloor.History.Tests.OutageAttribution;

/// <summary>A network of three nodes, and a text notation for its outages.</summary>
/// <remarks>
/// Links x and y join nodes a and b, and share the risk group g. Link z joins b and c. The text "x 10-20, b p30-40"
/// means that x was down from minute 10 to minute 20, and that b had a planned outage from minute 30 to minute 40.
/// </remarks>
internal static class SmallNetwork
{
    /// <summary>The period in which every link and node was observed.</summary>
    public static Period ObservedPeriod { get; } = ParsePeriod("0-1000");

    public static Network Topology { get; } =
        new(
            [new Node("a"), new Node("b"), new Node("c")],
            [
                new Link("x", "a", "b") { RiskGroups = ["g"] },
                new Link("y", "a", "b") { RiskGroups = ["g"] },
                new Link("z", "b", "c"),
            ],
            ["g"]
        );

    public static Period ParsePeriod(string text)
    {
        var minutes = text.Split('-').Select(int.Parse).ToList();
        return new Period(SimulatedHistory.Epoch.AddMinutes(minutes[0]), SimulatedHistory.Epoch.AddMinutes(minutes[1]));
    }

    public static string FormatPeriod(Period period) =>
        $"{(period.Start - SimulatedHistory.Epoch).TotalMinutes}-{(period.End - SimulatedHistory.Epoch).TotalMinutes}";

    /// <summary>Returns a history for every link and node, with the outages that the text lists.</summary>
    public static Dictionary<ComponentId, ComponentHistory> ParseHistories(string text)
    {
        var outagesByName = text.Split(", ")
            .Select(entry => entry.Split(' '))
            .ToLookup(words => words[0], words => ParseOutage(words[1]));
        return Topology
            .Components.Where(id => id.Kind != ComponentKind.Group)
            .ToDictionary(id => id, id => new ComponentHistory([ObservedPeriod], [.. outagesByName[id.Name]]));
    }

    private static Outage ParseOutage(string text) =>
        new(ParsePeriod(text.TrimStart('p')), text.StartsWith('p') ? OutageKind.Planned : OutageKind.Fault);
}
