using System.Text.RegularExpressions;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.OutageLogs;

namespace Netfloor.Formats.Importing;

/// <summary>
/// Finds the components that the unmatched rows of an outage log may really be about. The log does not show those
/// components to be free of outages, so they must not be credited with uptime.
/// </summary>
internal static partial class UnmatchedRows
{
    // Each search for a misspelling costs a pass over all names.
    private const int MaxSpellingSearches = 200;

    /// <param name="subjects">The subjects that match no component.</param>
    /// <param name="finder">Provides the network's components and ports.</param>
    /// <param name="namedComponents">The components that other rows match.</param>
    public static HashSet<ComponentId> FindPossiblyAffected(
        IReadOnlyList<LogSubject> subjects,
        ComponentFinder finder,
        IReadOnlySet<ComponentId> namedComponents
    )
    {
        var affected = new HashSet<ComponentId>();
        foreach (var (index, subject) in subjects.Index())
        {
            if (subject.IsHost)
            {
                affected.UnionWith(FindAffectedByHostRow(subject, finder));
                continue;
            }

            var name = ComponentId.FromText(subject.Name)?.Name ?? subject.Name;
            affected.UnionWith(FindAffectedByComponentRow(name, finder, namedComponents));
            if (index < MaxSpellingSearches)
            {
                var nearestName = Spelling.FindNearest(name, finder.Components.Select(id => id.Name));
                affected.UnionWith(finder.Components.Where(id => id.Name == nearestName));
            }
        }

        return affected;
    }

    /// <summary>
    /// Handles a row from another monitoring system. Such a system also watches devices and ports outside the network,
    /// and names them correctly, so those rows affect nothing. Any other port name on a known device may be a LAG or an
    /// alias, and affects all that device's links.
    /// </summary>
    private static IEnumerable<ComponentId> FindAffectedByHostRow(LogSubject subject, ComponentFinder finder)
    {
        if (subject.Port is null || finder.FindHost(subject) is not { } node)
        {
            return [];
        }

        var linkPorts = finder.GetPorts(node).ToList();
        return IsOtherNumberedPort(subject.Port, linkPorts) ? [] : linkPorts.Select(port => port.Link);
    }

    /// <summary>
    /// Handles a row in netfloor's own format, where every row is meant for a component, so an unmatched name is a
    /// mistake. It affects the links of the devices in the name, or, failing that, every component that no other row
    /// names.
    /// </summary>
    private static IEnumerable<ComponentId> FindAffectedByComponentRow(
        string name,
        ComponentFinder finder,
        IReadOnlySet<ComponentId> namedComponents
    )
    {
        var deviceNames = name.Split("--").Select(end => end.Split(':')[0].Trim());
        var nodes = deviceNames.Select(finder.FindNode).OfType<string>();
        var links = nodes.SelectMany(finder.GetPorts).Select(port => port.Link).ToList();
        return links.Count > 0 ? links : finder.Components.Where(id => !namedComponents.Contains(id));
    }

    /// <summary>Returns whether a port is named like one that carries a link, but with different numbers.</summary>
    private static bool IsOtherNumberedPort(string port, List<LinkPort> linkPorts) =>
        NumberRegex().IsMatch(port)
        && linkPorts.Exists(other => CableNames.IsSamePort(ZeroNumbers(port), ZeroNumbers(other.Port)))
        && !linkPorts.Exists(other => CableNames.IsSamePort(port, other.Port));

    private static string ZeroNumbers(string port) => NumberRegex().Replace(port, "0");

    [GeneratedRegex("[0-9]+")]
    private static partial Regex NumberRegex();
}
