using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Checks a network across its entries, for names that are declared twice and for references to unknown names.
/// </summary>
internal static class NetworkSpecChecks
{
    // A suggestion costs a pass over all names, which is too slow to repeat for thousands of errors.
    private const int MaxSuggestions = 50;

    /// <summary>Reports duplicate components and pairs, and references to unknown risk groups.</summary>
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
                    SuggestFix(group, groups, "add it under 'risk_groups'", problems)
                );
            }
        }
    }

    /// <summary>
    /// Warns of node or group names that are nearly the same. They are not merged, because netfloor's own format takes
    /// each name as it is written.
    /// </summary>
    public static void WarnOfSimilarNames(NetworkSpec spec, ProblemCollector problems)
    {
        const string Fix = "If they are one, spell them alike";
        var listedNodes = spec.Nodes.Select(node => new NameOccurrence(node.Name, node.Line));
        var linkEnds =
            from link in spec.Links
            from node in new[] { link.From, link.To }.OfType<string>()
            select new NameOccurrence(node, link.Line);
        SimilarNames.Warn(SimilarNames.FindVariants(listedNodes.Concat(linkEnds)), "count as two nodes", Fix, problems);

        var groups = spec.RiskGroups.Select(group => new NameOccurrence(group.Name, group.Line));
        SimilarNames.Warn(SimilarNames.FindVariants(groups), "count as two risk groups", Fix, problems);
    }

    /// <summary>Warns of each entry of the <c>routing</c> list that names an unknown node or link.</summary>
    public static void WarnOfUnusedRoutingFacts(NetworkSpec spec, ProblemCollector problems)
    {
        if (spec.RoutingLines.Count == 0)
        {
            return;
        }

        var known = spec.WithAllNodes().Components.Select(component => component.Id).ToHashSet();
        foreach (var (fact, line) in spec.RoutingLines.Where(entry => spec.Routing.Contains(entry.Key)))
        {
            foreach (var unknown in fact.GetNamedComponents().Where(id => !known.Contains(id)).Take(1))
            {
                var names = known.Where(id => id.Kind == unknown.Kind).Select(id => id.Name);
                var candidates = problems.Warnings.Count < MaxSuggestions ? names : [];
                problems.AddWarning(
                    line,
                    $"the routing fact '{fact.ToWords()[0]}' is not used, since the network has no {unknown}",
                    Spelling.Suggest(unknown.Name, candidates, "remove the fact")
                );
            }
        }
    }

    /// <summary>
    /// Reports pairs that name unknown nodes. The advice in <paramref name="howToAdd"/> tells the user how to declare a
    /// node.
    /// </summary>
    public static void CheckPairEnds(
        IEnumerable<PairSpec> pairs,
        IReadOnlySet<string> nodes,
        string howToAdd,
        ProblemCollector problems
    )
    {
        foreach (var (pair, isAmongAll, line) in pairs)
        {
            foreach (var end in pair.Ends.Where(end => !nodes.Contains(end)))
            {
                problems.AddError(
                    line,
                    $"pair '{pair.Name}' names the unknown node '{end}'",
                    SuggestFix(end, nodes, howToAdd, problems)
                );
            }

            if (isAmongAll && nodes.Count < 2)
            {
                problems.AddError(
                    line,
                    $"pair '{pair.Name}' is among all nodes, and there are fewer than two",
                    "Add nodes, or remove the pair"
                );
            }
        }
    }

    /// <summary>Reports each entry whose label an earlier entry already has.</summary>
    public static void CheckUnique<T>(
        IEnumerable<T> entries,
        Func<T, string> getLabel,
        Func<T, int> getLine,
        ProblemCollector problems
    )
    {
        var firstLineByLabel = new Dictionary<string, int>();
        foreach (var entry in entries)
        {
            var label = getLabel(entry);
            var line = getLine(entry);
            if (!firstLineByLabel.TryAdd(label, line))
            {
                problems.AddError(
                    line,
                    $"{label} is given twice, first on line {firstLineByLabel[label]}",
                    "Rename or remove one of them"
                );
            }
        }
    }

    private static string SuggestFix(
        string given,
        IEnumerable<string> known,
        string otherwise,
        ProblemCollector problems
    )
    {
        var candidates = problems.ErrorCount < MaxSuggestions ? known : [];
        return Spelling.Suggest(given, candidates, otherwise);
    }
}
