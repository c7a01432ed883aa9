using Netfloor.Discovery.Routing;

namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>Keeps the facts that devices report about themselves: their role, address, areas and AS.</summary>
/// <remarks>
/// A value that the tables give replaces the recorded one at once. A value that they no longer give is kept for the
/// settling time, since the tables of a routing daemon vanish for a while whenever it or the SNMP agent restarts.
/// </remarks>
internal sealed class RouterFactKeeper
{
    // These are the changes that wait for the settling time, each with the time at which it was first due.
    private Dictionary<RoutingFact, DateTimeOffset> _waitingSince = [];

    // These non-routers have been read in this run, so their unknown transit does not mark them as unread.
    private readonly HashSet<string> _nonRouters = [];

    /// <summary>Lists the devices at either end of an adjacency that a link in use has or has had.</summary>
    public static HashSet<string> FindDevicesThatHaveRouted(EvidenceContext context)
    {
        var routers = new HashSet<string>();
        foreach (var end in context.Inventory.Cables.Keys.SelectMany(GetEnds))
        {
            foreach (var (key, peer) in end.ExpectedPeers ?? Enumerable.Empty<KeyValuePair<string, string>>())
            {
                if (TopologyFacts.GetProtocolOfPeer(key) is not null)
                {
                    routers.Add(end.Device);
                    routers.Add(peer);
                }
            }
        }

        return routers;

        IEnumerable<PolledLinkEnd> GetEnds(string link) => context.Evaluator.Links[link].Definition.Ends;
    }

    /// <summary>Returns the device that one of this class's kinds of fact is about, and null for other kinds.</summary>
    public static string? GetDevice(RoutingFact fact) =>
        fact switch
        {
            NonRouter role => role.Node,
            RouterAddress address => address.Router,
            AddressArea area => area.Router,
            AsNumber number => number.Router,
            NoInternalBgp noInternalBgp => noInternalBgp.Router,
            DefaultRouteIntoArea defaultRoute => defaultRoute.Router,
            SummarizedArea summary => summary.Router,
            _ => null,
        };

    /// <param name="shown">The latest topology.</param>
    /// <param name="haveRouted">The devices that stay routers even if the topology does not show them as such.</param>
    /// <param name="isLookedUp">Tells whether a fact may have come from a look-up, which alone can refute it.</param>
    /// <param name="context">The devices and links.</param>
    /// <param name="facts">Receives the changes.</param>
    public void Update(
        TopologyFacts shown,
        IReadOnlySet<string> haveRouted,
        Func<RoutingFact, bool> isLookedUp,
        EvidenceContext context,
        FactEditor facts
    )
    {
        var recorded = facts.Recorded.Where(fact => GetDevice(fact) is not null).ToLookup(fact => GetDevice(fact)!);
        var waitingSince = new Dictionary<RoutingFact, DateTimeOffset>();
        foreach (var device in shown.Devices.Where(context.Devices.ContainsKey))
        {
            var known = recorded[device].ToList();
            var isInDoubt = UnreadDevices.IsInDoubt(device, facts);
            var isFirstSight =
                known.Count == 0 || (isInDoubt && !_nonRouters.Contains(device)) || context.IsFirstDiscovery;
            if (!shown.Routers.ContainsKey(device) && !haveRouted.Contains(device))
            {
                _nonRouters.Add(device);
                UpdateTransitOfNonRouter(device, isInDoubt);
            }
            else if (isInDoubt)
            {
                facts.Set(new UnknownTransit(device), holds: false, isFirstSight);
            }

            if (!shown.Routers.ContainsKey(device))
            {
                SetRole(device, isRouter: haveRouted.Contains(device), known, isFirstSight, facts);
                continue;
            }

            var current = shown.GetRouterFacts(device);
            var reading = context.GetCurrentReading(device);
            foreach (var fact in current.Except(known))
            {
                if (fact is not NoInternalBgp || !known.Exists(other => other is AsNumber) || isFirstSight)
                {
                    facts.Set(fact, holds: true, isFirstSight);
                }
                else if (reading is not null && !HasInternalBgpPeer(reading.Routing) && HasLasted(fact))
                {
                    facts.Set(fact, holds: true, isRetroactive: false);
                }
            }

            foreach (var fact in known.Except(current))
            {
                if (IsReplaced(fact, current) || (reading is not null && !isLookedUp(fact) && HasLasted(fact)))
                {
                    facts.Set(fact, holds: false, isFirstSight);
                }
            }
        }

        _waitingSince = waitingSince;
        RemoveFormerDevices(recorded, context, facts);

        void UpdateTransitOfNonRouter(string device, bool isInDoubt)
        {
            var doubt = new UnknownTransit(device);
            if (context.GetCurrentReading(device) is not { } reading)
            {
                return;
            }

            if (IpForwarders.MayRouteBetweenLinks(device, reading, context))
            {
                facts.Set(doubt, holds: true, isRetroactive: true);
            }
            else if (isInDoubt && HasLasted(doubt))
            {
                facts.Set(doubt, holds: false, isRetroactive: false);
            }
        }

        bool HasLasted(RoutingFact fact)
        {
            var since = _waitingSince.GetValueOrDefault(fact, context.Now);
            waitingSince[fact] = since;
            return context.Now - since >= EvidenceContext.SettlingTime;
        }
    }

    private static void SetRole(
        string device,
        bool isRouter,
        List<RoutingFact> known,
        bool isFirstSight,
        FactEditor facts
    )
    {
        facts.Set(new NonRouter(device), holds: !isRouter, isFirstSight);
        if (!isRouter)
        {
            foreach (var fact in known.Where(fact => fact is not NonRouter))
            {
                facts.Set(fact, holds: false, isFirstSight);
            }
        }
    }

    // A session that is down still has its row, so a fault within the AS does not look like a change of design.
    private static bool HasInternalBgpPeer(RoutingReading routing) =>
        routing.Peers.Any(peer => peer.RemoteAsn is not null && peer.RemoteAsn == routing.Asn);

    private static bool IsReplaced(RoutingFact fact, List<RoutingFact> current) =>
        fact switch
        {
            NonRouter => true,
            RouterAddress => current.Exists(other => other is RouterAddress),
            AsNumber or NoInternalBgp => current.Exists(other => other is AsNumber),
            AddressArea { Area.Protocol: var protocol } => current.Exists(other =>
                other is AddressArea replacement && replacement.Area.Protocol == protocol
            ),
            _ => false,
        };

    // A device that is missing from the config may still be found by following neighbours, so its links decide.
    private static void RemoveFormerDevices(
        ILookup<string, RoutingFact> recorded,
        EvidenceContext context,
        FactEditor facts
    )
    {
        var gone = recorded.Where(device =>
            !context.Devices.ContainsKey(device.Key) && !context.Evaluator.GetLinksAt(device.Key).Any()
        );
        foreach (var fact in gone.SelectMany(device => device))
        {
            facts.Set(fact, holds: false, isRetroactive: false);
        }
    }
}
