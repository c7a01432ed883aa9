using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>What the service shows, whether this process or another has worked it out. Each value is replaced whole.</summary>
internal interface IServiceResults
{
    NetworkState State { get; }

    /// <summary>Null until the first analysis is done.</summary>
    Report? Report { get; }

    /// <summary>Null for a service on its own.</summary>
    ClusterStatus? Cluster { get; }

    /// <summary>After a reload. Completes once no bound is served that this process has worked out under an earlier config.</summary>
    Task CatchUpAsync();
}

/// <summary>How one instance sees its cluster.</summary>
/// <param name="Id">The same for all that share a database.</param>
/// <param name="Instance">Its own name.</param>
internal sealed record ClusterStatus(string Id, string Instance)
{
    public bool IsLeader { get; init; }

    /// <summary>The instance that the results are from.</summary>
    public string? Leader { get; init; }

    /// <summary>Those that are running, this one included.</summary>
    public IReadOnlyList<string> Instances { get; init; } = [];

    /// <summary>Why the results may be out of date, if they may.</summary>
    public string? StaleReason { get; init; }

    /// <summary>A sentence for each instance whose config is not this one's.</summary>
    public IReadOnlyList<string> ConfigDifferences { get; init; } = [];

    /// <summary>The config keys that set this instance's model apart from the judge's. While there are any, it must work out no bound of its own.</summary>
    public IReadOnlyList<string> KeysDifferingFromLeader { get; init; } = [];

    /// <summary>The poller groups that have devices and no instance.</summary>
    public IReadOnlyList<string> UnservedGroups { get; init; } = [];

    /// <summary>Of its own polls: how many it has made, how many wait for the database, and how many it had no room to keep.</summary>
    public (long Made, int Waiting, long Dropped) Polls { get; init; }

    public IEnumerable<string> Warnings =>
        [
            .. StaleReason is null ? [] : new[] { $"These results may be out of date: {StaleReason}" },
            .. ConfigDifferences,
            .. UnservedGroups.Select(group =>
                $"No instance serves the poller group '{group}', so its devices are not polled."
            ),
        ];
}
