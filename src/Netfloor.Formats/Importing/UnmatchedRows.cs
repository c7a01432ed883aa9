using System.Text.RegularExpressions;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.OutageLogs;

namespace Netfloor.Formats.Importing;

/// <summary>Finds what rows that match nothing may still be about. Such a component has not been shown to be clean.</summary>
internal static partial class UnmatchedRows
{
    // Each costs a pass over all names.
    private const int MostSpelt = 200;

    /// <param name="subjects">Those that match nothing.</param>
    /// <param name="finder">Knows the network.</param>
    /// <param name="named">The components that other rows match.</param>
    public static HashSet<ComponentId> FindPossiblyAffected(
        IReadOnlyList<LogSubject> subjects,
        ComponentFinder finder,
        IReadOnlySet<ComponentId> named
    )
    {
        var concerned = new HashSet<ComponentId>();
        foreach (var (index, subject) in subjects.Index())
        {
            concerned.UnionWith(
                subject.IsHost
                    ? OfHost(subject, finder)
                    : OfName(subject.Name, finder, named, maySpell: index < MostSpelt)
            );
        }

        return concerned;
    }

    // Another system watches devices and ports that are no part of the network, and names them rightly. Any other name may be a LAG's, or an alias.
    private static IEnumerable<ComponentId> OfHost(LogSubject subject, ComponentFinder finder)
    {
        var ports =
            finder.FindHost(subject) is { } node && subject.Port is not null ? finder.GetPorts(node).ToList() : [];
        return ports.Count == 0 || IsAnotherPort(subject.Port!, ports) ? [] : ports.Select(port => port.Link);
    }

    // In our own format every row is meant for a component, so one that fits none is a slip.
    private static IEnumerable<ComponentId> OfName(
        string name,
        ComponentFinder finder,
        IReadOnlySet<ComponentId> named,
        bool maySpell
    )
    {
        name = ComponentId.FromText(name)?.Name ?? name;
        var ends = name.Split("--")
            .Select(end => end.Split(':', 2))
            .Select(end => (Node: finder.FindNode(end[0].Trim()), Port: end.ElementAtOrDefault(1)))
            .ToList();
        var near = ends.Where(end => end.Node is not null)
            .SelectMany(end => finder.GetPorts(end.Node!), (_, port) => port.Link)
            .ToList();
        var nearest = maySpell ? Spelling.FindNearest(name, finder.Components.Select(id => id.Name)) : null;
        var spelt = finder.Components.Where(id => id.Name == nearest);
        return near.Count > 0 ? near.Concat(spelt) : finder.Components.Where(id => !named.Contains(id)).Concat(spelt);
    }

    // Spelt like a port that carries a link, but with other numbers.
    private static bool IsAnotherPort(string port, List<(string Port, ComponentId Link)> known)
    {
        static string Shape(string name) => Digits().Replace(name, "0");
        return Digits().IsMatch(port)
            && known.Exists(other => CableNames.IsSamePort(Shape(port), Shape(other.Port)))
            && !known.Exists(other => CableNames.IsSamePort(port, other.Port));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
