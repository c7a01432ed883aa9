namespace Netfloor.Cluster.Polling;

/// <summary>A share of one poller group's devices, which is handed to one instance for each round of polls.</summary>
/// <param name="Group">The poller group.</param>
/// <param name="Index">The number of this shard, from 0.</param>
/// <param name="Count">How many shards the group has.</param>
internal readonly record struct Shard(string Group, int Index, int Count)
{
    private const int HexDigitsInHash = 8;

    /// <summary>Hashes a device's key. Unlike a string's hash code, the result is the same in every process.</summary>
    public static uint ComputeStableHash(string deviceKey) =>
        Convert.ToUInt32(ClusterSettings.ComputeDigest(deviceKey)[..HexDigitsInHash], fromBase: 16);

    public bool Contains(string pollerGroup, uint deviceHash) => deviceHash % Count == Index && pollerGroup == Group;
}
