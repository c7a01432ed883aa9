namespace Netfloor.Monitoring.Reporting;

/// <summary>The state of a cluster, as one of its instances sees it.</summary>
/// <param name="Id">Identifies the cluster. All instances that share a database have the same id.</param>
/// <param name="Instance">The name of this instance.</param>
internal sealed record ClusterStatus(string Id, string Instance)
{
    public bool IsLeader { get; init; }

    /// <summary>The name of the instance that computed the results being served.</summary>
    public string? Leader { get; init; }

    /// <summary>The names of the running instances, including this one.</summary>
    public IReadOnlyList<string> Instances { get; init; } = [];

    /// <summary>Why the results may be out of date, or null if they are current.</summary>
    public string? StaleReason { get; init; }

    /// <summary>One sentence for each instance whose config differs from this one's.</summary>
    public IReadOnlyList<string> ConfigDifferences { get; init; } = [];

    /// <summary>The config keys that make this instance's model differ from the leader's.</summary>
    /// <remarks>While there are any, this instance must compute no bound of its own.</remarks>
    public IReadOnlyList<string> KeysDifferingFromLeader { get; init; } = [];

    /// <summary>The poller groups that have devices but no running instance.</summary>
    public IReadOnlyList<string> UnservedGroups { get; init; } = [];

    /// <summary>How many polls this instance has made, holds for the database, and had no room to hold.</summary>
    public (long Made, int Waiting, long Dropped) Polls { get; init; }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (StaleReason is not null)
            {
                yield return $"These results may be out of date: {StaleReason}";
            }

            foreach (var difference in ConfigDifferences)
            {
                yield return difference;
            }

            foreach (var group in UnservedGroups)
            {
                yield return $"No instance serves the poller group '{group}', so its devices are not polled.";
            }
        }
    }
}
