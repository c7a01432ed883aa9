using System.Net;

namespace Netfloor.Monitoring.Polling;

/// <summary>A device that can be polled ahead of its schedule, as after a trap.</summary>
internal interface IPollableDevice
{
    /// <summary>The device's IP address, or null while this process has not resolved its host name.</summary>
    IPAddress? Address { get; }

    /// <summary>Requests a poll that starts after this call, as soon as the rate limit allows.</summary>
    void PollSoon();

    /// <summary>Requests a reading of all tables that starts after this call, likewise.</summary>
    void ReadSoon();
}

/// <summary>All the devices that can be polled ahead of their schedule.</summary>
internal interface IPollableDevices
{
    /// <summary>The list is replaced and never edited, so any thread may read it.</summary>
    IReadOnlyList<IPollableDevice> All { get; }

    Task PollAllAsync(CancellationToken stop);
}
