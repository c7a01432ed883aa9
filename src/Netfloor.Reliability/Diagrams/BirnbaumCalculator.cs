using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Computes the Birnbaum importance of every component in a decision diagram at once.</summary>
/// <remarks>
/// The importance is the derivative of the probability of a cut with respect to the component's unavailability, and is
/// found by reverse-mode differentiation. One pass down the diagram finds how likely each node is to be reached. One
/// pass up finds how much each node's branch changes the probability of a cut. The chain rule then carries the
/// derivatives from the series-parallel terms to their components.
/// </remarks>
internal static class BirnbaumCalculator
{
    /// <summary>Returns the importance of each component that the diagram uses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<int, double> Compute(DecisionDiagram diagram, double[] unavailabilities)
    {
        var probabilities = diagram.Circuit.ComputeProbabilities(unavailabilities);
        var reachProbabilities = ComputeReachProbabilities(diagram, probabilities);
        var derivatives = ComputeTermDerivatives(diagram, probabilities, reachProbabilities);
        return PropagateToComponents(diagram.Circuit, probabilities, derivatives);
    }

    /// <summary>Returns, by depth and child reference, the probability of reaching each node from the root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[][] ComputeReachProbabilities(DecisionDiagram diagram, UpDownProbability[] probabilities)
    {
        var reach = new double[diagram.Layers.Count + 1][];
        reach[0] = new double[DecisionDiagram.Root + 1];
        reach[0][DecisionDiagram.Root] = 1;
        for (var depth = 0; depth < diagram.Layers.Count; depth++)
        {
            var layer = diagram.Layers[depth];
            var next = new double[diagram.CountReferencesAt(depth + 1)];
            for (var node = 0; node < layer.NodeCount; node++)
            {
                var probability = probabilities[layer.Terms[node & layer.TermMask]];
                var reachOfNode = reach[depth][DecisionDiagram.SinkCount + node];
                next[layer.Children[2 * node]] += reachOfNode * probability.Up;
                next[layer.Children[(2 * node) + 1]] += reachOfNode * probability.Down;
            }

            reach[depth + 1] = next;
        }

        return reach;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] ComputeTermDerivatives(
        DecisionDiagram diagram,
        UpDownProbability[] probabilities,
        double[][] reach
    )
    {
        var derivatives = new double[diagram.Circuit.Count];

        // These hold the probability of a cut from each node of the layer below and of the current layer.
        var below = new double[DecisionDiagram.SinkCount + diagram.MaxWidth];
        var current = new double[DecisionDiagram.SinkCount + diagram.MaxWidth];
        below[DecisionDiagram.Cut] = 1;
        current[DecisionDiagram.Cut] = 1;
        for (var depth = diagram.Layers.Count - 1; depth >= 0; depth--)
        {
            var layer = diagram.Layers[depth];
            for (var node = 0; node < layer.NodeCount; node++)
            {
                var reference = DecisionDiagram.SinkCount + node;
                var term = layer.Terms[node & layer.TermMask];
                var ifWorking = below[layer.Children[2 * node]];
                var ifFailed = below[layer.Children[(2 * node) + 1]];
                current[reference] = (ifWorking * probabilities[term].Up) + (ifFailed * probabilities[term].Down);

                // A failure never helps. It can only seem to where its branch was pruned.
                derivatives[term] += reach[depth][reference] * Math.Max(0, ifFailed - ifWorking);
            }

            (below, current) = (current, below);
        }

        return derivatives;
    }

    private static Dictionary<int, double> PropagateToComponents(
        TermCircuit circuit,
        UpDownProbability[] probabilities,
        double[] derivatives
    )
    {
        // An operand matters in series while the other one works, and in parallel while the other one is down.
        for (var term = circuit.Count - 1; term >= circuit.FirstJoin; term--)
        {
            var (left, right, isSeries) = circuit.GetJoin(term);
            derivatives[left] += derivatives[term] * (isSeries ? probabilities[right].Up : probabilities[right].Down);
            derivatives[right] += derivatives[term] * (isSeries ? probabilities[left].Up : probabilities[left].Down);
        }

        var importances = new Dictionary<int, double>(circuit.Leaves.Length);
        foreach (var (leaf, component) in circuit.Leaves.Index())
        {
            importances[component] = derivatives[TermCircuit.FirstLeaf + leaf];
        }

        return importances;
    }
}
