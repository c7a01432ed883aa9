using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

internal static class BirnbaumCalculator
{
    /// <summary>For each component that the diagram looks at: the derivative of the diagram's probability of a cut, which is its Birnbaum importance.</summary>
    /// <remarks>One pass down finds how likely each node is to be reached, and one pass up what its decision changes.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<int, double> Compute(DecisionDiagram diagram, double[] down)
    {
        var (layers, circuit) = (diagram.Layers, diagram.Circuit);
        var chances = circuit.ComputeProbabilities(down);
        var reach = new double[layers.Count + 1][];
        reach[0] = [0, 0, 0, 1];
        for (var depth = 0; depth < layers.Count; depth++)
        {
            var (layer, next) = (
                layers[depth],
                reach[depth + 1] = new double[
                    DecisionDiagram.SinkCount + (depth + 1 < layers.Count ? layers[depth + 1].Count : 0)
                ]
            );
            for (var node = 0; node < layer.Count; node++)
            {
                var chance = chances[layer.Terms[node & layer.TermMask]];
                next[layer.Children[2 * node]] += reach[depth][DecisionDiagram.SinkCount + node] * chance.Up;
                next[layer.Children[(2 * node) + 1]] += reach[depth][DecisionDiagram.SinkCount + node] * chance.Down;
            }
        }

        var slopes = new double[circuit.Count];
        var (below, here) = (
            new double[DecisionDiagram.SinkCount + diagram.MaxWidth],
            new double[DecisionDiagram.SinkCount + diagram.MaxWidth]
        );
        below[DecisionDiagram.Cut] = here[DecisionDiagram.Cut] = 1;
        for (var depth = layers.Count - 1; depth >= 0; depth--)
        {
            var layer = layers[depth];
            for (var node = 0; node < layer.Count; node++)
            {
                var term = layer.Terms[node & layer.TermMask];
                var (ifWorks, ifFailed) = (below[layer.Children[2 * node]], below[layer.Children[(2 * node) + 1]]);
                here[DecisionDiagram.SinkCount + node] = (ifWorks * chances[term].Up) + (ifFailed * chances[term].Down);

                // A failure never helps. It can only seem to where its branch was pruned.
                slopes[term] += reach[depth][DecisionDiagram.SinkCount + node] * Math.Max(0, ifFailed - ifWorks);
            }

            (below, here) = (here, below);
        }

        return ByComponent(circuit, chances, slopes);
    }

    private static Dictionary<int, double> ByComponent(
        TermCircuit circuit,
        UpDownProbability[] chances,
        double[] slopes
    )
    {
        for (var term = circuit.Count - 1; term >= circuit.FirstJoin; term--)
        {
            var (a, b, inSeries) = circuit.Joins[term - circuit.FirstJoin];
            slopes[a] += slopes[term] * (inSeries ? chances[b].Up : chances[b].Down);
            slopes[b] += slopes[term] * (inSeries ? chances[a].Up : chances[a].Down);
        }

        var byComponent = new Dictionary<int, double>(circuit.Leaves.Length);
        foreach (var (leaf, component) in circuit.Leaves.Index())
        {
            byComponent[component] = slopes[1 + leaf];
        }

        return byComponent;
    }
}
