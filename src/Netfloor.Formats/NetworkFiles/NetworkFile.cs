using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;

namespace Netfloor.Formats.NetworkFiles;

/// <summary>A network that is analysed on its own, with no service behind it.</summary>
internal static class NetworkFile
{
    private const int MostNamed = 20;

    /// <summary>Reads and checks the file, in any format. Errors stay in <paramref name="problems"/>, so that later checks can add theirs.</summary>
    public static NetworkSpec Read(string text, Problems problems, IReadOnlyList<string>? columns = null)
    {
        var (document, isForeign) = NetworkFormats.Read(text, problems, columns ?? []);
        Limits.Check(
            ((document as DocMap)?.Entries ?? []).Max(list => (list.Value as DocList)?.Items.Count) ?? 0,
            Limits.Components,
            "entries in one list",
            problems
        );
        var spec = NetworkSpecReader.ReadFile(document, problems) with { IsForeign = isForeign };
        if (spec.Links.Count + spec.Nodes.Count + problems.Count == 0)
        {
            problems.Add(
                1,
                "the file has no links",
                isForeign
                    ? "Check what was exported"
                    : "List them under 'links', as in '- {from: a, to: b, availability: 99.9%}'"
            );
        }

        Limits.Check(spec.NodeNames.Count(), Limits.Components, "nodes", problems);
        NetworkSpecChecks.CheckNames(spec, problems);
        NetworkSpecChecks.WarnOfNearNames(spec, problems);
        NetworkSpecChecks.CheckPairEnds(spec.Pairs, spec.NodeNames.ToHashSet(), "add it under 'nodes'", problems);
        spec =
            spec.Links.Any(link => link.IsRetired) && problems.Count == 0
                ? spec.WithAllNodes() with
                {
                    Links = RepeatedCables.Merge(spec.Links.Where(link => !link.IsRetired), problems),
                }
                : spec with
                {
                    Links = RepeatedCables.Merge(spec.Links, problems),
                };
        return problems.Count == 0 ? Patterns.Apply(spec, problems) : spec with { Patterns = [] };
    }

    /// <summary>Reports each link and risk group without a figure. A node without one never fails.</summary>
    public static NetworkSpec RequireFigures(NetworkSpec spec, Problems problems)
    {
        spec = spec.IsForeign && spec.RiskGroups.Count > 0 ? WithGroupFigures(spec, problems) : spec;
        var missing = spec
            .Components.Where(component => component.Kind != ComponentKind.Node && component.Unavailability is null)
            .ToList();
        var named = spec.IsForeign ? 1 : MostNamed;
        foreach (var (index, component) in missing.Take(named).Index())
        {
            var others =
                index == named - 1 && missing.Count > named ? $", nor have {missing.Count - named} more after it" : "";
            problems.Add(
                component.Line,
                $"{component.Id} has no figure{others}",
                "Give it 'availability', 'unavailability', or 'mtbf' with 'mttr', or pass "
                    + component switch
                    {
                        LinkSpec { Kilometres: not null } =>
                            "--cut-rate with --repair-time, --link-availability or --outages",
                        LinkSpec => "--link-availability or --outages",
                        _ => "--outages",
                    }
            );
        }

        return spec;
    }

    // Other formats have no place for a group's figure. Most of a cable's downtime is cuts, and a cut takes the whole duct.
    private static NetworkSpec WithGroupFigures(NetworkSpec spec, Problems problems)
    {
        var members = spec
            .Components.SelectMany(member => member.RiskGroups, (member, group) => (member, group))
            .ToLookup(entry => entry.group, entry => entry.member);
        problems.Warn(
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
