using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The results that the service shows, whether this process or a cluster's leader computed them.</summary>
/// <remarks>Each value is immutable and can be read on any thread without waiting.</remarks>
internal interface IServiceResults
{
    NetworkState State { get; }

    /// <summary>The latest bounds, or null until the first analysis is done.</summary>
    Report? Report { get; }

    /// <summary>The state of the cluster, or null in a single service.</summary>
    ClusterStatus? Cluster { get; }

    /// <summary>Completes once no bound is served that this process computed under an earlier config.</summary>
    Task CatchUpAsync();
}
