using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>Reads and validates a network for offline analysis, from a file in any supported format.</summary>
internal static class NetworkFile
{
    private const int MaxMissingFigureErrors = 20;

    /// <summary>
    /// Parses and checks the text, merges duplicate cables and applies the patterns. Errors that allow reading to go on
    /// are left in <paramref name="problems"/> and not thrown, so that later checks can add theirs.
    /// </summary>
    public static NetworkSpec Read(string text, ProblemCollector problems, IReadOnlyList<string>? columns = null)
    {
        var (document, isThirdPartyFormat) = NetworkFormats.Read(text, problems, columns ?? []);
        CheckListLengths(document, problems);
        var spec = NetworkSpecReader.ReadFile(document, problems) with { IsThirdPartyFormat = isThirdPartyFormat };
        Validate(spec, problems);

        if (problems.ErrorCount == 0 && spec.Links.Any(link => link.IsRetired))
        {
            // The nodes are listed first, so that one whose links are all retired is kept.
            spec = spec.WithAllNodes() with { Links = [.. spec.Links.Where(link => !link.IsRetired)] };
        }

        spec = spec with { Links = DuplicateCableMerger.Merge(spec.Links, problems) };
        return problems.ErrorCount == 0 ? PatternExpander.Apply(spec, problems) : spec with { Patterns = [] };
    }

    /// <summary>
    /// Reports each link and risk group that has no availability. A node or a routing condition without one is
    /// taken never to fail. In a third-party format, a risk group first takes the availability of its worst member.
    /// </summary>
    public static NetworkSpec RequireFigures(NetworkSpec spec, ProblemCollector problems)
    {
        if (spec.IsThirdPartyFormat && spec.RiskGroups.Count > 0)
        {
            spec = DeriveGroupFigures(spec, problems);
        }

        var incomplete = spec
            .Components.Where(component => component.Kind != ComponentKind.Node && component.Unavailability is null)
            .Where(component => !RoutingConditions.IsCondition(component.Id))
            .ToList();
        var maxErrors = spec.IsThirdPartyFormat ? 1 : MaxMissingFigureErrors;
        var unreportedCount = incomplete.Count - maxErrors;
        foreach (var (index, component) in incomplete.Take(maxErrors).Index())
        {
            var isLastError = index == maxErrors - 1;
            var remainder = isLastError && unreportedCount > 0 ? $", nor have {unreportedCount} more after it" : "";
            problems.AddError(
                component.Line,
                $"{component.Id} has no figure{remainder}",
                "Give it 'availability', 'unavailability', or 'mtbf' with 'mttr', or pass "
                    + ListOptionsThatSupplyFigure(component)
            );
        }

        return spec;
    }

    private static void CheckListLengths(DocValue document, ProblemCollector problems)
    {
        foreach (var entry in (document as DocMap)?.Entries ?? [])
        {
            if (entry.Value is DocList list)
            {
                InputLimits.Check(list.Items.Count, InputLimits.MaxComponents, "entries in one list", problems);
            }
        }
    }

    private static void Validate(NetworkSpec spec, ProblemCollector problems)
    {
        if (spec.Links.Count == 0 && spec.Nodes.Count == 0 && problems.ErrorCount == 0)
        {
            var fix = spec.IsThirdPartyFormat
                ? "Check what was exported"
                : "List them under 'links', as in '- {from: a, to: b, availability: 99.9%}'";
            problems.AddError(line: 1, "the file has no links", fix);
        }

        var nodeNames = spec.NodeNames.ToHashSet();
        InputLimits.Check(nodeNames.Count, InputLimits.MaxComponents, "nodes", problems);
        NetworkSpecChecks.CheckNames(spec, problems);
        NetworkSpecChecks.WarnOfSimilarNames(spec, problems);
        NetworkSpecChecks.WarnOfUnusedRoutingFacts(spec, problems);
        NetworkSpecChecks.CheckPairEnds(spec.Pairs, nodeNames, "add it under 'nodes'", problems);
    }

    private static string ListOptionsThatSupplyFigure(ComponentSpec component) =>
        component switch
        {
            LinkSpec { LengthKm: not null } => "--cut-rate with --repair-time, --link-availability or --outages",
            LinkSpec => "--link-availability or --outages",
            _ => "--outages",
        };

    /// <summary>
    /// Gives each risk group the availability of its worst member, since other formats have no place for it. Most of a
    /// cable's downtime comes from cuts, and a cut takes down the whole duct.
    /// </summary>
    private static NetworkSpec DeriveGroupFigures(NetworkSpec spec, ProblemCollector problems)
    {
        problems.AddWarning(
            line: 0,
            "this format gives risk groups no figures, so each is taken to be down as much as its worst member",
            "To state them, write a network file with 'netfloor convert'"
        );
        var membersByGroup = spec
            .Components.SelectMany(member => member.RiskGroups.Select(group => (Group: group, Member: member)))
            .ToLookup(membership => membership.Group, membership => membership.Member);
        return spec with { RiskGroups = [.. spec.RiskGroups.Select(CopyFromWorstMember)] };

        GroupSpec CopyFromWorstMember(GroupSpec group)
        {
            var worst = membersByGroup[group.Name].MaxBy(member => member.Unavailability);
            return worst is null
                ? group
                : group with
                {
                    Unavailability = worst.Unavailability,
                    RepairTime = worst.RepairTime,
                };
        }
    }
}
