using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Checks what one entry alone cannot show: names that are used twice, or that lead nowhere.</summary>
internal static class NetworkSpecChecks
{
    // Looking for near names costs a pass over all names, which a file with thousands of errors would repeat.
    private const int MostSuggestions = 50;

    public static void CheckNames(NetworkSpec spec, ProblemCollector problems)
    {
        CheckUnique(spec.Components, component => component.Id.ToString(), component => component.Line, problems);
        CheckUnique(spec.Pairs, pair => $"pair '{pair.Pair.Name}'", pair => pair.Line, problems);
        var groups = spec.RiskGroups.Select(group => group.Name).ToHashSet();
        foreach (var component in spec.Components.Concat(spec.Patterns))
        {
            foreach (var group in component.RiskGroups.Where(group => !groups.Contains(group)))
            {
                problems.AddError(
                    component.Line,
                    $"{component.Id} names the unknown risk group '{group}'",
                    Suggest(group, groups, "add it under 'risk_groups'", problems)
                );
            }
        }
    }

    /// <summary>Our own format takes a name as it is written, so names that are nearly the same only get a warning.</summary>
    public static void WarnOfSimilarNames(NetworkSpec spec, ProblemCollector problems)
    {
        var ends = spec.Links.SelectMany(
            link => new[] { link.From, link.To }.OfType<string>(),
            (link, end) => (end, link.Line)
        );
        SimilarNames.Warn(
            SimilarNames.FindVariants(spec.Nodes.Select(node => (node.Name, node.Line)).Concat(ends)),
            "count as two nodes",
            "If they are one, spell them alike",
            problems
        );
        SimilarNames.Warn(
            SimilarNames.FindVariants(spec.RiskGroups.Select(group => (group.Name, group.Line))),
            "count as two risk groups",
            "If they are one, spell them alike",
            problems
        );
    }

    public static void CheckPairEnds(
        IEnumerable<PairSpec> pairs,
        IReadOnlySet<string> nodes,
        string howToAdd,
        ProblemCollector problems
    )
    {
        foreach (var (pair, amongAll, line) in pairs)
        {
            foreach (var end in pair.Ends.Where(end => !nodes.Contains(end)))
            {
                problems.AddError(
                    line,
                    $"pair '{pair.Name}' names the unknown node '{end}'",
                    Suggest(end, nodes, howToAdd, problems)
                );
            }

            if (amongAll && nodes.Count < 2)
            {
                problems.AddError(
                    line,
                    $"pair '{pair.Name}' is among all nodes, and there are fewer than two",
                    "Add nodes, or remove the pair"
                );
            }
        }
    }

    public static void CheckUnique<T>(
        IEnumerable<T> entries,
        Func<T, string> label,
        Func<T, int> line,
        ProblemCollector problems
    )
    {
        var firstLines = new Dictionary<string, int>();
        foreach (var entry in entries.Where(entry => !firstLines.TryAdd(label(entry), line(entry))))
        {
            problems.AddError(
                line(entry),
                $"{label(entry)} is given twice, first on line {firstLines[label(entry)]}",
                "Rename or remove one of them"
            );
        }
    }

    private static string Suggest(
        string given,
        IEnumerable<string> known,
        string otherwise,
        ProblemCollector problems
    ) => Spelling.Suggest(given, problems.ErrorCount < MostSuggestions ? known : [], otherwise);
}
