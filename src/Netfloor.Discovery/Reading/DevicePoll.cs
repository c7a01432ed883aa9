using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Reading;

/// <summary>What one poll found about a port's membership of a link aggregation group (LAG).</summary>
/// <param name="LagName">The name of the LAG interface.</param>
/// <param name="LagState">The state of the LAG interface.</param>
/// <param name="IsDistributing">
/// Whether the LAG sends traffic over the port. It is null if the LAG no longer lists the port and there is no LACP
/// state to say why.
/// </param>
internal sealed record LagMembership(string LagName, PortState LagState, bool? IsDistributing);

/// <summary>Everything that one poll of a device found.</summary>
/// <param name="Ports">The states of the ports, and the time of the poll.</param>
/// <param name="LagMemberships">The membership of each watched port that is in a LAG, by port name.</param>
/// <param name="PresentNeighborKeys">
/// The keys of the neighbours that are present. It is null if the device has renumbered its ports, so that its
/// neighbour rows cannot be matched to them.
/// </param>
/// <param name="Reading">
/// The reading that the poll started from, or a newer one if the neighbour or routing tables had to be walked.
/// </param>
/// <param name="Timestamps">The times that the agent reported by its own clock.</param>
internal sealed record DevicePoll(
    PortPoll Ports,
    IReadOnlyDictionary<string, LagMembership> LagMemberships,
    IReadOnlySet<string>? PresentNeighborKeys,
    DeviceReading Reading,
    AgentTimestamps Timestamps
)
{
    /// <summary>The device's hrSystemUptime, if it has one. A restart of the agent alone does not reset it.</summary>
    public TimeSpan? HostUptime { get; init; }

    /// <summary>What the device's routing tables say about the addresses that the poll was to look up.</summary>
    public RouteAnswers Routes { get; init; } = RouteAnswers.None;

    /// <summary>Whether the agent has restarted since the previous poll.</summary>
    public bool HasRestarted { get; private init; }

    /// <summary>
    /// Returns this poll with the times of the ports' changes and with <see cref="HasRestarted"/> set.
    /// </summary>
    /// <remarks>This is separate from polling, because another instance may have made the previous poll.</remarks>
    public DevicePoll CompareWithPrevious(AgentTimestamps? previous)
    {
        var datedPorts = Timestamps.AddChangeTimes(Ports, previous);
        var memberships = LagMemberships;
        if (!ReferenceEquals(datedPorts.Ports, Ports.Ports))
        {
            memberships = LagMemberships.ToDictionary(
                member => member.Key,
                member => member.Value with { LagState = datedPorts.Ports.GetValueOrDefault(member.Value.LagName) }
            );
        }

        return this with
        {
            Ports = datedPorts,
            LagMemberships = memberships,
            HasRestarted = Timestamps.HasRestartedSince(previous),
        };
    }
}
