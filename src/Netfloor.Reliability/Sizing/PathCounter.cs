using System.Numerics;

namespace Netfloor.Reliability;

/// <summary>Counts a network's simple paths rank by rank: exactly while they are few, and then from an even sample, without bias.</summary>
internal static class PathCounter
{
    private const int Sample = 2000;

    /// <summary>The logarithm of the count for each rank from 1, each path once.</summary>
    public static double[] Logs(RandomNetwork network, int ranks)
    {
        var (words, room) = (network.Words, Math.Max(Sample, network.Nodes));
        var (ends, visited, nextEnds, nextVisited) = (
            new int[room],
            new ulong[room * words],
            new int[room],
            new ulong[room * words]
        );
        for (var node = 0; node < network.Nodes; node++)
        {
            (ends[node], visited[(node * words) + (node / 64)]) = (node, 1UL << node);
        }

        var (logs, ways, count, logWeight) = (new double[ranks], new int[room], network.Nodes, Math.Log(0.5));
        for (var rank = 0; rank < ranks; rank++)
        {
            var total = 0L;
            for (var path = 0; path < count; path++)
            {
                ways[path] = 0;
                for (var word = 0; word < words; word++)
                {
                    ways[path] += BitOperations.PopCount(Free(path, word));
                }

                total += ways[path];
            }

            logs[rank] = logWeight + Math.Log(total);
            var (kept, offset) = ((int)Math.Min(room, total), network.Random.NextDouble());
            for (var (next, path, passed) = (0, 0, 0L); next < kept; next++)
            {
                var chosen = Math.Min(total - 1, (long)((next + offset) * total / kept));
                for (; passed + ways[path] <= chosen; path++)
                {
                    passed += ways[path];
                }

                var node = nextEnds[next] = Nth(path, (int)(chosen - passed));
                visited.AsSpan(path * words, words).CopyTo(nextVisited.AsSpan(next * words));
                nextVisited[(next * words) + (node / 64)] |= 1UL << node;
            }

            (ends, nextEnds, visited, nextVisited, count) = (nextEnds, ends, nextVisited, visited, kept);
            logWeight += kept > 0 ? Math.Log((double)total / kept) : 0;
        }

        return logs;

        ulong Free(int path, int word) =>
            network.Neighbors[(ends[path] * words) + word] & ~visited[(path * words) + word];

        int Nth(int path, int n)
        {
            var word = 0;
            for (; BitOperations.PopCount(Free(path, word)) is var here && n >= here; word++)
            {
                n -= here;
            }

            var free = Free(path, word);
            for (; n > 0; n--)
            {
                free &= free - 1;
            }

            return (word * 64) + BitOperations.TrailingZeroCount(free);
        }
    }
}
