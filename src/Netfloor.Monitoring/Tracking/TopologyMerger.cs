using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Cabling;
using Netfloor.Discovery.Ports;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Merges each newly built topology into the <see cref="LinkInventory"/>.</summary>
/// <remarks>
/// A topology shows only the links that work now. So a link that is missing from it is retired only if something
/// positive rules it out; otherwise it stays, and is presumably down.
/// </remarks>
internal sealed class TopologyMerger(
    LinkInventory inventory,
    LinkLifecycle lifecycle,
    ObservationLog observations,
    ILogger log
)
{
    private const int MaxUnroutedCablesShown = 100;

    private HashSet<Cable> _unroutedCables = [];

    /// <summary>The names that the config marks with <c>retired: true</c>.</summary>
    public IReadOnlyList<string> LinksRetiredInConfig { get; set; } = [];

    /// <summary>The first cables of the latest topology that have no routing adjacency.</summary>
    public IReadOnlyList<UnroutedCable> UnroutedCables { get; private set; } = [];

    private LinkStateEvaluator Evaluator => observations.Evaluator;

    /// <param name="topology">What the neighbour and routing tables show now.</param>
    /// <param name="devices">The devices from whose tables the topology was built, by name.</param>
    /// <param name="now">The current time.</param>
    /// <returns>The names of the devices at the ends of the cables that were not known before.</returns>
    public HashSet<string> Merge(Topology topology, IReadOnlyDictionary<string, Device> devices, DateTimeOffset now)
    {
        List<string> listedNames = [.. topology.Links.Select(link => link.Cable.Name)];
        inventory.SetListedLinks(listedNames);
        var retiredInConfig = CableIndex.FindAll(LinksRetiredInConfig, inventory.Cables.Keys.Union(listedNames));
        RetireLinksThatAreGone(topology, devices, retiredInConfig, now);

        // The config's word is final, so such a link must not come back by itself.
        foreach (var name in retiredInConfig)
        {
            if (Evaluator.Links.GetValueOrDefault(name)?.Retirement is { MayReturn: true })
            {
                observations.Add(new LinkRetired(name, now));
            }
        }

        var listedLinks = topology.Links.Where(link => !retiredInConfig.Contains(link.Cable.Name));
        var newLinks = MergeListedLinks(listedLinks, devices, now);
        lifecycle.AddLinks(newLinks, now);

        var endsOfNewLinks = newLinks.SelectMany(link => link.Ends).Select(end => end.Device);
        var endsOfNewUnrouted = UpdateUnroutedCables(topology).SelectMany(cable => cable.Ports);
        return [.. endsOfNewLinks, .. endsOfNewUnrouted.Select(end => end.Device)];
    }

    private void RetireLinksThatAreGone(
        Topology topology,
        IReadOnlyDictionary<string, Device> devices,
        IReadOnlySet<string> retiredInConfig,
        DateTimeOffset now
    )
    {
        var exclusions = new ExclusionCheck(topology, devices, inventory.Settings);
        var unroutedPorts = topology
            .Excluded.Where(excluded => excluded.IsUnrouted)
            .SelectMany(excluded => excluded.Link.Cable.Ports)
            .ToHashSet();
        foreach (var (name, cable) in inventory.Cables.ToList())
        {
            if (retiredInConfig.Contains(name))
            {
                inventory.Retire(new LinkRetired(name, now), "the config says so");
                continue;
            }

            if (inventory.IsListed(name))
            {
                continue;
            }

            if (exclusions.FindReasonToRetire(cable, Evaluator.Links[name].Definition) is { } reason)
            {
                inventory.Retire(new LinkRetired(name, now), reason);
            }
            else if (cable.Ports.Any(unroutedPorts.Contains))
            {
                // The new cable is no link yet, so it cannot replace this one until it has an adjacency.
                var retirement = new LinkRetired(name, now, MayReturn: true);
                inventory.Retire(retirement, "a cable with no adjacency has taken its port");
            }
        }
    }

    /// <returns>The links that have never been seen before.</returns>
    private List<LinkFound> MergeListedLinks(
        IEnumerable<DiscoveredLink> listedLinks,
        IReadOnlyDictionary<string, Device> devices,
        DateTimeOffset now
    )
    {
        var knownHardware = Evaluator.PortLocations.ToLookup(
            location => location.Key.Device,
            location => new PortHardware(location.Value.LineCard, location.Value.Chassis)
        );
        PortLocation Locate(LinkEnd end, Port port) =>
            PortLocation.Locate(devices[end.Device].Reading, port, knownHardware[end.Device]);

        var newLinks = new List<LinkFound>();
        var returningLinks = new Dictionary<string, LinkFound>();
        foreach (var listed in listedLinks)
        {
            var known = Evaluator.Links.GetValueOrDefault(listed.Cable.Name);
            var knownEnds = known is null ? [] : GetExpectationsToKeep(known);
            var link = LinkDefinitions.FromDiscovery(listed, knownEnds, Locate, now);
            if (inventory.RetiredNames.Contains(link.Name))
            {
                returningLinks[link.Name] = link;
            }
            else if (known is null)
            {
                if (!MayWorkOneWayOnly(link))
                {
                    newLinks.Add(link);
                }
            }
            else if (!link.HasSameExpectationsAs(known.Definition))
            {
                inventory.Update(link);
            }
        }

        inventory.SetReturningLinks(returningLinks);
        return newLinks;
    }

    private IEnumerable<PolledLinkEnd> GetExpectationsToKeep(EvaluatedLink known)
    {
        var ends = known.Definition.Ends.Select(end => end.LimitToProtocols(inventory.Settings.Protocols));
        return known.Retirement is { MayReturn: false } ? ends.Select(ResetAfterFinalRetirement) : ends;
    }

    // Retiring a link for good is how an operator says that its routing, or a device's LLDP, is gone on purpose.
    private PolledLinkEnd ResetAfterFinalRetirement(PolledLinkEnd end)
    {
        var isNeighborProtocolOff = Evaluator.GetDevice(end.Device).NeighborProtocol == NeighborProtocolState.Off;
        return end with
        {
            ExpectedPeers = null,
            ExpectedNeighbors = isNeighborProtocolOff
                ? ImmutableDictionary<string, string>.Empty
                : end.ExpectedNeighbors,
        };
    }

    // A link that only one end shows is doubtful if the other end is unreachable. It is also doubtful if the two
    // devices used to see each other over a link that has stopped working, since this may be that circuit, moved.
    private bool MayWorkOneWayOnly(LinkFound link)
    {
        if (link.Ends.Count != 2 || link.Ends.FirstOrDefault(end => !end.HasExpectations()) is not { } quietEnd)
        {
            return false;
        }

        if (Evaluator.GetDevice(quietEnd.Device).PollingState == DevicePollingState.Silent)
        {
            return true;
        }

        return Evaluator.Links.Values.Any(other =>
            HasStoppedWorking(other)
            && other.Definition.Ends.All(end => end.ExpectedNeighbors.Count > 0)
            && LinkReplacementRules.JoinSameDevices(other.Definition, link)
        );
    }

    private bool HasStoppedWorking(EvaluatedLink link) =>
        link.Retirement is null ? link.NotUpSince is not null : lifecycle.IsRetiredWithoutSuccessor(link);

    /// <returns>The unrouted cables that the previous topology did not have.</returns>
    private List<Cable> UpdateUnroutedCables(Topology topology)
    {
        var unrouted = topology.Excluded.Where(excluded => excluded.IsUnrouted).ToList();
        var newCables = new List<Cable>();
        foreach (var (link, reason) in unrouted.ExceptBy(_unroutedCables, excluded => excluded.Link.Cable))
        {
            log.Warning($"{link.Cable.Name} is no path: {reason}");
            newCables.Add(link.Cable);
        }

        _unroutedCables = [.. unrouted.Select(excluded => excluded.Link.Cable)];
        UnroutedCables =
        [
            .. unrouted
                .Take(MaxUnroutedCablesShown)
                .Select(excluded => new UnroutedCable(excluded.Link.Cable.Name, excluded.Reason)),
        ];
        return newCables;
    }
}
