using Netfloor.Web.Reports;

namespace Netfloor.Output;

internal static class SuspectedGroupOutput
{
    private const int TimesShown = 5;

    public static void Print(Terminal terminal, IEnumerable<SuspectReport> suspects)
    {
        foreach (var suspect in suspects)
        {
            var times = suspect
                .SharedOutages.TakeLast(TimesShown)
                .Select(time =>
                    $"{DisplayFormat.TimeToTheMinute(time.Start)} for {DisplayFormat.Duration((time.End - time.Start).TotalSeconds)}"
                );
            terminal.WriteLine();
            terminal.WriteLine($"Suspected risk group {suspect.Name}: {string.Join(" + ", suspect.Components)}");
            terminal.WriteLine(
                $"They failed together {suspect.SharedOutages.Count} times, where chance would give {DisplayFormat.Number(suspect.ExpectedByChance)}. "
                    + (
                        suspect.AllowedFor
                            ? "The bounds above allow for it."
                            : "With shared_causes: declared, the bounds above take them as independent."
                    )
            );
            terminal.WriteLine($"Latest: {string.Join(", ", times)}");
            terminal.WriteLine();
            terminal.WriteTable(
                ["Pair", "At least, now", "With the group", ""],
                suspect.Pairs.Select(pair =>
                    (string[])
                        [
                            pair.Name,
                            DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                            DisplayFormat.LowerBoundFromAvailability(pair.LowerBoundIfDeclared),
                            pair.BelowTargetIfDeclared == true ? "UNDER TARGET" : "",
                        ]
                )
            );
            terminal.WriteLine();
            terminal.WriteLine(
                "To declare it, put these entries in the network file, or under 'network' in the config:"
            );
            Array.ForEach(suspect.Yaml.TrimEnd().Split('\n'), line => terminal.WriteLine("  " + line));
        }
    }
}
