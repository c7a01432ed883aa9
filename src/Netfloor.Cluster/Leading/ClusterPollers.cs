using Netfloor.Cluster.Scheduling;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Cluster.Leading;

/// <summary>Passes the leader's polling instructions and requests on to the instances that poll.</summary>
internal sealed class ClusterPollers(EntryPublisher publisher, OnDemandPollDispatcher dispatcher) : IDevicePollers
{
    /// <summary>The instructions reach the database with the step's transaction, ahead of any request.</summary>
    public void UseInstructions(IReadOnlyList<PollingInstruction> instructions) =>
        publisher.PublishWatchLists(instructions);

    public void RequestReads(IReadOnlyList<DeviceConfig> devices) => dispatcher.Request(devices, readsTables: true);

    public void RequestPolls(IReadOnlyList<DeviceConfig> devices) => dispatcher.Request(devices, readsTables: false);
}
