namespace Netfloor.Cluster.Polling;

/// <summary>One of several even shares of a poller group's devices.</summary>
internal readonly record struct Shard(string Group, int Index, int Count)
{
    /// <summary>The same in every process, which a string's own hash code is not.</summary>
    public static uint ComputeStableHash(string key) => Convert.ToUInt32(ClusterSettings.ComputeDigest(key)[..8], 16);
}
