using static Netfloor.Reliability.LogArithmetic;

namespace Netfloor.Reliability;

/// <summary>Computes the exact unavailability of a full mesh whose links are all alike, as are its nodes.</summary>
/// <remarks>
/// The general solver cannot use the symmetry of a complete graph. These recurrences sum over the size of the connected
/// part that holds one given node, as Gilbert's do for random graphs. They work in logarithms and add only positive
/// terms, so tiny results keep their precision.
/// </remarks>
public static class FullMesh
{
    /// <summary>
    /// Returns the unavailability of any one pair, and that of all nodes staying connected. A pair is down also if
    /// either of its two nodes is, and the second result counts the failure of any node.
    /// </summary>
    /// <param name="nodes">The number of nodes, which must be at least 2.</param>
    /// <param name="linkDown">The unavailability of each link.</param>
    /// <param name="nodeDown">The unavailability of each node.</param>
    public static (double Pair, double AllNodes) Unavailability(int nodes, double linkDown, double nodeDown)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(nodes, 2);
        var logLinkDown = Math.Log(linkDown);
        var logNodeUp = LogOneMinus(nodeDown);
        var logFactorials = ComputeLogFactorials(nodes);
        var logConnected = ComputeLogConnected(nodes, logLinkDown, logFactorials);

        // With all nodes up, the first node's part is connected and has no working link to the rest.
        var logMeshSplit = SumOverPartSizes(nodes, size =>
            LogChoose(logFactorials, nodes - 1, size - 1) + logConnected[size] + (logLinkDown * size * (nodes - size))
        );

        // With both ends up, the first end's part is up and connected, and has no working link to the second end. Each
        // remaining node is down or has no working link to that part.
        var logPairSplit = SumOverPartSizes(nodes, size =>
            LogChoose(logFactorials, nodes - 2, size - 1)
            + LogPower(logNodeUp, size - 1)
            + logConnected[size]
            + (logLinkDown * size)
            + LogPower(Math.Log(nodeDown + ((1 - nodeDown) * Math.Pow(linkDown, size))), nodes - 1 - size)
        );
        return (AddEndFailures(logPairSplit, 2 * logNodeUp), AddEndFailures(logMeshSplit, nodes * logNodeUp));
    }

    private static double[] ComputeLogFactorials(int max)
    {
        var logFactorials = new double[max + 1];
        for (var n = 2; n <= max; n++)
        {
            logFactorials[n] = logFactorials[n - 1] + Math.Log(n);
        }

        return logFactorials;
    }

    /// <summary>Returns, for each n under the node count, the log probability that n nodes are connected.</summary>
    private static double[] ComputeLogConnected(int nodeCount, double logLinkDown, double[] logFactorials)
    {
        // Fix two of the n nodes, v and u. Removing v splits a connected graph into parts, and the sum is over the size
        // of the part that holds u. The five terms below are, in order: the choice of that part's other nodes; the part
        // is connected; it has a working link to v; it has none to the other n - 1 - size nodes; and those nodes and v
        // are connected.
        var logConnected = new double[nodeCount];
        foreach (var n in Enumerable.Range(2, nodeCount - 2))
        {
            logConnected[n] = SumOverPartSizes(n, size =>
                LogChoose(logFactorials, n - 2, size - 1)
                + logConnected[size]
                + Math.Log(OneMinusExp(size * logLinkDown))
                + LogPower(logLinkDown, size * (n - 1.0 - size))
                + logConnected[n - size]
            );
        }

        return logConnected;
    }

    private static double LogChoose(double[] logFactorials, int n, int k) =>
        logFactorials[n] - logFactorials[k] - logFactorials[n - k];

    /// <summary>Returns the logarithm of a sum over the sizes from 1 to one less than the node count.</summary>
    private static double SumOverPartSizes(int nodeCount, Func<int, double> getLogTerm) =>
        LogSumExp(Enumerable.Range(1, nodeCount - 1).Select(getLogTerm));

    /// <summary>
    /// Returns the probability that an end node is down, or that all are up but not connected. The end nodes are those
    /// that must be connected: a pair's two, or all nodes of the mesh.
    /// </summary>
    private static double AddEndFailures(double logSplit, double logEndsUp) =>
        Math.Min(1, OneMinusExp(logEndsUp) + Math.Exp(logEndsUp + logSplit));
}
