using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Modelling;

/// <summary>Applies the config's link entries to the discovered links. One that means such a link never becomes a second beside it.</summary>
/// <param name="cabling">What was discovered.</param>
/// <param name="askFor">For how long to ask whether a new link is an old one, if the config says nothing of either.</param>
/// <param name="problems">Gets warnings.</param>
/// <param name="unapplied">Gets those about entries that apply to nothing, or to nothing for certain.</param>
internal sealed partial class LinkEntryMatcher(
    DiscoveredNetwork cabling,
    TimeSpan askFor,
    ProblemCollector problems,
    ProblemCollector unapplied
)
{
    private readonly CableIndex _index = new(cabling.Cables.Select(cable => cable.Name));
    private readonly ILookup<string, (string Link, Predecessor Was)> _heirs = cabling
        .Cables.SelectMany(
            cable => cabling.Lineage.GetPredecessors(ComponentId.Link(cable.Name)),
            (cable, was) => (cable.Name, was)
        )
        .ToLookup(heir => heir.was.Id.Name);

    private readonly ILookup<string, string> _devices = cabling.Devices.ToLookup(CableNames.GetDeviceKey);

    private enum Fit
    {
        Named,
        NamedAsBefore,
        Unsure,
    }

    /// <summary>The discovered links in ordinal order, and then those that the config adds.</summary>
    public List<LinkSpec> Apply(IReadOnlyList<LinkSpec> entries)
    {
        var formerNames = new CableIndex(_heirs.Select(heirs => heirs.Key));
        var (uses, added) = (new List<Use>(), new List<LinkSpec>());
        foreach (var entry in entries.Where(entry => !entry.IsRetired))
        {
            var found = UsesOf(entry, formerNames);
            uses.AddRange(found);
            if (found.Count == 0 && WhyNotAdded(entry) is var (what, fix))
            {
                unapplied.AddWarning(entry.Line, what, fix);
            }
            else if (found.Count == 0)
            {
                added.Add(entry);
            }
        }

        var retired = entries.Where(entry => entry.IsRetired).Select(entry => entry.Name).ToList();
        var (ended, dismissed) = (
            retired.SelectMany(_index.Find).ToHashSet(),
            retired.SelectMany(formerNames.Find).ToHashSet()
        );
        var byLink = uses.ToLookup(use => use.Link);
        return
        [
            .. cabling
                .Cables.Where(cable => !ended.Contains(cable.Name))
                .OrderBy(cable => cable.Name, StringComparer.Ordinal)
                .Select(cable => Describe(cable, [.. byLink[cable.Name]], dismissed)),
            .. DuplicateCableMerger.Merge(added, problems),
        ];
    }

    private List<Use> UsesOf(LinkSpec entry, CableIndex formerNames)
    {
        var named = _index.Find(entry.Name);
        List<Use> uses = [.. named.Select(link => new Use(link, entry, Fit.Named))];
        foreach (
            var (link, was) in formerNames
                .Find(entry.Name)
                .SelectMany(name => _heirs[name])
                .Where(heir => !named.Contains(heir.Link))
                .DistinctBy(heir => heir.Link)
        )
        {
            uses.Add(new Use(link, entry, was.IsCertain ? Fit.NamedAsBefore : Fit.Unsure));
        }

        // An entry with no name, between two devices that have a link, more likely describes that link than a second one.
        var alike =
            uses.Count > 0 ? []
            : entry.IsUnnamed
                ? cabling
                    .Cables.Where(cable =>
                        cable.From.Device == entry.From
                            ? cable.To.Device == entry.To
                            : cable.From.Device == entry.To && cable.To.Device == entry.From
                    )
                    .Select(cable => cable.Name)
            : _index.FindConflicting(entry.Name);
        uses.AddRange(alike.Select(link => new Use(link, entry, Fit.Unsure)));
        foreach (var use in uses.Where(use => use.Fit == Fit.NamedAsBefore))
        {
            problems.AddWarning(
                entry.Line,
                $"the circuit '{entry.Name}' is now '{use.Link}', and keeps its entry and its history",
                "Write the new name"
            );
        }

        if (named.Count == 0 && uses.FindAll(use => use.Fit == Fit.Unsure) is [var first, ..] unsure)
        {
            unapplied.AddWarning(
                entry.Line,
                $"is '{entry.Name}' the discovered link '{first.Link}'{(unsure.Count > 1 ? " or one beside it" : "")}? Until that is settled, that link has its risk groups and no better figure",
                entry.IsUnnamed
                    ? "If it is, give the entry that name. If it is another line, give it a name of its own"
                    : "If it is, write that name. If not, add 'retired: true'"
            );
        }

        return uses;
    }

    // Nothing polls an added link, so one that stands for a cable between polled ports could never be seen to fail.
    private (string What, string Fix)? WhyNotAdded(LinkSpec entry)
    {
        var ends = CableNames.ParseEnds(entry.Name);
        bool IsPolled(string? device) =>
            device is not null
            && _devices[CableNames.GetDeviceKey(device)].Any(known => CableNames.IsSameDevice(known, device));
        if (entry.From is null || cabling.RetiredLinks.Contains(entry.Name))
        {
            return (
                $"no discovered link is named '{entry.Name}', so its figures and risk groups are not used",
                Spelling.Suggest(entry.Name, cabling.Cables.Select(cable => cable.Name), "remove it")
            );
        }

        return
            ends.Length == 2
            && ((IsPolled(entry.From) && IsPolled(entry.To)) || cabling.HasUnnamedDevices || ends.Any(_index.HasPort))
            ? (
                $"'{entry.Name}' is named as a discovered link is, but has not been discovered, so it is left out until it is",
                "If LLDP cannot see this line, give it a name of another form"
            )
            : null;
    }

    private LinkSpec Describe(Cable cable, List<Use> uses, HashSet<string> dismissed)
    {
        var own = uses.FindAll(use => use.Fit == Fit.Named) is [_, ..] named
            ? named
            : uses.FindAll(use => use.Fit == Fit.NamedAsBefore);
        var entry =
            own.Count == 0
                ? new LinkSpec(cable.Name, null, null)
                : own.Select(use => use.Entry).Aggregate((first, next) => first.MergeWith(next));
        var earlier = cabling
            .Lineage.GetPredecessors(ComponentId.Link(cable.Name))
            .Where(was =>
                !was.IsCertain && was.ReplacedAt is not null && own.Count == 0 && !dismissed.Contains(was.Id.Name)
            )
            .ToList();
        if (uses.Count == 0 && earlier is [var nearest, ..] && cabling.At - nearest.ReplacedAt <= askFor)
        {
            problems.AddWarning(
                0,
                $"is '{cable.Name}' the circuit that was '{nearest.Id.Name}'? It is taken to be no better than that was",
                "To judge it by its own history alone, list the old name under network.links with 'retired: true'"
            );
        }

        // An entry may turn the link round, to say which way it is directed. It cannot move it.
        var start = entry.From
            ?? (
                CableNames.ParseEnds(entry.Name) is [var first, ..] && own.Count > 0
                    ? cabling.Lineage.GetCurrentId(ComponentId.Node(first.Device)).Name
                    : null
            );
        var isReversed =
            start is not null && start != cable.From.Device && CableNames.IsSameDevice(start, cable.To.Device);
        return entry with
        {
            Name = cable.Name,
            PortType = TypeOf(cable),
            From = (isReversed ? cable.To : cable.From).Device,
            To = (isReversed ? cable.From : cable.To).Device,
            RiskGroups = [.. uses.SelectMany(use => use.Entry.RiskGroups).Distinct()],
            PossiblePredecessors =
            [
                .. uses.Where(use => use is { Fit: Fit.Unsure, Entry.StatedFigure: not null }).Select(use => use.Entry),
                .. earlier.Select(was => new LinkSpec(was.Id.Name, null, null)),
            ],
        };
    }

    // Vendors name a port by its speed and type, as in xe-0/0/1, HundredGigE0/0 or 10GE1/0/1.
    private static string? TypeOf(Cable cable) =>
        cable
            .Ports.Select(end => TypePrefix().Match(end.Port).Value.ToLowerInvariant())
            .Where(type => type.Length > 0)
            .Min(StringComparer.Ordinal);

    [GeneratedRegex("^[0-9]*[A-Za-z]{2}")]
    private static partial Regex TypePrefix();

    private sealed record Use(string Link, LinkSpec Entry, Fit Fit);
}
