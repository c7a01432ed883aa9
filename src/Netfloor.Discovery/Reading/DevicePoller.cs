using System.Text.Json.Serialization;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Routing;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>A port that carries a link.</summary>
/// <param name="Name">Its name.</param>
/// <param name="NeighborKeys">The keys of those that it should hear.</param>
/// <param name="LastLag">The LAG that it was last seen in. Some agents stop listing a member that has failed.</param>
/// <param name="PeerKeys">The keys of the routing peers that it should carry.</param>
internal sealed record WatchedPort(
    string Name,
    IReadOnlyList<string> NeighborKeys,
    string? LastLag,
    IReadOnlyList<string> PeerKeys
);

/// <param name="LagName">The LAG's.</param>
/// <param name="LagState">The LAG's.</param>
/// <param name="IsDistributing">Whether the port does its part in it. Null if it has left its place, and LACP does not say why.</param>
internal sealed record LagMembership(string LagName, PortState LagState, bool? IsDistributing);

/// <summary>All that one poll of a device found.</summary>
/// <param name="Ports">The ports' states, with the poll's time.</param>
/// <param name="LagMemberships">By port, for those that are members.</param>
/// <param name="PresentNeighborKeys">The keys of the neighbours that were found. Null if the tables are too far out of date to tell.</param>
/// <param name="Reading">The one that the poll started from, or a newer one if the neighbours had to be walked.</param>
/// <param name="Timestamps">The agent's own times.</param>
internal sealed record DevicePoll(
    PortPoll Ports,
    IReadOnlyDictionary<string, LagMembership> LagMemberships,
    IReadOnlySet<string>? PresentNeighborKeys,
    [field: JsonIgnore] DeviceReading Reading,
    AgentTimestamps Timestamps
)
{
    public TimeSpan? HostUptime { get; init; }

    /// <summary>The agent's uptime has not run on since the poll before.</summary>
    public bool HasRestarted { get; private init; }

    /// <summary>With its changes dated. That is no part of polling, since another machine may have made the poll before.</summary>
    public DevicePoll CompareWithPrevious(AgentTimestamps? previous)
    {
        var ports = Timestamps.AddChangeTimes(Ports, previous);
        return this with
        {
            Ports = ports,
            LagMemberships =
                ports.Ports == Ports.Ports
                    ? LagMemberships
                    : LagMemberships.ToDictionary(
                        member => member.Key,
                        member => member.Value with { LagState = ports.Ports.GetValueOrDefault(member.Value.LagName) }
                    ),
            HasRestarted = Timestamps.HasRestartedSince(previous),
        };
    }
}

/// <summary>Asks one device about all that its links need: ports, LAGs, neighbours and routing peers. Serves one poll at a time.</summary>
/// <remarks>While all is well this takes GETs only. Agents' counters of table changes are not relied on, since many lack them.</remarks>
internal sealed class DevicePoller(ISnmpClient client, TimeProvider time)
{
    private readonly PortPoller _ports = new(client, time);
    private PollPlan? _plan;

    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<DevicePoll> PollAsync(
        DeviceReading reading,
        IReadOnlyList<WatchedPort> watched,
        CancellationToken cancel
    )
    {
        var plan = _plan =
            ReferenceEquals(_plan?.Reading, reading) && _plan.Watched == watched
                ? _plan
                : new PollPlan(reading, watched);
        var answers = await _ports.FetchAsync(plan.Ports, plan.ExtraOids, cancel);
        var states = answers.Poll.Ports;
        var heard = plan.GetPresentNeighborKeys(answers.ExtraValues);
        var isRenumbered = states.Count < plan.Ports.Count;
        if (!isRenumbered && watched.Any(LacksNeighbor))
        {
            // A row's index can change while its neighbour stays, so only a walk shows that it has gone.
            reading = await DeviceReader.ReadNeighborsAsync(client, reading, cancel);
            heard = [.. reading.Neighbors.Select(row => row.Key)];
        }

        if (!isRenumbered && (plan.HasRoutingChanged(answers.ExtraValues) || plan.PortsWithMissingPeers.Any(MayWork)))
        {
            reading = reading with
            {
                Routing = await RoutingReader.ReadAsync(client, reading.Ports, reading.Protocols, cancel),
            };
        }

        return new DevicePoll(
            answers.Poll,
            plan.GetLagMemberships(answers.ExtraValues, states),
            isRenumbered ? null : heard,
            reading,
            answers.Timestamps
        )
        {
            HostUptime = plan.GetHostUptime(answers.ExtraValues),
        };

        bool MayWork(WatchedPort port) =>
            states.GetValueOrDefault(port.Name).Status is not (PortStatus.Down or PortStatus.Shut);

        bool LacksNeighbor(WatchedPort port) =>
            MayWork(port)
            && (
                port.NeighborKeys.Count + port.PeerKeys.Count == 0
                    ? reading.KnowsNeighbors
                    : !port.NeighborKeys.All(heard.Contains)
            );
    }
}
