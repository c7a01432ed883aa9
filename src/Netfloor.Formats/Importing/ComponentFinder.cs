using Netfloor.Discovery;
using Netfloor.Formats.Input;
using Netfloor.Formats.Networks;
using Netfloor.Formats.OutageLogs;
using Netfloor.Snmp;

namespace Netfloor.Formats.Importing;

/// <summary>The port at one end of a link.</summary>
internal readonly record struct LinkPort(string Port, ComponentId Link);

/// <summary>
/// Finds the node, link or risk group that a row of an outage log is about. Exact names are tried first, and then
/// looser spellings. A name that fits several components finds none.
/// </summary>
internal sealed class ComponentFinder
{
    private const string LinkPrefix = "link:";

    private readonly ComponentNameResolver _nameResolver;
    private readonly CableIndex _cables;
    private readonly ILookup<string, ComponentId> _componentsByNormalizedName;
    private readonly ILookup<string, LinkPort> _portsByNode;
    private readonly ILookup<string, string> _nodesByHostName;
    private readonly ILookup<string, string> _nodesByShortHostName;

    /// <param name="components">All the components that rows may be about.</param>
    /// <param name="otherNames">The addresses and aliases of nodes.</param>
    /// <param name="retired">
    /// The names of links that are no longer in use. Another link on the same port is preferred to them.
    /// </param>
    public ComponentFinder(
        IReadOnlyCollection<ComponentId> components,
        IEnumerable<(string Name, string Node)> otherNames,
        IReadOnlySet<string> retired
    )
    {
        Components = components;
        RetiredLinks = retired;
        _nameResolver = new ComponentNameResolver(components);
        _componentsByNormalizedName = IndexByNormalizedName(components);

        var links = components.Where(id => id.Kind == ComponentKind.Link).ToList();
        _cables = new CableIndex(links.Select(link => link.Name));
        _portsByNode = IndexPortsByNode(links);

        var nodes = components
            .Where(id => id.Kind == ComponentKind.Node)
            .Select(id => id.Name)
            .Concat(_portsByNode.Select(ports => ports.Key));
        var hosts = nodes.Select(node => (Name: node, Node: node)).Concat(otherNames).Distinct().ToList();
        _nodesByHostName = hosts.ToLookup(host => host.Name, host => host.Node, StringComparer.OrdinalIgnoreCase);
        _nodesByShortHostName = hosts.ToLookup(
            host => CableNames.RemoveDomain(host.Name),
            host => host.Node,
            StringComparer.OrdinalIgnoreCase
        );
    }

    public IReadOnlyCollection<ComponentId> Components { get; }

    public IReadOnlySet<string> RetiredLinks { get; }

    /// <summary>
    /// Gets the function that is called for a component name that matches nothing. It may accept the name as it is, or
    /// return null.
    /// </summary>
    public Func<string, ComponentId?> Fallback { get; init; } = _ => null;

    public ComponentId? Find(LogSubject subject)
    {
        if (!subject.IsHost)
        {
            return FindByName(subject.Name);
        }

        if (FindHost(subject) is not { } node)
        {
            return null;
        }

        return subject.Port is { } port ? FindLinkOnPort(node, port) : ComponentId.Node(node);
    }

    /// <summary>
    /// Returns the node for a subject that is a host or a host's port. Returns null for any other subject, and for an
    /// unknown host.
    /// </summary>
    public string? FindHost(LogSubject subject)
    {
        if (!subject.IsHost)
        {
            return null;
        }

        return subject.Name.Split(LogSubject.AliasSeparator).Select(FindNode).FirstOrDefault(node => node is not null);
    }

    /// <summary>Returns the node's ports that carry links.</summary>
    public IEnumerable<LinkPort> GetPorts(string node) => _portsByNode[node];

