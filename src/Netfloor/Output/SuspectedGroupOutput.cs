using Netfloor.Web.Reports;

namespace Netfloor.Output;

/// <summary>
/// Prints suspected shared risk groups: components that have failed together more often than chance explains. Each
/// comes with its evidence, its effect on the pairs, and the YAML that would declare it.
/// </summary>
internal static class SuspectedGroupOutput
{
    private const int MaxOutagesShown = 5;

    public static void Print(Terminal terminal, IEnumerable<SuspectReport> groups)
    {
        foreach (var group in groups)
        {
            terminal.WriteLine();
            PrintEvidence(terminal, group);
            terminal.WriteLine();
            PrintEffectOnPairs(terminal, group);
            terminal.WriteLine();
            PrintDeclaration(terminal, group);
        }
    }

    private static void PrintEvidence(Terminal terminal, SuspectReport group)
    {
        terminal.WriteLine($"Suspected risk group {group.Name}: {string.Join(" + ", group.Components)}");
        var treatment = group.AllowedFor
            ? "The bounds above allow for it."
            : "With shared_causes: declared, the bounds above take them as independent.";
        terminal.WriteLine(
            $"They failed together {group.SharedOutages.Count} times, "
                + $"where chance would give {DisplayFormat.Number(group.ExpectedByChance)}. {treatment}"
        );
        var latest = group
            .SharedOutages.TakeLast(MaxOutagesShown)
            .Select(outage => FormatOutage(outage.Start, outage.End));
        terminal.WriteLine($"Latest: {string.Join(", ", latest)}");
    }

    private static string FormatOutage(DateTimeOffset start, DateTimeOffset end) =>
        $"{DisplayFormat.TimeToTheMinute(start)} for {DisplayFormat.Duration((end - start).TotalSeconds)}";

    private static void PrintEffectOnPairs(Terminal terminal, SuspectReport group)
    {
        var rows = group.Pairs.Select(pair =>
            new[]
            {
                pair.Name,
                DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                DisplayFormat.LowerBoundFromAvailability(pair.LowerBoundIfDeclared),
                pair.BelowTargetIfDeclared == true ? "UNDER TARGET" : "",
            }
        );
        terminal.WriteTable(["Pair", "At least, now", "With the group", ""], rows);
    }

    private static void PrintDeclaration(Terminal terminal, SuspectReport group)
    {
        terminal.WriteLine("To declare it, put these entries in the network file, or under 'network' in the config:");
        foreach (var line in group.Yaml.TrimEnd().Split('\n'))
        {
            terminal.WriteLine("  " + line);
        }
    }
}
