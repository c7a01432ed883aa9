namespace Netfloor.Monitoring.Modelling;

/// <summary>Joins what was discovered with what the config adds to it.</summary>
internal static class LiveSpec
{
    /// <param name="devices">The polled devices' names.</param>
    /// <param name="cables">The discovered links.</param>
    /// <param name="retired">The names of links that were discovered once and are gone.</param>
    /// <param name="declared">The config's <c>network</c> and <c>pairs</c>.</param>
    /// <param name="problems">Gets a warning for each entry that finds nothing to apply to.</param>
    public static NetworkSpec Of(IEnumerable<string> devices, IEnumerable<Cable> cables, IReadOnlySet<string> retired, NetworkSpec declared, Problems problems)
    {
        var links = cables.OrderBy(cable => cable.Name, StringComparer.Ordinal).ToList();

        // An entry with its two ends the other way round means the same cable, and must not become a second one.
        var byName = links
            .SelectMany(cable => new[] { (cable.Name, cable), (Name: $"{cable.To}--{cable.From}", cable) })
            .DistinctBy(entry => entry.Name)
            .ToDictionary();
        var (additions, added) = (new Dictionary<Cable, LinkSpec>(), new List<LinkSpec>());
        foreach (var entry in declared.Links)
        {
            if (byName.TryGetValue(entry.Name, out var cable))
            {
                additions[cable] = additions.TryGetValue(cable, out var first)
                    ? first with
                    {
                        RiskGroups = [.. first.RiskGroups.Union(entry.RiskGroups)],
                    }
                    : entry;
            }
            else if (entry.From is not null && !retired.Contains(entry.Name))
            {
                added.Add(entry);
            }
            else
            {
                problems.Warn(
                    entry.Line,
                    $"no discovered link is named '{entry.Name}', so its figures and risk groups are not used",
                    Spelling.Suggest(entry.Name, byName.Keys, "remove it")
                );
            }
        }

        var spec = declared with { Links = [.. links.Select(cable => Discovered(cable, additions.GetValueOrDefault(cable))), .. added] };
        var linked = spec.Links.SelectMany(link => new[] { link.From, link.To }).Concat(devices).ToHashSet();
        foreach (var node in declared.Nodes.Where(node => !linked.Contains(node.Name)))
        {
            problems.Warn(
                node.Line,
                $"no device or link end is named '{node.Name}', so its figures and risk groups are not used",
                Spelling.Suggest(node.Name, devices, "remove it")
            );
        }

        var nodes = declared.Nodes.Where(node => linked.Contains(node.Name)).ToDictionary(node => node.Name);
        return spec.WithLengthFigures() with
        {
            Nodes = [.. devices.Order(StringComparer.Ordinal).Union(nodes.Keys).Select(name => nodes.GetValueOrDefault(name) ?? new NodeSpec(name))],
        };
    }

    // An entry may turn the link round, to say which way it is directed. It cannot move it.
    private static LinkSpec Discovered(Cable cable, LinkSpec? entry)
    {
        var isReversed = entry is not null && (entry.From is null ? entry.Name != cable.Name : entry.From == cable.To.Device);
        var (from, to) = isReversed ? (cable.To, cable.From) : (cable.From, cable.To);
        return (entry ?? new LinkSpec(cable.Name, null, null)) with { Name = cable.Name, From = from.Device, To = to.Device };
    }
}
