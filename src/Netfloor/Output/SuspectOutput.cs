using Netfloor.Web.Reports;

namespace Netfloor.Output;

internal static class SuspectOutput
{
    private const int TimesShown = 5;

    public static void Print(Terminal terminal, IEnumerable<SuspectReport> suspects)
    {
        foreach (var suspect in suspects)
        {
            var times = suspect
                .SharedOutages.TakeLast(TimesShown)
                .Select(time =>
                    $"{Readable.Minute(time.Start)} for {Readable.Duration((time.End - time.Start).TotalSeconds)}"
                );
            terminal.Line();
            terminal.Line($"Suspected risk group {suspect.Name}: {string.Join(" + ", suspect.Components)}");
            terminal.Line(
                $"They failed together {suspect.SharedOutages.Count} times, where chance would give {Readable.Number(suspect.ExpectedByChance)}. "
                    + (
                        suspect.AllowedFor
                            ? "The bounds above allow for it."
                            : "With shared_causes: declared, the bounds above take them as independent."
                    )
            );
            terminal.Line($"Latest: {string.Join(", ", times)}");
            terminal.Line();
            terminal.Table(
                ["Pair", "At least, now", "With the group", ""],
                suspect.Pairs.Select(pair =>
                    (string[])
                        [
                            pair.Name,
                            Readable.AtLeast(pair.LowerBound),
                            Readable.AtLeast(pair.LowerBoundIfDeclared),
                            pair.BelowTargetIfDeclared == true ? "UNDER TARGET" : "",
                        ]
                )
            );
            terminal.Line();
            terminal.Line("To declare it, put these entries in the network file, or under 'network' in the config:");
            Array.ForEach(suspect.Yaml.TrimEnd().Split('\n'), line => terminal.Line("  " + line));
        }
    }
}
