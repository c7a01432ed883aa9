using System.Numerics;

namespace Netfloor.Reliability;

/// <summary>Counts the simple paths of each length in a random network, exactly or by sampling.</summary>
/// <remarks>
/// It keeps a population of paths and extends them all by one link at a time. While the extensions are few it keeps
/// every one, so the count is exact. After that it keeps an evenly spaced sample, each member of which stands for
/// several paths. This is sequential Monte Carlo with systematic resampling, and the estimate is unbiased.
/// </remarks>
internal sealed class PathCounter
{
    private const int SampleSize = 2000;
    private const int BitsPerWord = RandomNetwork.BitsPerWord;

    private readonly RandomNetwork _network;
    private readonly int _wordsPerPath;
    private readonly int _capacity;
    private readonly int[] _extensionCounts;

    // A path is stored as its last node and a bit set of its nodes. The "next" arrays receive the next population.
    private int[] _lastNodes;
    private int[] _nextLastNodes;
    private ulong[] _visited;
    private ulong[] _nextVisited;
    private int _pathCount;

    /// <summary>Starts with the path of no links at each node.</summary>
    private PathCounter(RandomNetwork network)
    {
        _network = network;
        _wordsPerPath = network.WordsPerRow;
        _capacity = Math.Max(SampleSize, network.NodeCount);
        _extensionCounts = new int[_capacity];
        _lastNodes = new int[_capacity];
        _nextLastNodes = new int[_capacity];
        _visited = new ulong[_capacity * _wordsPerPath];
        _nextVisited = new ulong[_capacity * _wordsPerPath];
        _pathCount = network.NodeCount;
        for (var node = 0; node < network.NodeCount; node++)
        {
            _lastNodes[node] = node;
            MarkVisited(_visited, path: node, node);
        }
    }

    /// <summary>Returns the natural logarithm of the number of paths of each length, from one link up.</summary>
    public static double[] CountLogPaths(RandomNetwork network, int maxLength)
    {
        var counter = new PathCounter(network);
        var logCounts = new double[maxLength];

        // Each kept path stands for this many. The weight starts at a half, since a path is found from both its ends.
        var logWeight = Math.Log(0.5);
        for (var index = 0; index < maxLength; index++)
        {
            var extensionCount = counter.CountExtensions();
            logCounts[index] = logWeight + Math.Log(extensionCount);
            counter.KeepSampleOfExtensions(extensionCount);
            if (counter._pathCount > 0)
            {
                logWeight += Math.Log((double)extensionCount / counter._pathCount);
            }
        }

        return logCounts;
    }

    private long CountExtensions()
    {
        var total = 0L;
        for (var path = 0; path < _pathCount; path++)
        {
            var count = 0;
            for (var word = 0; word < _wordsPerPath; word++)
            {
                count += BitOperations.PopCount(GetUnvisitedNeighbors(path, word));
            }

            _extensionCounts[path] = count;
            total += count;
        }

        return total;
    }

    /// <summary>Replaces the paths by evenly spaced ones among their extensions, from a random offset.</summary>
    private void KeepSampleOfExtensions(long extensionCount)
    {
        var keptCount = (int)Math.Min(_capacity, extensionCount);
        var offset = _network.Random.NextDouble();
        var path = 0;
        var extensionsBeforePath = 0L;
        for (var kept = 0; kept < keptCount; kept++)
        {
            var extension = Math.Min(extensionCount - 1, (long)((kept + offset) * extensionCount / keptCount));
            while (extensionsBeforePath + _extensionCounts[path] <= extension)
            {
                extensionsBeforePath += _extensionCounts[path];
                path++;
            }

            var node = FindUnvisitedNeighbor(path, (int)(extension - extensionsBeforePath));
            _nextLastNodes[kept] = node;
            _visited.AsSpan(path * _wordsPerPath, _wordsPerPath).CopyTo(_nextVisited.AsSpan(kept * _wordsPerPath));
            MarkVisited(_nextVisited, kept, node);
        }

        (_lastNodes, _nextLastNodes) = (_nextLastNodes, _lastNodes);
        (_visited, _nextVisited) = (_nextVisited, _visited);
        _pathCount = keptCount;
    }

    private void MarkVisited(ulong[] visited, int path, int node) =>
        visited[(path * _wordsPerPath) + (node / BitsPerWord)] |= 1UL << (node % BitsPerWord);

    /// <summary>Returns one word of the bit set of the nodes by which a path can be extended.</summary>
    private ulong GetUnvisitedNeighbors(int path, int word) =>
        _network.AdjacencyBits[(_lastNodes[path] * _wordsPerPath) + word] & ~_visited[(path * _wordsPerPath) + word];

    /// <summary>Returns the node for a path's extension with the given index, counting from the lowest node.</summary>
    private int FindUnvisitedNeighbor(int path, int index)
    {
        var word = 0;
        var bits = GetUnvisitedNeighbors(path, word);
        while (index >= BitOperations.PopCount(bits))
        {
            index -= BitOperations.PopCount(bits);
            word++;
            bits = GetUnvisitedNeighbors(path, word);
        }

        // Each turn clears the lowest set bit.
        for (var skipped = 0; skipped < index; skipped++)
        {
            bits &= bits - 1;
        }

        return (word * BitsPerWord) + BitOperations.TrailingZeroCount(bits);
    }
}
