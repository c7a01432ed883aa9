using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Tracking.Specs;

/// <summary>
/// Matches the entries under <c>network.links</c> in the config with the discovered links, and merges the two into one
/// list of links.
/// </summary>
/// <remarks>
/// An entry that may describe a discovered link never becomes a second link beside it, because that would invent
/// redundancy. If a match is uncertain, the link takes only what can make it worse: the entry's risk groups, and the
/// entry's figure as a limit on its estimate.
/// </remarks>
/// <param name="discovered">The discovered devices and links.</param>
/// <param name="replacementWarningPeriod">
/// How long to keep warning that a new link may be an old circuit, if the config mentions neither of them.
/// </param>
/// <param name="problems">Receives general warnings.</param>
/// <param name="unapplied">Receives the warnings about entries that match no link, or none for certain.</param>
internal sealed partial class LinkEntryMatcher(
    DiscoveredNetwork discovered,
    TimeSpan replacementWarningPeriod,
    ProblemCollector problems,
    ProblemCollector unapplied
)
{
    private readonly CableIndex _currentNames = new(discovered.Cables.Select(cable => cable.Name));

    private readonly ILookup<string, Successor> _successorsByFormerName = discovered
        .Cables.SelectMany(
            cable => discovered.Lineage.GetPredecessors(ComponentId.Link(cable.Name)),
            (cable, predecessor) => new Successor(cable.Name, predecessor)
        )
        .ToLookup(successor => successor.Predecessor.Id.Name);

    private readonly ILookup<string, string> _devicesByKey = discovered.Devices.ToLookup(CableNames.GetDeviceKey);

    private enum MatchKind
    {
        /// <summary>The entry has the link's current name.</summary>
        CurrentName,

        /// <summary>The entry has a name that the same circuit is known to have had.</summary>
        FormerName,

        /// <summary>The entry may describe the link, or may describe another circuit.</summary>
        Uncertain,
    }

    /// <summary>
    /// Returns the discovered links in ordinal order, followed by the links that only the config has.
    /// </summary>
    public List<LinkSpec> Apply(IReadOnlyList<LinkSpec> entries)
    {
        var formerNames = new CableIndex(_successorsByFormerName.Select(successors => successors.Key));
        var matches = new List<EntryMatch>();
        var addedLinks = new List<LinkSpec>();
        foreach (var entry in entries.Where(entry => !entry.IsRetired))
        {
            var entryMatches = FindMatches(entry, formerNames);
            if (entryMatches.Count > 0)
            {
                WarnOfIndirectMatches(entry, entryMatches);
                matches.AddRange(entryMatches);
            }
            else if (FindReasonNotToAdd(entry) is { } reason)
            {
                unapplied.AddWarning(entry.Line, reason.Problem, reason.Fix);
            }
            else
            {
                addedLinks.Add(entry);
            }
        }

        // 'retired: true' removes a discovered link of that name, and tells its possible successors apart from it.
        var retiredNames = entries.Where(entry => entry.IsRetired).Select(entry => entry.Name).ToList();
        var retiredLinks = retiredNames.SelectMany(_currentNames.Find).ToHashSet();
        var retiredFormerNames = retiredNames.SelectMany(formerNames.Find).ToHashSet();
        var matchesByLink = matches.ToLookup(match => match.LinkName);
        var discoveredLinks = discovered
            .Cables.Where(cable => !retiredLinks.Contains(cable.Name))
            .OrderBy(cable => cable.Name, StringComparer.Ordinal)
            .Select(cable => BuildLinkSpec(cable, [.. matchesByLink[cable.Name]], retiredFormerNames))
            .ToList();
        return [.. discoveredLinks, .. DuplicateCableMerger.Merge(addedLinks, problems)];
    }

    private List<EntryMatch> FindMatches(LinkSpec entry, CableIndex formerNames)
    {
        var namedLinks = _currentNames.Find(entry.Name);
        var matches = namedLinks.Select(link => new EntryMatch(link, entry, MatchKind.CurrentName)).ToList();
        var successors = formerNames
            .Find(entry.Name)
            .SelectMany(name => _successorsByFormerName[name])
            .Where(successor => !namedLinks.Contains(successor.LinkName))
            .DistinctBy(successor => successor.LinkName);
        foreach (var (linkName, predecessor) in successors)
        {
            var kind = predecessor.IsCertain ? MatchKind.FormerName : MatchKind.Uncertain;
            matches.Add(new EntryMatch(linkName, entry, kind));
        }

        if (matches.Count > 0)
        {
            return matches;
        }

        // An unnamed entry between two devices that have a link is more likely to describe that link than a second one.
        var similarLinks = entry.IsUnnamed
            ? discovered.Cables.Where(cable => JoinsSameDevices(cable, entry)).Select(cable => cable.Name)
            : _currentNames.FindConflicting(entry.Name);
        return [.. similarLinks.Select(link => new EntryMatch(link, entry, MatchKind.Uncertain))];
    }

    private static bool JoinsSameDevices(Cable cable, LinkSpec entry) =>
        (cable.From.Device == entry.From && cable.To.Device == entry.To)
        || (cable.From.Device == entry.To && cable.To.Device == entry.From);

    private void WarnOfIndirectMatches(LinkSpec entry, List<EntryMatch> matches)
    {
        foreach (var match in matches.Where(match => match.Kind == MatchKind.FormerName))
        {
            problems.AddWarning(
                entry.Line,
                $"the circuit '{entry.Name}' is now '{match.LinkName}', and keeps its entry and its history",
                "Write the new name"
            );
        }

        var uncertain = matches.FindAll(match => match.Kind == MatchKind.Uncertain);
        if (uncertain.Count == 0 || matches.Exists(match => match.Kind == MatchKind.CurrentName))
        {
            return;
        }

        var alternatives = uncertain.Count > 1 ? " or one beside it" : "";
        unapplied.AddWarning(
            entry.Line,
            $"is '{entry.Name}' the discovered link '{uncertain[0].LinkName}'{alternatives}? "
                + "Until that is settled, that link has its risk groups and no better figure",
            entry.IsUnnamed
                ? "If it is, give the entry that name. If it is another line, give it a name of its own"
                : "If it is, write that name. If not, add 'retired: true'"
        );
    }

    /// <summary>Explains why an unmatched entry must not become a link of its own, or returns null if it may.</summary>
    private (string Problem, string Fix)? FindReasonNotToAdd(LinkSpec entry)
    {
        if (entry.From is null || discovered.RetiredLinks.Contains(entry.Name))
        {
            return (
                $"no discovered link is named '{entry.Name}', so its figures and risk groups are not used",
                Spelling.Suggest(entry.Name, discovered.Cables.Select(cable => cable.Name), "remove it")
            );
        }

        // Nothing polls an added link. If it were really a cable between polled ports, its failures would go unseen.
        var ends = CableNames.ParseEnds(entry.Name);
        var mayBeDiscoverable =
            ends.Length == 2
            && (
                (IsPolled(entry.From) && IsPolled(entry.To))
                || discovered.HasUnnamedDevices
                || ends.Any(_currentNames.HasPort)
            );
        if (!mayBeDiscoverable)
        {
            return null;
        }

        return (
            $"'{entry.Name}' is named as a discovered link is, but has not been discovered, "
                + "so it is left out until it is",
            "If LLDP cannot see this line, give it a name of another form"
        );
    }

    private bool IsPolled(string? device) =>
        device is not null
        && _devicesByKey[CableNames.GetDeviceKey(device)].Any(polled => CableNames.IsSameDevice(polled, device));

    /// <summary>Builds the spec of one discovered link from the entries that match it.</summary>
    private LinkSpec BuildLinkSpec(Cable cable, List<EntryMatch> matches, HashSet<string> retiredFormerNames)
    {
        var entry = MergeCertainEntries(matches);

        // A link that has an entry of its own is not assumed to be any other circuit.
        var uncertainPredecessors = entry is null ? FindUncertainPredecessors(cable, retiredFormerNames) : [];
        if (matches.Count == 0 && uncertainPredecessors.Count > 0)
        {
            WarnOfRecentReplacement(cable, uncertainPredecessors[0]);
        }

        var uncertainEntries = matches
            .Where(match => match.Kind == MatchKind.Uncertain && match.Entry.StatedFigure is not null)
            .Select(match => match.Entry);
        var predecessorSpecs = uncertainPredecessors.Select(predecessor => new LinkSpec(
            predecessor.Id.Name,
            From: null,
            To: null
        ));
        var isReversed = entry is not null && IsReversed(entry, cable);
        entry ??= new LinkSpec(cable.Name, From: null, To: null);
        return entry with
        {
            Name = cable.Name,
            PortType = GetPortType(cable),
            From = (isReversed ? cable.To : cable.From).Device,
            To = (isReversed ? cable.From : cable.To).Device,
            RiskGroups = [.. matches.SelectMany(match => match.Entry.RiskGroups).Distinct()],
            PossiblePredecessors = [.. uncertainEntries, .. predecessorSpecs],
        };
    }

    /// <summary>Merges the entries that have the link's current name or, failing those, a former name.</summary>
    private static LinkSpec? MergeCertainEntries(List<EntryMatch> matches)
    {
        var certain = matches.FindAll(match => match.Kind == MatchKind.CurrentName);
        if (certain.Count == 0)
        {
            certain = matches.FindAll(match => match.Kind == MatchKind.FormerName);
        }

        return certain.Count == 0
            ? null
            : certain.Select(match => match.Entry).Aggregate((merged, next) => merged.MergeWith(next));
    }

    private List<Predecessor> FindUncertainPredecessors(Cable cable, HashSet<string> retiredFormerNames) =>
        [
            .. discovered
                .Lineage.GetPredecessors(ComponentId.Link(cable.Name))
                .Where(predecessor => !predecessor.IsCertain && predecessor.ReplacedAt is not null)
                .Where(predecessor => !retiredFormerNames.Contains(predecessor.Id.Name)),
        ];

    private void WarnOfRecentReplacement(Cable cable, Predecessor predecessor)
    {
        if (discovered.At - predecessor.ReplacedAt <= replacementWarningPeriod)
        {
            problems.AddWarning(
                0,
                $"is '{cable.Name}' the circuit that was '{predecessor.Id.Name}'? "
                    + "It is taken to be no better than that was",
                "To judge it by its own history alone, list the old name under network.links with 'retired: true'"
            );
        }
    }

    /// <summary>
    /// Returns whether the entry lists the cable's ends in the opposite order. An entry may do that to choose the
    /// direction of a directed link, but it cannot move the link to other devices.
    /// </summary>
    private bool IsReversed(LinkSpec entry, Cable cable)
    {
        var firstDevice = entry.From;
        if (firstDevice is null && CableNames.ParseEnds(entry.Name) is [var firstEnd, ..])
        {
            firstDevice = discovered.Lineage.GetCurrentId(ComponentId.Node(firstEnd.Device)).Name;
        }

        return firstDevice is not null
            && firstDevice != cable.From.Device
            && CableNames.IsSameDevice(firstDevice, cable.To.Device);
    }

    // Vendors begin a port's name with its speed and type, as in xe-0/0/1, HundredGigE0/0 or 10GE1/0/1.
    private static string? GetPortType(Cable cable) =>
        cable
            .Ports.Select(end => PortTypePattern().Match(end.Port).Value.ToLowerInvariant())
            .Where(type => type.Length > 0)
            .Min(StringComparer.Ordinal);

    [GeneratedRegex("^[0-9]*[A-Za-z]{2}")]
    private static partial Regex PortTypePattern();

    /// <summary>A config entry, and a discovered link that it describes or may describe.</summary>
    private sealed record EntryMatch(string LinkName, LinkSpec Entry, MatchKind Kind);

    /// <summary>A discovered link, and an earlier link that it replaced or may have replaced.</summary>
    private sealed record Successor(string LinkName, Predecessor Predecessor);
}
