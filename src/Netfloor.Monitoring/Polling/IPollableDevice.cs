using System.Net;

namespace Netfloor.Monitoring.Polling;

/// <summary>A device that can be asked out of turn.</summary>
internal interface IPollableDevice
{
    /// <summary>Null while its name has not been resolved here.</summary>
    IPAddress? Address { get; }

    /// <summary>A poll that starts after this call, as soon as the rate limit allows.</summary>
    void PollSoon();

    /// <summary>Its tables are out of date.</summary>
    void ReadSoon();
}

internal interface IPollableDevices
{
    /// <summary>Replaced whole, so that any thread may read it.</summary>
    IReadOnlyList<IPollableDevice> All { get; }

    Task PollAllAsync(CancellationToken stop);
}
