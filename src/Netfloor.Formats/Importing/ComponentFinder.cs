using System.Net;
using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.OutageLogs;
using Netfloor.Snmp;

namespace Netfloor.Formats.Importing;

/// <summary>Finds the component that another system's record is about. What fits several finds none.</summary>
internal sealed class ComponentFinder
{
    private readonly ComponentNameResolver _names;
    private readonly CableIndex _cables;
    private readonly ILookup<string, ComponentId> _inAnySpelling;
    private readonly ILookup<string, string> _hosts;
    private readonly ILookup<string, string> _shortHosts;
    private readonly ILookup<string, (string Port, ComponentId Link)> _ports;

    /// <param name="components">All that records may be about.</param>
    /// <param name="otherNames">Addresses and aliases of nodes.</param>
    /// <param name="retired">Links that give way to another on the same port.</param>
    public ComponentFinder(
        IReadOnlyCollection<ComponentId> components,
        IEnumerable<(string Name, string Node)> otherNames,
        IReadOnlySet<string> retired
    )
    {
        Components = components;
        _names = new ComponentNameResolver(components);
        RetiredLinks = retired;
        var links = components.Where(id => id.Kind == ComponentKind.Link).ToList();
        _cables = new CableIndex(links.Select(link => link.Name));
        _inAnySpelling = components
            .SelectMany(
                id => Spellings(id).SelectMany(name => new[] { name, $"{id with { Name = name }}" }).Distinct(),
                (id, name) => (id, name)
            )
            .ToLookup(entry => SimilarNames.Normalize(entry.name), entry => entry.id);
        _ports = links
            .SelectMany(
                link => link.Name.Split("--") is [_, _] ends ? ends : [],
                (link, end) => (link, End: end.Split(':', 2))
            )
            .Where(entry => entry.End.Length == 2)
            .ToLookup(entry => entry.End[0], entry => (entry.End[1], entry.link));
        var hosts = components
            .Where(id => id.Kind == ComponentKind.Node)
            .Select(id => id.Name)
            .Concat(_ports.Select(device => device.Key))
            .Select(node => (Name: node, Node: node))
            .Concat(otherNames)
            .Distinct()
            .ToList();
        _hosts = hosts.ToLookup(host => host.Name, host => host.Node, StringComparer.OrdinalIgnoreCase);
        _shortHosts = hosts.ToLookup(host => Short(host.Name), host => host.Node, StringComparer.OrdinalIgnoreCase);
    }

    public IReadOnlyCollection<ComponentId> Components { get; }

    public IReadOnlySet<string> RetiredLinks { get; }

    /// <summary>Takes a name that fits nothing as it stands, or not.</summary>
    public Func<string, ComponentId?> Fallback { get; init; } = _ => null;

    public ComponentId? Find(LogSubject subject) =>
        subject.IsHost
            ? FindHost(subject) is { } host
                ? subject.Port is { } port
                    ? Link(host, port)
                    : ComponentId.Node(host)
                : null
            : _names.FindMatches(subject.Name) is { Count: > 0 } exact
                ? Only(exact)
                : Only(_inAnySpelling[SimilarNames.Normalize(subject.Name)])
                    ?? (
                        subject.Name.Split(':', 2) is [var device, var rest] && Host(device) is { } node
                            ? Link(node, rest)
                            : null
                    )
                    ?? Only(
                        _cables
                            .Find(
                                subject.Name.StartsWith("link:", StringComparison.Ordinal)
                                    ? subject.Name[5..]
                                    : subject.Name
                            )
                            .Select(ComponentId.Link)
                    )
                    ?? Fallback(subject.Name);

    /// <summary>The node that a record about a host or its port comes from.</summary>
    public string? FindHost(LogSubject subject) =>
        subject.IsHost
            ? subject.Name.Split(LogSubject.AliasSeparator).Select(Host).FirstOrDefault(node => node is not null)
            : null;

    public IEnumerable<(string Port, ComponentId Link)> GetPorts(string node) => _ports[node];

    /// <summary>The node that a name stands for, if one does.</summary>
    public string? FindNode(string name) => Host(name);

    public bool IsAmbiguous(LogSubject subject) => !subject.IsHost && _names.FindMatches(subject.Name).Count > 1;

    private static string[] Spellings(ComponentId id) =>
        id.Kind == ComponentKind.Link && id.Name.Split("--") is [var one, var other] && one.Contains(':')
            ? [id.Name, $"{other}--{one}"]
            : [id.Name];

    private static string Short(string name) => IPAddress.TryParse(name, out _) ? name : name.Split('.')[0];

    private static ComponentId? Only(IEnumerable<ComponentId> found) =>
        found.Distinct().ToList() is [var only] ? only : null;

    // A name is shortened on one side only: r1.east and r1.west are two devices.
    private string? Host(string name)
    {
        var bare = HostPort.FromText(name.Replace("udp://", "").Replace("tcp://", ""), HostPort.SnmpPort)?.Host ?? name;
        return
            new[] { _hosts[name], _hosts[bare], _hosts[Short(bare)], _shortHosts[bare] }
                .FirstOrDefault(nodes => nodes.Any())
                ?.Distinct()
                .ToList()
                is [var only]
            ? only
            : null;
    }

    private ComponentId? Link(string node, string port)
    {
        var ends = _ports[node].Where(end => end.Port.Equals(port, StringComparison.OrdinalIgnoreCase)).ToList();
        ends =
            ends.Count > 0
                ? ends
                : [.. _ports[node].Where(PortNames.ShortOrLong<(string Port, ComponentId)>(port, end => end.Port))];
        ends = ends.Count > 0 ? ends : [.. _ports[node].Where(end => CableNames.IsSamePort(port, end.Port))];
        return Only(ends.Select(end => end.Link).Where(link => !RetiredLinks.Contains(link.Name)))
            ?? Only(ends.Select(end => end.Link));
    }
}
