namespace Netfloor.Reliability;

/// <summary>The exact unavailability of a full mesh of equal parts, by sums of positive terms. A sweep cannot use its symmetry.</summary>
public static class FullMesh
{
    /// <summary>Of any one pair, and of all nodes staying connected. The end nodes' own failures count.</summary>
    public static (double Pair, double AllNodes) Unavailability(int nodes, double linkDown, double nodeDown)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(nodes, 2);
        var (logDown, logNodeUp, factorials) = (
            Math.Log(linkDown),
            LogArithmetic.OfComplement(nodeDown),
            new double[nodes + 1]
        );
        for (var n = 2; n <= nodes; n++)
        {
            factorials[n] = factorials[n - 1] + Math.Log(n);
        }

        // That k nodes are connected. Take one away: the part that holds a given other is tied to it, and apart from the rest.
        var connected = new double[nodes];
        foreach (var n in Enumerable.Range(2, nodes - 2))
        {
            connected[n] = Over(n, k =>
                Choose(n - 2, k - 1)
                + connected[k]
                + Math.Log(LogArithmetic.ComplementOfExp(k * logDown))
                + LogArithmetic.Power(logDown, k * (n - 1.0 - k))
                + connected[n - k]
            );
        }

        // Both sum over the size of the part that holds the first node.
        var split = Over(nodes, k => Choose(nodes - 1, k - 1) + connected[k] + (logDown * k * (nodes - k)));
        var apart = Over(nodes, k =>
            Choose(nodes - 2, k - 1)
            + LogArithmetic.Power(logNodeUp, k - 1)
            + connected[k]
            + (logDown * k)
            + LogArithmetic.Power(Math.Log(nodeDown + ((1 - nodeDown) * Math.Pow(linkDown, k))), nodes - 1 - k)
        );
        return (WithNodes(2, apart), WithNodes(nodes, split));

        double Choose(int n, int k) => factorials[n] - factorials[k] - factorials[n - k];
        static double Over(int n, Func<int, double> log) => LogArithmetic.Sum(Enumerable.Range(1, n - 1).Select(log));
        double WithNodes(int count, double log) =>
            Math.Min(1, LogArithmetic.ComplementOfExp(count * logNodeUp) + Math.Exp((count * logNodeUp) + log));
    }
}
