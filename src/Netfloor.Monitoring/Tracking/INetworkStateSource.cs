namespace Netfloor.Monitoring.Tracking;

/// <summary>Gives the analysis the latest state of the network.</summary>
internal interface INetworkStateSource
{
    /// <summary>Raised when the state's version has changed, or the state has settled.</summary>
    event Action? Changed;

    NetworkState State { get; }

    StartupLimits StartupLimits { get; }
}

/// <summary>How long the first report may be held back at start-up, when every bound would still be zero.</summary>
/// <param name="FirstPolls">The longest wait for every device to have been polled once.</param>
/// <param name="FirstBounds">The longest wait after that for every pair to have a bound.</param>
internal readonly record struct StartupLimits(TimeSpan FirstPolls, TimeSpan FirstBounds);
