using System.IO.Enumeration;
using Netfloor.Formats.Input;

namespace Netfloor.Formats.Networks;

/// <summary>Applies <c>match</c> and <c>from_each</c>, once the network's components are known.</summary>
internal static class PatternExpander
{
    /// <summary>Field by field, a named entry wins over a pattern, and a later pattern over an earlier one. Risk groups add up.</summary>
    /// <param name="spec">Every link has its ends.</param>
    /// <param name="unapplied">Gets a warning for each pattern that matches nothing.</param>
    public static NetworkSpec Apply(NetworkSpec spec, ProblemCollector unapplied)
    {
        var (patterns, used) = (
            spec.Patterns.Reverse().ToLookup(pattern => pattern.Kind),
            new HashSet<ComponentSpec>(ReferenceEqualityComparer.Instance)
        );
        var applied =
            patterns.Count == 0
                ? spec
                : (patterns.Contains(ComponentKind.Node) ? spec.WithAllNodes() : spec).MapComponents(component =>
                {
                    var names = patterns.Contains(component.Kind) ? NamesOf(component) : [];
                    var matching = patterns[component.Kind]
                        .Where(pattern => names.Exists(name => Matches(pattern.Name, name)))
                        .ToList();
                    used.UnionWith(matching);
                    return matching.Aggregate(component, Fill);
                });
        foreach (var idle in spec.Patterns.Where(pattern => !used.Contains(pattern)))
        {
            var (what, fix) =
                idle.Kind == ComponentKind.Link
                    ? ("link", "It is held against DEVICE:PORT of either end, as in 'core-*:*'")
                    : ($"{idle.Kind}".ToLowerInvariant(), "Correct it, or remove it");
            unapplied.AddWarning(idle.Line, $"the pattern {Spelling.Quote(idle.Name)} matches no {what}", fix);
        }

        return applied with
        {
            Patterns = [],
            Pairs =
            [
                .. spec.Pairs.SelectMany(pair => Expand(pair, spec, unapplied)).DistinctBy(pair => pair.Pair.Name),
            ],
        };
    }

    private static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name);

    // A link that is not named after its ports still has its two devices.
    private static List<string> NamesOf(ComponentSpec component) =>
        component is not LinkSpec link ? [component.Name]
        : link.Name.Split("--") is [_, _] ends && Array.Exists(ends, end => end.Contains(':')) ? [.. ends]
        : [link.Name, $"{link.From}:", $"{link.To}:"];

    private static ComponentSpec Fill(ComponentSpec own, ComponentSpec pattern)
    {
        // What it may be under another name is never given a better figure than was stated for that.
        var figure = pattern.Unavailability is null
            ? null
            : own.PossiblePredecessors.Select(other => other.Unavailability).Append(pattern.Unavailability).Max();
        var filled = own with
        {
            Line = own.Line == 0 ? pattern.Line : own.Line,
            Unavailability = own.Unavailability ?? figure,
            RepairTime = own.RepairTime ?? pattern.RepairTime,
            RiskGroups = [.. own.RiskGroups.Union(pattern.RiskGroups)],
        };
        return (filled, pattern) switch
        {
            (NodeSpec node, NodeSpec other) => node with
            {
                Significance = node.Significance ?? other.Significance,
                Transit = node.Transit ?? other.Transit,
            },
            (LinkSpec link, LinkSpec other) => link with
            {
                Class = link.Class ?? other.Class,
                LengthKm = link.LengthKm ?? other.LengthKm,
                Cost = link.Cost ?? other.Cost,
            },
            _ => filled,
        };
    }

    private static IEnumerable<PairSpec> Expand(PairSpec entry, NetworkSpec spec, ProblemCollector unapplied)
    {
        if (entry.FromEach.Count == 0)
        {
            return [entry];
        }

        var nodes = spec.NodeNames.Except(entry.Pair.To).ToList();
        foreach (var idle in entry.FromEach.Where(pattern => !nodes.Exists(node => Matches(pattern, node))))
        {
            unapplied.AddWarning(
                entry.Line,
                $"the pattern {Spelling.Quote(idle)} of pair '{entry.Pair.Name}' matches no node",
                "Correct it, or remove it"
            );
        }

        // A pair that is listed under such a name wins.
        var listed = spec.Pairs.Select(pair => pair.Pair.Name).ToHashSet();
        return from node in nodes
            where entry.FromEach.Any(pattern => Matches(pattern, node)) && !listed.Contains($"{entry.Pair.Name}/{node}")
            select entry with
            {
                Pair = entry.Pair with { Name = $"{entry.Pair.Name}/{node}", From = [node] },
                FromEach = [],
            };
    }
}
