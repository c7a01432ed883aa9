using System.Net;

namespace Netfloor.Monitoring.Polling;

/// <summary>A device that can be asked out of turn.</summary>
internal interface IAskable
{
    /// <summary>Null while its name has not been resolved here.</summary>
    IPAddress? Address { get; }

    /// <summary>A poll that starts after this call, as soon as the rate limit allows.</summary>
    void PollSoon();

    /// <summary>Its tables are out of date.</summary>
    void ReadSoon();
}

internal interface IAskableDevices
{
    /// <summary>Replaced whole, so that any thread may read it.</summary>
    IReadOnlyList<IAskable> All { get; }

    Task PollAllAsync(CancellationToken stop);
}
