using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A network that is analysed on its own, with no service behind it.</summary>
internal static class NetworkFile
{
    private const int MostNamed = 20;

    /// <summary>Reads and checks the file, in any format. Errors stay in <paramref name="problems"/>, so that later checks can add theirs.</summary>
    public static NetworkSpec Read(string text, ProblemCollector problems, IReadOnlyList<string>? columns = null)
    {
        var (document, isForeign) = NetworkFormats.Read(text, problems, columns ?? []);
        InputLimits.Check(
            ((document as DocMap)?.Entries ?? []).Max(list => (list.Value as DocList)?.Items.Count) ?? 0,
            InputLimits.MaxComponents,
            "entries in one list",
            problems
        );
        var spec = NetworkSpecReader.ReadFile(document, problems) with { IsThirdPartyFormat = isForeign };
        if (spec.Links.Count + spec.Nodes.Count + problems.ErrorCount == 0)
        {
            problems.AddError(
                1,
                "the file has no links",
                isForeign
                    ? "Check what was exported"
                    : "List them under 'links', as in '- {from: a, to: b, availability: 99.9%}'"
            );
        }

        InputLimits.Check(spec.NodeNames.Count(), InputLimits.MaxComponents, "nodes", problems);
        NetworkSpecChecks.CheckNames(spec, problems);
        NetworkSpecChecks.WarnOfSimilarNames(spec, problems);
        NetworkSpecChecks.CheckPairEnds(spec.Pairs, spec.NodeNames.ToHashSet(), "add it under 'nodes'", problems);
        spec =
            spec.Links.Any(link => link.IsRetired) && problems.ErrorCount == 0
                ? spec.WithAllNodes() with
                {
                    Links = DuplicateCableMerger.Merge(spec.Links.Where(link => !link.IsRetired), problems),
                }
                : spec with
                {
                    Links = DuplicateCableMerger.Merge(spec.Links, problems),
                };
        return problems.ErrorCount == 0 ? PatternExpander.Apply(spec, problems) : spec with { Patterns = [] };
    }

    /// <summary>Reports each link and risk group without a figure. A node without one never fails.</summary>
    public static NetworkSpec RequireFigures(NetworkSpec spec, ProblemCollector problems)
    {
        spec = spec.IsThirdPartyFormat && spec.RiskGroups.Count > 0 ? WithGroupFigures(spec, problems) : spec;
        var missing = spec
            .Components.Where(component => component.Kind != ComponentKind.Node && component.Unavailability is null)
            .ToList();
        var named = spec.IsThirdPartyFormat ? 1 : MostNamed;
        foreach (var (index, component) in missing.Take(named).Index())
        {
            var others =
                index == named - 1 && missing.Count > named ? $", nor have {missing.Count - named} more after it" : "";
            problems.AddError(
                component.Line,
                $"{component.Id} has no figure{others}",
                "Give it 'availability', 'unavailability', or 'mtbf' with 'mttr', or pass "
                    + component switch
                    {
                        LinkSpec { LengthKm: not null } =>
                            "--cut-rate with --repair-time, --link-availability or --outages",
                        LinkSpec => "--link-availability or --outages",
                        _ => "--outages",
                    }
            );
        }

        return spec;
    }

    // Other formats have no place for a group's figure. Most of a cable's downtime is cuts, and a cut takes the whole duct.
    private static NetworkSpec WithGroupFigures(NetworkSpec spec, ProblemCollector problems)
    {
        var members = spec
            .Components.SelectMany(member => member.RiskGroups, (member, group) => (member, group))
            .ToLookup(entry => entry.group, entry => entry.member);
        problems.AddWarning(
            0,
            "this format gives risk groups no figures, so each is taken to be down as much as its worst member",
            "To state them, write a network file with 'netfloor convert'"
        );
        return spec with
        {
            RiskGroups =
            [
                .. spec.RiskGroups.Select(group =>
                    members[group.Name].MaxBy(member => member.Unavailability) is { } worst
                        ? group with
                        {
                            Unavailability = worst.Unavailability,
                            RepairTime = worst.RepairTime,
                        }
                        : group
                ),
            ],
        };
    }
}
