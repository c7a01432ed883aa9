using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking.Specs;

/// <summary>
/// Builds the spec of the monitored network: the discovered devices and links, with the figures, risk groups, extra
/// links and pairs that the config declares.
/// </summary>
internal static class LiveSpecBuilder
{
    /// <param name="discovered">The discovered devices and links.</param>
    /// <param name="config">The config, for its <c>network</c>, <c>pairs</c> and <c>discovery</c> sections.</param>
    /// <param name="problems">Receives general warnings.</param>
    /// <param name="unapplied">Receives the warnings about entries that match nothing, or nothing for certain.</param>
    public static NetworkSpec Build(
        DiscoveredNetwork discovered,
        ServiceConfig config,
        ProblemCollector problems,
        ProblemCollector unapplied
    )
    {
        var declared = ApplyDeviceRenames(config.Network, discovered, problems);
        var matcher = new LinkEntryMatcher(discovered, config.Discovery.RetireAfter, problems, unapplied);
        var links = matcher.Apply(declared.WithAvailabilityFromLength().Links);
        var merged = declared with { Nodes = BuildNodes(declared, discovered, links, unapplied), Links = links };
        if (config.Discovery.FindsRiskGroups)
        {
            merged = AddSharedHardwareGroups(merged, discovered);
        }

        // Only the links that the user wrote can have misspelt names, and only those have a line number.
        NetworkSpecChecks.WarnOfSimilarNames(merged with { Links = links.FindAll(link => link.Line > 0) }, problems);
        var spec = PatternExpander.Apply(merged, unapplied).WithAvailabilityFromLength();

        NetworkSpecChecks.WarnOfUnusedRoutingFacts(spec, unapplied);

        // A host carries no transit traffic, unless the config says that it does.
        var nodes = spec.Nodes.Select(node =>
            discovered.Hosts.Contains(node.Name) ? node with { Transit = node.Transit ?? false } : node
        );
        return AddRouting(spec with { Nodes = [.. nodes] }, discovered);
    }

    // The conditions are added after the patterns have been applied, since no figure may be given to them.
    private static NetworkSpec AddRouting(NetworkSpec spec, DiscoveredNetwork discovered)
    {
        var conditions = discovered
            .Conditions.Except(spec.RiskGroups.Select(group => group.Name))
            .Select(name => new GroupSpec(name) { IsInferred = true });
        return spec with
        {
            RiskGroups = [.. spec.RiskGroups, .. conditions],
            Routing = spec.Routing.Count == 0 ? discovered.Routing : spec.Routing.Union(discovered.Routing).ToHashSet(),
        };
    }

    /// <summary>
    /// Lists the polled devices in ordinal order, and then the other declared nodes that have a link.
    /// </summary>
    private static List<NodeSpec> BuildNodes(
        NetworkSpec declared,
        DiscoveredNetwork discovered,
        List<LinkSpec> links,
        ProblemCollector unapplied
    )
    {
        var namesInUse = links.SelectMany(link => new[] { link.From, link.To }).Concat(discovered.Devices).ToHashSet();
        foreach (var node in declared.Nodes.Where(node => !namesInUse.Contains(node.Name)))
        {
            unapplied.AddWarning(
                node.Line,
                $"no device or link end is named '{node.Name}', so its figures and risk groups are not used",
                Spelling.Suggest(node.Name, discovered.Devices, "remove it")
            );
        }

        var declaredNodes = declared
            .Nodes.Where(node => namesInUse.Contains(node.Name))
            .ToDictionary(node => node.Name);
        var names = discovered.Devices.Order(StringComparer.Ordinal).Union(declaredNodes.Keys);
        return [.. names.Select(name => declaredNodes.GetValueOrDefault(name) ?? new NodeSpec(name))];
    }

    /// <summary>Puts links that share a line card, a stack member or a physical port into a risk group.</summary>
    private static NetworkSpec AddSharedHardwareGroups(NetworkSpec spec, DiscoveredNetwork discovered)
    {
        var groupNamesByLink = discovered
            .SharedHardwareGroups.SelectMany(group => group.Links, (group, link) => (Link: link, Group: group.Name))
            .ToLookup(membership => membership.Link, membership => membership.Group);
        var links = spec.Links.Select(link =>
            groupNamesByLink.Contains(link.Name)
                ? link with
                {
                    RiskGroups = [.. link.RiskGroups.Union(groupNamesByLink[link.Name])],
                }
                : link
        );
        var undeclaredGroups = discovered
            .SharedHardwareGroups.Select(group => group.Name)
            .Except(spec.RiskGroups.Select(group => group.Name))
            .Select(name => new GroupSpec(name) { IsInferred = true });
        return spec with { Links = [.. links], RiskGroups = [.. spec.RiskGroups, .. undeclaredGroups] };
    }

    /// <summary>Replaces former device names in the config, so that its entries still apply after a rename.</summary>
    public static NetworkSpec ApplyDeviceRenames(
        NetworkSpec spec,
        DiscoveredNetwork discovered,
        ProblemCollector problems
    )
    {
        var currentNamesByFormerName = discovered
            .Devices.SelectMany(
                device => discovered.Lineage.GetPredecessors(ComponentId.Node(device)),
                (device, predecessor) => (FormerName: predecessor.Id.Name, CurrentName: device)
            )
            .ExceptBy(discovered.Devices, rename => rename.FormerName)
            .ToDictionary();
        if (currentNamesByFormerName.Count == 0)
        {
            return spec;
        }

        bool IsFormerName(string name) => currentNamesByFormerName.ContainsKey(name);
        string GetCurrentName(string name) => currentNamesByFormerName.GetValueOrDefault(name, name);

        var namesInConfig = spec.NodeNames.Union(spec.Pairs.SelectMany(entry => entry.Pair.Ends));
        foreach (var name in namesInConfig.Where(IsFormerName))
        {
            problems.AddWarning(
                0,
                $"the device '{name}' is now called '{GetCurrentName(name)}', "
                    + "and what the config says of it still applies",
                "Write the new name"
            );
        }

        // If a device has entries under several names, the one under its current name wins, with the risk groups of
        // all.
        var nodes = spec
            .Nodes.OrderBy(node => IsFormerName(node.Name))
            .GroupBy(node => GetCurrentName(node.Name))
            .Select(entries =>
                entries.First() with
                {
                    Name = entries.Key,
                    RiskGroups = [.. entries.SelectMany(node => node.RiskGroups).Distinct()],
                }
            );
        var links = spec.Links.Select(link =>
            link.From is null ? link : link with { From = GetCurrentName(link.From), To = GetCurrentName(link.To!) }
        );
        var pairs = spec.Pairs.Select(entry => RenameEnds(entry, GetCurrentName));
        var facts = spec.Routing.Select(fact => fact.Rename(GetCurrentName, link => link));
        return spec with { Nodes = [.. nodes], Links = [.. links], Pairs = [.. pairs], Routing = facts.ToHashSet() };
    }

    private static PairSpec RenameEnds(PairSpec entry, Func<string, string> getCurrentName)
    {
        List<string> Rename(IEnumerable<string> names) => [.. names.Select(getCurrentName).Distinct()];
        var renamed = entry.Pair with
        {
            From = Rename(entry.Pair.From),
            To = Rename(entry.Pair.To),
            Among = Rename(entry.Pair.Among),
        };

        // One device must not end up on both sides of a pair, so such a pair keeps the names that were written.
        return renamed.From.Intersect(renamed.To).Any() ? entry : entry with { Pair = renamed };
    }
}
