using Netfloor.Analysis.Review;

namespace Netfloor.Output;

internal static class SuspectOutput
{
    private const int TimesShown = 5;

    public static object Describe(SuspectedGroup suspect) =>
        new
        {
            suspect.Name,
            Components = suspect.Cause.Members.Select(id => $"{id}"),
            SharedOutages = suspect.Cause.SharedOutages.Select(period => new { period.Start, period.End }),
            suspect.Cause.ExpectedByChance,
            PValue = suspect.Cause.Chance,
            Pairs = suspect.Effects.Select(effect => new
            {
                effect.Pair.Name,
                LowerBound = effect.Before.LowerAvailability,
                LowerBoundIfDeclared = effect.After.LowerAvailability,
            }),
            suspect.Yaml,
        };

    public static void Print(Terminal terminal, IEnumerable<SuspectedGroup> suspects, NetworkModel model)
    {
        var isAllowedFor = model.Lessons?.Shared.Joint is not null;
        foreach (var (name, cause, effects, yaml) in suspects)
        {
            terminal.Line();
            terminal.Line($"Suspected risk group {name}: {Readable.Set(cause.Members)}");
            terminal.Line(
                $"They failed together {cause.SharedOutages.Count} times, where chance would give {Readable.Number(cause.ExpectedByChance)}. {(isAllowedFor ? "The bounds above allow for it" : "With shared_causes: declared, the bounds above take them as independent")}."
            );
            terminal.Line(
                $"Latest: {string.Join(", ", cause.SharedOutages.TakeLast(TimesShown).Select(period => $"{Readable.Minute(period.Start)} for {Readable.Duration(period.Seconds)}"))}"
            );
            terminal.Line();
            terminal.Table(
                ["Pair", "At least, now", "With the group", ""],
                effects.Select(effect =>
                    (string[])
                        [
                            effect.Pair.Name,
                            Readable.LowerBound(effect.Before.Max),
                            Readable.LowerBound(effect.After.Max),
                            effect.Pair.IsBelowTarget(effect.After) == true ? "UNDER TARGET" : "",
                        ]
                )
            );
            terminal.Line();
            terminal.Line("To declare it, put these entries in the network file, or under 'network' in the config:");
            Array.ForEach(yaml.TrimEnd().Split('\n'), line => terminal.Line("  " + line));
        }
    }
}
