using System.Net;
using System.Text.RegularExpressions;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Ports;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Where a next hop leads. If it has no device and no failure, that is not known.</summary>
/// <param name="Links">The names of the links that the packets are known to need for this hop.</param>
/// <param name="Device">The polled device that receives the packets.</param>
/// <param name="Failure">The reason why the packets get nowhere.</param>
internal readonly record struct HopTarget(
    IReadOnlyList<string> Links,
    string? Device = null,
    RouteFailure? Failure = null
);

/// <summary>Finds the polled device that a route's next hop leads to.</summary>
/// <remarks>
/// The owner of the next hop's address is preferred to the far end of the port's link, because that end may be a
/// switch, whose own routes say nothing about the packets that it bridges.
/// </remarks>
internal sealed partial class NextHopResolver(
    IReadOnlyDictionary<string, TrackedDevice> devices,
    LinkStateEvaluator evaluator
)
{
    private static readonly IPNetwork IPv4LinkLocal = IPNetwork.Parse("169.254.0.0/16");

    private readonly ILookup<IPAddress, string> _ownersByAddress = devices
        .Values.SelectMany(
            device => device.Reading?.Routing.Addresses ?? [],
            (device, entry) => (entry.Address, device.Name)
        )
        .Distinct()
        .ToLookup(entry => entry.Address, entry => entry.Name);

    // Most traces through a router leave it by the same few next hops.
    private readonly Dictionary<string, Dictionary<NextHop, HopTarget>> _targetsByRouter = [];

    /// <summary>Forgets where a router's next hops lead, as is needed when its tables or its links change.</summary>
    public void Forget(string router) => _targetsByRouter.Remove(router);

    public bool HasAddress(string device, IPAddress address) => _ownersByAddress[address].Contains(device);

    /// <param name="router">The device that has the route. Its tables must have been read.</param>
    /// <param name="hop">One of the route's next hops.</param>
    /// <param name="direction">The direction that is being traced.</param>
    public HopTarget Resolve(TrackedDevice router, NextHop hop, Direction direction)
    {
        // Only a next hop without an address depends on the destination.
        if (hop.Address is null)
        {
            return FindTarget(router, hop, direction);
        }

        if (!_targetsByRouter.TryGetValue(router.Name, out var targets))
        {
            targets = [];
            _targetsByRouter.Add(router.Name, targets);
        }

        if (!targets.TryGetValue(hop, out var target))
        {
            target = FindTarget(router, hop, direction);
            targets.Add(hop, target);
        }

        return target;
    }

    public static RouteFailure CreateDiscardFailure(string router) =>
        new(router, $"ends at {router}, whose route discards the packets", HasNoRoute: true);

    private static RouteFailure CreateFailure(TrackedDevice router, string reason) =>
        new(router.Name, $"ends at {router.Name}, {reason}");

    private static bool IsPortDown(EvaluatedLink link) =>
        link.Evaluation is { State: OperState.Shut } or { Cause: OutageCause.Port or OutageCause.Bundle };

    private static bool IsLinkLocal(IPAddress address) => address.IsIPv6LinkLocal || IPv4LinkLocal.Contains(address);

    [GeneratedRegex(@"^(null|nu|dsc|discard)[\d.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex DiscardInterfaceName();

    private HopTarget FindTarget(TrackedDevice router, NextHop hop, Direction direction)
    {
        var port = router.Reading!.Ports.FindByIfIndex(hop.IfIndex);
        var links = port is null ? [] : FindLinksOn(router, port);
        var farEnds = links
            .SelectMany(link => link.Definition.Ends, (_, end) => end.Device)
            .Where(device => device != router.Name)
            .Distinct()
            .ToList();
        var next = FindNextDevice(router, hop, direction, farEnds);
        var isToFarEnd = next is not null && farEnds.Contains(next);
        var arrivalLinks = next is null || isToFarEnd ? [] : FindLinksBetween(next, farEnds, router.Name);
        var linkNames = links.Concat(arrivalLinks).Select(link => link.Definition.Name).ToList();
        var failure = port is null ? null : FindFailure(router, hop, port, links, isToFarEnd);
        return new HopTarget(linkNames, next, failure);
    }

    private static RouteFailure? FindFailure(
        TrackedDevice router,
        NextHop hop,
        Port port,
        List<EvaluatedLink> links,
        bool isToFarEnd
    )
    {
        if (links.Count == 0 && PortClassifier.IsManagement(port))
        {
            return CreateFailure(router, $"which sends it out of its management port {port.Name}");
        }

        // Linux shows a route to a blackhole next hop object as a route to the loopback interface.
        var isToLoopback = hop.Address is null && PortClassifier.IsLoopback(port);
        if (links.Count == 0 && (isToLoopback || DiscardInterfaceName().IsMatch(port.Name)))
        {
            return CreateDiscardFailure(router.Name);
        }

        // A link that has only lost its neighbour says nothing about the other VLANs of its port.
        if (links.Count == 0 || !links.TrueForAll(link => link.Evaluation.IsDown && (isToFarEnd || IsPortDown(link))))
        {
            return null;
        }

        if (links.TrueForAll(IsPortDown))
        {
            return CreateFailure(router, $"which sends it over {port.Name}, whose link is down");
        }

        // A link whose ports are up may still carry the route, as when a static route has replaced its protocol.
        var text = $"may end at {router.Name}, which sends it over {port.Name}, whose link seems to be down";
        return new RouteFailure(router.Name, text, IsUncertain: true);
    }

    private string? FindNextDevice(TrackedDevice router, NextHop hop, Direction direction, List<string> farEnds)
    {
        if (hop.Address is not { } address)
        {
            // The router looks for the destination itself on that port, or the port is a point-to-point one.
            var isAttached = farEnds.Contains(direction.Destination) || IsOnSubnetOfDestination(direction);
            return isAttached ? direction.Destination : FindRouterAtFarEnd(farEnds);
        }

        // Private and link-local addresses repeat across a network, so an owner at the end of the link comes first.
        var owners = _ownersByAddress[address].Where(owner => owner != router.Name).ToList();
        if (owners.FindAll(farEnds.Contains) is [var adjacentOwner])
        {
            return adjacentOwner;
        }

        if (owners is [var onlyOwner] && !IsLinkLocal(address))
        {
            return onlyOwner;
        }

        // If the far end lists its addresses and lacks this one, then the next hop is some device behind it.
        var farRouter = FindRouterAtFarEnd(farEnds);
        var mayOwnAddress =
            farRouter is not null && (IsLinkLocal(address) || devices[farRouter].Reading!.Routing.Addresses.Count == 0);
        return mayOwnAddress ? farRouter : null;
    }

    private bool IsOnSubnetOfDestination(Direction direction)
    {
        var addresses = devices[direction.Destination].Reading?.Routing.Addresses ?? [];
        return addresses.Any(entry =>
            entry.Address.Equals(direction.Address) && !PortClassifier.IsLoopback(entry.Port)
        );
    }

    private string? FindRouterAtFarEnd(List<string> farEnds) =>
        farEnds is [var farEnd] && devices.GetValueOrDefault(farEnd)?.Reading?.Routing.Processes.Count > 0
            ? farEnd
            : null;

    /// <summary>Lists the links from the next router to the switches behind a port, or else to the router.</summary>
    private IEnumerable<EvaluatedLink> FindLinksBetween(string next, List<string> farEnds, string router)
    {
        List<string> neighbors = farEnds.Count > 0 ? farEnds : [router];
        return evaluator
            .GetLinksAt(next)
            .Where(link => link.Definition.Ends.Any(end => neighbors.Contains(end.Device)));
    }

    /// <summary>Lists the links on a port, on the parent of a subinterface, or on the members of a LAG.</summary>
    private List<EvaluatedLink> FindLinksOn(TrackedDevice router, Port port)
    {
        var physicalName = router.Reading!.Ports.GetPhysicalPort(port).Name;
        var observedPorts = evaluator.GetDevice(router.Name).Ports;
        return [.. evaluator.GetLinksAt(router.Name).Where(link => link.Definition.Ends.Any(IsOnPort))];

        bool IsOnPort(PolledLinkEnd end) =>
            end.Device == router.Name
            && (
                end.Port == port.Name
                || end.Port == physicalName
                || observedPorts.GetValueOrDefault(end.Port)?.Value.Bundle == physicalName
            );
    }
}
