using System.IO.Enumeration;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>
/// Applies a network's wildcard patterns once its components are known. A <c>match</c> entry supplies fields to each
/// component that it matches, and a <c>from_each</c> pair becomes one pair for each matching node.
/// </summary>
internal static class PatternExpander
{
    /// <summary>
    /// Returns the network with its patterns applied. For each field, a named entry takes precedence over a pattern,
    /// and a later pattern over an earlier one. Risk groups accumulate.
    /// </summary>
    /// <param name="spec">The network, in which every link must have its ends.</param>
    /// <param name="problems">Receives a warning for each pattern that matches nothing.</param>
    public static NetworkSpec Apply(NetworkSpec spec, ProblemCollector problems)
    {
        var expanded = spec.Patterns.Count == 0 ? spec : ApplyComponentPatterns(spec, problems);
        var pairs = spec.Pairs.SelectMany(pair => ExpandPair(pair, spec, problems)).DistinctBy(pair => pair.Pair.Name);
        return expanded with { Patterns = [], Pairs = [.. pairs] };
    }

    private static NetworkSpec ApplyComponentPatterns(NetworkSpec spec, ProblemCollector problems)
    {
        // A pattern fills only fields that are still empty, so the last pattern is applied first.
        var patternsByKind = spec.Patterns.Reverse().ToLookup(pattern => pattern.Kind);
        var usedPatterns = new HashSet<ComponentSpec>(ReferenceEqualityComparer.Instance);
        var target = patternsByKind.Contains(ComponentKind.Node) ? spec.WithAllNodes() : spec;
        var result = target.MapComponents(ApplyMatchingPatterns);
        foreach (var pattern in spec.Patterns.Where(pattern => !usedPatterns.Contains(pattern)))
        {
            WarnOfUnusedPattern(pattern, problems);
        }

        return result;

        ComponentSpec ApplyMatchingPatterns(ComponentSpec component)
        {
            if (!patternsByKind.Contains(component.Kind) || RoutingConditions.IsCondition(component.Id))
            {
                return component;
            }

            var names = GetMatchableNames(component);
            foreach (var pattern in patternsByKind[component.Kind])
            {
                if (names.Exists(name => Matches(pattern.Name, name)))
                {
                    usedPatterns.Add(pattern);
                    component = FillMissingFields(component, pattern);
                }
            }

            return component;
        }
    }

    private static void WarnOfUnusedPattern(ComponentSpec pattern, ProblemCollector problems)
    {
        var kind = pattern.Kind.ToString().ToLowerInvariant();
        var fix =
            pattern.Kind == ComponentKind.Link
                ? "It is held against DEVICE:PORT of either end, as in 'core-*:*'"
                : "Correct it, or remove it";
        problems.AddWarning(pattern.Line, $"the pattern {Spelling.Quote(pattern.Name)} matches no {kind}", fix);
    }

    private static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name);

    /// <summary>
    /// Returns the names that a pattern is compared with. For a link these are DEVICE:PORT of each end, or, if the link
    /// is not named after its ports, its name and DEVICE: of each end.
    /// </summary>
    private static List<string> GetMatchableNames(ComponentSpec component)
    {
        if (component is not LinkSpec link)
        {
            return [component.Name];
        }

        var ends = link.Name.Split("--");
        var isNamedAfterPorts = ends.Length == 2 && Array.Exists(ends, end => end.Contains(':'));
        return isNamedAfterPorts ? [.. ends] : [link.Name, $"{link.From}:", $"{link.To}:"];
    }

    private static ComponentSpec FillMissingFields(ComponentSpec component, ComponentSpec pattern)
    {
        var filled = component with
        {
            Line = component.Line == 0 ? pattern.Line : component.Line,
            Unavailability = component.Unavailability ?? GetUnavailabilityFromPattern(component, pattern),
            RepairTime = component.RepairTime ?? pattern.RepairTime,
            RiskGroups = [.. component.RiskGroups.Union(pattern.RiskGroups)],
        };
        return (filled, pattern) switch
        {
            (NodeSpec node, NodeSpec nodePattern) => node with
            {
                Significance = node.Significance ?? nodePattern.Significance,
                Transit = node.Transit ?? nodePattern.Transit,
                Asn = node.Asn ?? nodePattern.Asn,
                Areas = node.Areas.Count > 0 ? node.Areas : nodePattern.Areas,
            },
            (LinkSpec link, LinkSpec linkPattern) => link with
            {
                Class = link.Class ?? linkPattern.Class,
                LengthKm = link.LengthKm ?? linkPattern.LengthKm,
                Cost = link.Cost ?? linkPattern.Cost,
                Areas = link.Areas.Count > 0 ? link.Areas : linkPattern.Areas,
            },
            _ => filled,
        };
    }

    // A component that may have been renamed never gets a better availability than was stated under its earlier name.
    private static double? GetUnavailabilityFromPattern(ComponentSpec component, ComponentSpec pattern)
    {
        if (pattern.Unavailability is null)
        {
            return null;
        }

        var earlierValues = component.PossiblePredecessors.Select(predecessor => predecessor.Unavailability);
        return earlierValues.Append(pattern.Unavailability).Max();
    }

    private static List<PairSpec> ExpandPair(PairSpec entry, NetworkSpec spec, ProblemCollector problems)
    {
        if (entry.FromEach.Count == 0)
        {
            return [entry];
        }

        var nodes = spec.NodeNames.Except(entry.Pair.To).ToList();
        foreach (var pattern in entry.FromEach)
        {
            if (!nodes.Exists(node => Matches(pattern, node)))
            {
                problems.AddWarning(
                    entry.Line,
                    $"the pattern {Spelling.Quote(pattern)} of pair '{entry.Pair.Name}' matches no node",
                    "Correct it, or remove it"
                );
            }
        }

        // A pair that the user has listed takes precedence over a generated pair of the same name.
        var listedNames = spec.Pairs.Select(pair => pair.Pair.Name).ToHashSet();
        var generatedPairs = new List<PairSpec>();
        foreach (var node in nodes.Where(node => entry.FromEach.Any(pattern => Matches(pattern, node))))
        {
            var name = $"{entry.Pair.Name}/{node}";
            if (!listedNames.Contains(name))
            {
                var pair = entry.Pair with { Name = name, From = [node] };
                generatedPairs.Add(entry with { Pair = pair, FromEach = [] });
            }
        }

        return generatedPairs;
    }
}
