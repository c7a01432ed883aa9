using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Modelling;

/// <summary>Joins what was discovered with what the config adds to it.</summary>
internal static class LiveSpecBuilder
{
    /// <param name="cabling">What was discovered.</param>
    /// <param name="config">Its <c>network</c> and <c>pairs</c>.</param>
    /// <param name="problems">Gets warnings.</param>
    /// <param name="unapplied">Gets a warning for each entry that finds nothing to apply to, or nothing for certain.</param>
    public static NetworkSpec Build(
        DiscoveredNetwork cabling,
        ServiceConfig config,
        ProblemCollector problems,
        ProblemCollector unapplied
    )
    {
        var declared = WithCurrentNames(config.Network, cabling, problems);
        var links = new LinkEntryMatcher(cabling, config.Discovery.RetireAfter, problems, unapplied).Apply(
            declared.WithAvailabilityFromLength().Links
        );
        var linked = links.SelectMany(link => new[] { link.From, link.To }).Concat(cabling.Devices).ToHashSet();
        foreach (var node in declared.Nodes.Where(node => !linked.Contains(node.Name)))
        {
            unapplied.AddWarning(
                node.Line,
                $"no device or link end is named '{node.Name}', so its figures and risk groups are not used",
                Spelling.Suggest(node.Name, cabling.Devices, "remove it")
            );
        }

        var nodes = declared.Nodes.Where(node => linked.Contains(node.Name)).ToDictionary(node => node.Name);
        var found = config.Discovery.FindsRiskGroups ? cabling.SharedHardwareGroups : [];
        var groupsOf = found
            .SelectMany(group => group.Links, (group, link) => (link, group.Name))
            .ToLookup(use => use.link, use => use.Name);
        var joined = declared with
        {
            Nodes =
            [
                .. cabling
                    .Devices.Order(StringComparer.Ordinal)
                    .Union(nodes.Keys)
                    .Select(name => nodes.GetValueOrDefault(name) ?? new NodeSpec(name)),
            ],
            Links =
            [
                .. links.Select(link =>
                    groupsOf.Contains(link.Name)
                        ? link with
                        {
                            RiskGroups = [.. link.RiskGroups.Union(groupsOf[link.Name])],
                        }
                        : link
                ),
            ],

            RiskGroups =
            [
                .. declared.RiskGroups,
                .. found
                    .Select(group => group.Name)
                    .Except(declared.RiskGroups.Select(group => group.Name))
                    .Select(name => new GroupSpec(name) { IsInferred = true }),
            ],
        };
        NetworkSpecChecks.WarnOfSimilarNames(joined with { Links = [.. links.Where(link => link.Line > 0)] }, problems);
        var spec = PatternExpander.Apply(joined, unapplied).WithAvailabilityFromLength();
        return spec with
        {
            Nodes =
            [
                .. spec.Nodes.Select(node =>
                    cabling.Hosts.Contains(node.Name) ? node with { Transit = node.Transit ?? false } : node
                ),
            ],
        };
    }

    // What the config says of a device goes on applying when the device is renamed.
    private static NetworkSpec WithCurrentNames(NetworkSpec spec, DiscoveredNetwork cabling, ProblemCollector problems)
    {
        var renamed = (
            from device in cabling.Devices
            from earlier in cabling.Lineage.GetPredecessors(ComponentId.Node(device))
            select (earlier.Id.Name, device)
        )
            .ExceptBy(cabling.Devices, entry => entry.Name)
            .ToDictionary();
        if (renamed.Count == 0)
        {
            return spec;
        }

        foreach (
            var name in spec.NodeNames.Union(spec.Pairs.SelectMany(pair => pair.Pair.Ends)).Where(renamed.ContainsKey)
        )
        {
            problems.AddWarning(
                0,
                $"the device '{name}' is now called '{renamed[name]}', and what the config says of it still applies",
                "Write the new name"
            );
        }

        string Now(string name) => renamed.GetValueOrDefault(name, name);
        List<string> All(IEnumerable<string> names) => [.. names.Select(Now).Distinct()];
        return spec with
        {
            Nodes =
            [
                .. from node in spec.Nodes.OrderBy(node => renamed.ContainsKey(node.Name))
                group node by Now(node.Name) into same
                select same.First() with
                {
                    Name = same.Key,
                    RiskGroups = [.. same.SelectMany(node => node.RiskGroups).Distinct()],
                },
            ],
            Links =
            [
                .. spec.Links.Select(link =>
                    link.From is null ? link : link with { From = Now(link.From), To = Now(link.To!) }
                ),
            ],
            Pairs =
            [
                .. from entry in spec.Pairs
                let pair = entry.Pair with
                {
                    From = All(entry.Pair.From),
                    To = All(entry.Pair.To),
                    Among = All(entry.Pair.Among),
                }
                select pair.From.Intersect(pair.To).Any() ? entry : entry with { Pair = pair },
            ],
        };
    }
}
