using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>
/// Polls one device for everything that the state of its links depends on: ports, link aggregation groups, neighbours
/// and routing peers. It also looks up routes. Polls must not overlap.
/// </summary>
/// <remarks>
/// While everything is as expected, a poll needs only GETs of known rows. A table is walked only when such a row is
/// missing or has changed. The agents' own counters of table changes are not used, because many agents lack them.
/// </remarks>
internal sealed class DevicePoller(ISnmpClient client, TimeProvider time)
{
    private readonly PortPoller _portPoller = new(client, time);
    private readonly ForwardingPoller _forwardingPoller = new(client, time);
    private readonly BgpRoutePoller _bgpPoller = new(client, time);
    private PollPlan? _cachedPlan;
    private RouteAnswers _routes = RouteAnswers.None;

    /// <summary>The addresses that each poll looks up. Any thread may replace them at any time.</summary>
    public RouteQueries RouteQueries { get; set; } = RouteQueries.None;

    /// <summary>Polls the watched ports, starting from the latest reading of the device's tables.</summary>
    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<DevicePoll> PollAsync(
        DeviceReading reading,
        IReadOnlyList<WatchedPort> watched,
        CancellationToken cancel
    )
    {
        var (plan, fetched) = await FetchAsync(reading, watched, cancel);
        var states = fetched.Poll.Ports;

        // After a renumbering the known rows describe other ports, and the whole device must be read again.
        var isRenumbered = states.Count < plan.Ports.Count;
        HashSet<string>? presentNeighborKeys = null;
        if (!isRenumbered)
        {
            presentNeighborKeys = plan.GetPresentNeighborKeys(fetched.ExtraValues);
            if (watched.Any(port => MayBeUp(port, states) && LacksNeighbor(port, presentNeighborKeys, plan.Reading)))
            {
                // A row's index can change while its neighbour stays, so only a walk shows that a neighbour has gone.
                reading = await DeviceReader.ReadNeighborsAsync(client, reading, cancel);
                presentNeighborKeys = [.. reading.Neighbors.Select(neighbor => neighbor.Key)];
            }

            var mayPeerHaveReturned = plan.PortsWithMissingPeers.Any(port => MayBeUp(port, states));
            if (mayPeerHaveReturned || plan.HasRoutingChanged(fetched.ExtraValues))
            {
                var routing = await RoutingReader.ReadAsync(client, reading.Ports, reading.Protocols, cancel);
                reading = reading with { Routing = routing };
            }
        }

        var lagMemberships = plan.GetLagMemberships(fetched.ExtraValues, states);
        return new DevicePoll(fetched.Poll, lagMemberships, presentNeighborKeys, reading, fetched.Timestamps)
        {
            HostUptime = plan.GetHostUptime(fetched.ExtraValues),

            // The interfaces that routes name cannot be identified after a renumbering.
            Routes = isRenumbered
                ? RouteAnswers.None
                : await LookUpRoutesAsync(reading, plan.GetRouteRowValues(fetched.ExtraValues), cancel),
        };
    }

    private static bool MayBeUp(WatchedPort port, IReadOnlyDictionary<string, PortState> states) =>
        states.GetValueOrDefault(port.Name).Status is not (PortStatus.Down or PortStatus.Shut);

    private static bool LacksNeighbor(WatchedPort port, HashSet<string> presentNeighborKeys, DeviceReading reading)
    {
        // A port with no known neighbour or peer has no row to GET, so only a walk can find its first neighbour.
        if (port.NeighborKeys.Count == 0 && port.PeerKeys.Count == 0)
        {
            return reading.KnowsNeighbors;
        }

        return !port.NeighborKeys.All(presentNeighborKeys.Contains);
    }

    private async Task<(PollPlan Plan, PortFetchResult Result)> FetchAsync(
        DeviceReading reading,
        IReadOnlyList<WatchedPort> watched,
        CancellationToken cancel
    )
    {
        var plan = GetPlan(reading, watched);
        try
        {
            return (plan, await _portPoller.FetchAsync(plan.Ports, plan.ExtraOids, cancel));
        }
        catch (SnmpException) when (plan.RouteRows.Count > 0 && !cancel.IsCancellationRequested)
        {
            // The rows of a large forwarding table may be what the agent is too slow for.
            _forwardingPoller.OnRowsFailed();
            plan = GetPlan(reading, watched);
            return (plan, await _portPoller.FetchAsync(plan.Ports, plan.ExtraOids, cancel));
        }
    }

    private async Task<RouteAnswers> LookUpRoutesAsync(
        DeviceReading reading,
        ArraySegment<SnmpValue> routeRowValues,
        CancellationToken cancel
    )
    {
        var queries = RouteQueries;
        await _forwardingPoller.UpdateAsync(queries, reading.Ports, routeRowValues, cancel);
        await _bgpPoller.UpdateAsync(queries.BgpAddresses, reading, cancel);

        // Unchanged answers stay the same object, which spares their receiver a comparison.
        if (_routes.Forwarding != _forwardingPoller.Routes || _routes.Bgp != _bgpPoller.Routes)
        {
            _routes = new RouteAnswers(_forwardingPoller.Routes, _bgpPoller.Routes);
        }

        return _routes;
    }

    private PollPlan GetPlan(DeviceReading reading, IReadOnlyList<WatchedPort> watched)
    {
        var routeRows = _forwardingPoller.RowOids;
        if (
            !ReferenceEquals(_cachedPlan?.Reading, reading)
            || !ReferenceEquals(_cachedPlan.Watched, watched)
            || !ReferenceEquals(_cachedPlan.RouteRows, routeRows)
        )
        {
            _cachedPlan = new PollPlan(reading, watched, routeRows);
        }

        return _cachedPlan;
    }
}