    /// <summary>Returns the one node that a host name, an address or an SNMP target stands for, or null.</summary>
    public string? FindNode(string name)
    {
        var target = name.Replace("udp://", "").Replace("tcp://", "");
        var host = HostPort.FromText(target, HostPort.SnmpPort)?.Host ?? name;

        // The domain is dropped from only one of two names at a time, because r1.east and r1.west are two devices.
        IEnumerable<string>[] matchesByPrecedence =
        [
            _nodesByHostName[name],
            _nodesByHostName[host],
            _nodesByHostName[CableNames.RemoveDomain(host)],
            _nodesByShortHostName[host],
        ];
        var bestMatches = matchesByPrecedence.FirstOrDefault(nodes => nodes.Any()) ?? [];
        return bestMatches.Distinct().ToList() is [var node] ? node : null;
    }

    /// <summary>Returns whether the subject is a component name that fits several components.</summary>
    public bool IsAmbiguous(LogSubject subject) => !subject.IsHost && _nameResolver.FindMatches(subject.Name).Count > 1;

    /// <summary>
    /// Indexes each component with and without its prefix, and each cable with its ends in either order.
    /// </summary>
    private static ILookup<string, ComponentId> IndexByNormalizedName(IEnumerable<ComponentId> components)
    {
        var entries =
            from id in components
            from name in GetNamesInBothDirections(id)
            from spelling in new[] { name, (id with { Name = name }).ToString() }
            select (Key: SimilarNames.Normalize(spelling), Id: id);
        return entries.ToLookup(entry => entry.Key, entry => entry.Id);
    }

    private static string[] GetNamesInBothDirections(ComponentId id) =>
        id.Kind == ComponentKind.Link && id.Name.Split("--") is [var firstEnd, var secondEnd] && firstEnd.Contains(':')
            ? [id.Name, $"{secondEnd}--{firstEnd}"]
            : [id.Name];

    private static ILookup<string, LinkPort> IndexPortsByNode(List<ComponentId> links)
    {
        var entries =
            from link in links
            let ends = link.Name.Split("--")
            where ends.Length == 2
            from end in ends
            let nodeAndPort = end.Split(':', 2)
            where nodeAndPort.Length == 2
            select (Node: nodeAndPort[0], Port: new LinkPort(nodeAndPort[1], link));
        return entries.ToLookup(entry => entry.Node, entry => entry.Port);
    }

    /// <summary>Returns the only distinct component, or null if there are none or several.</summary>
    private static ComponentId? GetIfUnique(IEnumerable<ComponentId> components) =>
        components.Distinct().ToList() is [var component] ? component : null;

    private ComponentId? FindByName(string name)
    {
        var exactMatches = _nameResolver.FindMatches(name);
        if (exactMatches.Count > 0)
        {
            return GetIfUnique(exactMatches);
        }

        return GetIfUnique(_componentsByNormalizedName[SimilarNames.Normalize(name)])
            ?? FindLinkByOneEnd(name)
            ?? FindLinkByCableName(name)
            ?? Fallback(name);
    }

    private ComponentId? FindLinkByOneEnd(string name) =>
        name.Split(':', 2) is [var host, var port] && FindNode(host) is { } node ? FindLinkOnPort(node, port) : null;

    private ComponentId? FindLinkByCableName(string name)
    {
        var cableName = name.StartsWith(LinkPrefix, StringComparison.Ordinal) ? name[LinkPrefix.Length..] : name;
        return GetIfUnique(_cables.Find(cableName).Select(ComponentId.Link));
    }

    /// <summary>
    /// Finds the link on a port. It tries the same name in any letter case, then a short or long form of the name, and
    /// then a subinterface or its parent.
    /// </summary>
    private ComponentId? FindLinkOnPort(string node, string port)
    {
        var nodePorts = _portsByNode[node];
        var matches = nodePorts
            .Where(candidate => candidate.Port.Equals(port, StringComparison.OrdinalIgnoreCase))
            .ToList();
        if (matches.Count == 0)
        {
            matches.AddRange(nodePorts.Where(PortNames.ShortOrLong<LinkPort>(port, candidate => candidate.Port)));
        }

        if (matches.Count == 0)
        {
            matches.AddRange(nodePorts.Where(candidate => CableNames.IsSamePort(port, candidate.Port)));
        }

        var links = matches.ConvertAll(match => match.Link);
        return GetIfUnique(links.Where(link => !RetiredLinks.Contains(link.Name))) ?? GetIfUnique(links);
    }
}
