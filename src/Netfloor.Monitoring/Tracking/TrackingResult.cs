using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Reading;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>The output of <see cref="TrackedNetwork.Apply"/>: the new state, and the work that it requests.</summary>
/// <param name="State">The state, which must not be shown before <see cref="Changes"/> have gone to storage.</param>
/// <param name="Instructions">What to ask each device. It stays the same list until one of them changes.</param>
internal sealed record TrackingResult(NetworkState State, IReadOnlyList<PollingInstruction> Instructions)
{
    /// <summary>Whether the state was rebuilt. If it was not, there is nothing to store or to request.</summary>
    public bool IsStateRebuilt { get; init; }

    /// <summary>The records to add to the history, in order.</summary>
    public IReadOnlyList<Change> Changes { get; init; } = [];

    /// <summary>The devices to poll ahead of their schedule.</summary>
    public IReadOnlyList<DeviceConfig> DevicesToPoll { get; init; } = [];

    /// <summary>The devices whose tables to read again ahead of their schedule.</summary>
    public IReadOnlyList<DeviceConfig> DevicesToRead { get; init; } = [];

    /// <summary>A topology to build in the background and to report with <see cref="TopologyBuilt"/>.</summary>
    public TopologyInput? TopologyToBuild { get; init; }
}

/// <summary>Tells the poller of one device what to ask it.</summary>
/// <param name="Device">The device's address and credentials.</param>
/// <param name="Name">The name of the device's node in the model.</param>
/// <param name="WatchedPorts">The ports that carry links. A poll asks about no others.</param>
/// <param name="Protocols">The neighbour and routing protocols whose tables are read.</param>
/// <param name="RouteQueries">The addresses to look up in the device's routing tables.</param>
internal readonly record struct PollingInstruction(
    DeviceConfig Device,
    string Name,
    IReadOnlyList<WatchedPort> WatchedPorts,
    IReadOnlySet<string> Protocols,
    RouteQueries RouteQueries
)
{
    /// <summary>Compares by reference, which is enough because unchanged parts are never copied.</summary>
    public bool IsSameAs(PollingInstruction other) =>
        ReferenceEquals(Device, other.Device)
        && Name == other.Name
        && ReferenceEquals(WatchedPorts, other.WatchedPorts)
        && ReferenceEquals(Protocols, other.Protocols)
        && ReferenceEquals(RouteQueries, other.RouteQueries);
}
