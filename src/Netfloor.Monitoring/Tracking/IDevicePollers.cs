using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Whatever talks to the devices: this process's own sessions, or the instances of a cluster.</summary>
/// <remarks>No method waits for a device. The results come back through <see cref="TrackingDriver.Post"/>.</remarks>
internal interface IDevicePollers
{
    /// <summary>Sets which devices are polled from now on, and what each is asked.</summary>
    void UseInstructions(IReadOnlyList<PollingInstruction> instructions);

    /// <summary>Has all the tables of these devices read as soon as the rate limits allow.</summary>
    void RequestReads(IReadOnlyList<DeviceConfig> devices);

    /// <summary>Has these devices polled as soon as the rate limits allow.</summary>
    void RequestPolls(IReadOnlyList<DeviceConfig> devices);
}
