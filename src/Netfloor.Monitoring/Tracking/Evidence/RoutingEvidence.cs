using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Turns topologies and route look-ups into the routing facts that decide which paths are legal.</summary>
/// <remarks>
/// The facts and the conditions are kept only in the history's observations, so a later run continues from them. A
/// network in which no device routes has no facts. Since every change of a fact makes the model be built again, a
/// fault or a repair changes none: what cannot be checked for now is kept as it was.
/// </remarks>
internal sealed class RoutingEvidence
{
    private readonly ObservationLog _observations;
    private readonly LinkInventory _inventory;
    private readonly FactEditor _facts;
    private readonly RouterFactKeeper _routers = new();
    private readonly SwitchedAdjacencyKeeper _adjacencies;
    private readonly LookupEvidence _lookups;
    private readonly bool _hasStartedWithoutFacts;
    private readonly HashSet<string> _devicesReadInThisRun = [];

    private TopologyFacts? _topology;
    private bool _isTopologyComplete;
    private NetworkSpec? _stated;

    // This is the inventory's change count for which the facts were updated, or null if they must be updated again.
    private long? _updatedFor;

    public RoutingEvidence(ObservationLog observations, LinkInventory inventory, ILogger log)
    {
        _observations = observations;
        _inventory = inventory;
        _facts = new FactEditor(observations);
        _adjacencies = new SwitchedAdjacencyKeeper(observations, _facts, log);
        _lookups = new LookupEvidence(_facts);
        _hasStartedWithoutFacts = _facts.Recorded.Count == 0;
    }

    /// <summary>
    /// The peers through switches that each router's polls must ask about. It is replaced, not edited.
    /// </summary>
    public ILookup<string, (string Port, string Key)> WatchedPeers => _adjacencies.WatchedPeers;

    /// <summary>Whether start-up should still wait for the answers to the first look-ups.</summary>
    public bool IsAwaitingLookups => _lookups.IsAwaitingAnswers;

    public void UseConfig(ServiceConfig config)
    {
        _stated = config.Network;
        _updatedFor = null;
    }

    /// <summary>Takes in a topology whose links have been merged into the inventory.</summary>
    public void UseTopology(Topology topology, TopologyInput input)
    {
        _topology = new TopologyFacts(topology, input.Devices.Keys);
        _isTopologyComplete = !input.AwaitsDevices;
        _updatedFor = null;
    }

    /// <summary>Tells whether a link of this device could lose one protocol and stay up by another.</summary>
    public bool HasLinkWithSeveralProtocols(string device) =>
        _observations
            .Evaluator.GetLinksAt(device)
            .SelectMany(link => link.Definition.Ends)
            .Select(end => (end.ExpectedPeers?.Keys ?? []).Select(TopologyFacts.GetProtocolOfPeer))
            .Any(protocols => protocols.OfType<RoutingProtocol>().Distinct().Count() > 1);

    /// <summary>Brings the facts, the conditions and the devices' route queries up to date.</summary>
    /// <param name="devices">The polled devices, by name.</param>
    /// <param name="isSettled">Whether start-up is over.</param>
    /// <param name="now">The current time.</param>
    public EvidenceRequests Review(
        IReadOnlyDictionary<string, TrackedDevice> devices,
        bool isSettled,
        DateTimeOffset now
    )
    {
        var requests = new EvidenceRequests();
        if (_stated is null)
        {
            return requests;
        }

        var context = new EvidenceContext(devices, _inventory, _observations.Evaluator, now)
        {
            IsSettled = isSettled,
            IsFirstDiscovery = _hasStartedWithoutFacts && !isSettled,
        };
        if (_updatedFor != _inventory.ChangeCount)
        {
            _updatedFor = _inventory.ChangeCount;
            _lookups.StartFromRecordedFacts(_stated, context);
            UpdateFromTopology(context);
            _lookups.Plan(_topology, _stated, context);
        }

        requests.DevicesToRead.UnionWith(_adjacencies.Review(_topology, context));
        _lookups.Review(context, requests);
        return requests;
    }

    private void UpdateFromTopology(EvidenceContext context)
    {
        var firstRead = TakeFirstReadDevices();
        var haveRouted = RouterFactKeeper.FindDevicesThatHaveRouted(context);
        if (haveRouted.Count == 0 && (_topology is null || _topology.Routers.Count == 0))
        {
            RemoveAllFacts(context);
            return;
        }

        LinkFactKeeper.Update(_topology, context, _facts);
        if (_topology is not null)
        {
            _routers.Update(_topology, haveRouted, _lookups.IsLookedUp, context, _facts);
        }

        _adjacencies.Update(_topology, firstRead, context);
        if (context.IsFirstDiscovery)
        {
            var unread = context.Devices.Keys.Where(device =>
                _topology?.Devices.Contains(device) != true && context.Evaluator.GetLinksAt(device).Any()
            );
            UnreadDevices.Update(unread, haveRouted, _isTopologyComplete, _facts);
        }

        _facts.Record(context.Now);
    }

    /// <summary>Returns the topology's devices that have never been read before, and notes them as read.</summary>
    private HashSet<string> TakeFirstReadDevices()
    {
        var devices = (_topology?.Devices.Where(_devicesReadInThisRun.Add) ?? []).ToHashSet();
        if (devices.Count == 0 || _hasStartedWithoutFacts)
        {
            return devices;
        }

        var described = _facts.Recorded.Select(RouterFactKeeper.GetDevice).OfType<string>();
        devices.ExceptWith(described.Where(device => !UnreadDevices.IsInDoubt(device, _facts)));

        // A router without an address of its own may have no fact but its adjacencies.
        var adjacencies = _facts.Recorded.OfType<SwitchedAdjacency>();
        devices.ExceptWith(adjacencies.SelectMany(fact => new[] { fact.Router, fact.Neighbor }));
        return devices;
    }

    private void RemoveAllFacts(EvidenceContext context)
    {
        // Until every device has been tried, the routers may only be missing so far.
        if (_facts.Recorded.Count == 0 || !_isTopologyComplete)
        {
            return;
        }

        _adjacencies.RetireAll(context);
        foreach (var fact in _facts.Recorded)
        {
            _facts.Set(fact, holds: false, context.IsFirstDiscovery);
        }

        _facts.Record(context.Now);
    }
}

/// <summary>
/// The names of the devices that a review of the evidence wants polled or read ahead of their schedule.
/// </summary>
internal sealed class EvidenceRequests
{
    public HashSet<string> DevicesToPoll { get; } = [];

    public HashSet<string> DevicesToRead { get; } = [];
}
