namespace Netfloor.Reliability.Diagrams;

/// <summary>Draws what is down while a pair is cut, each state as often as it really is the cause.</summary>
internal sealed class CutSampler
{
    private readonly DecisionDiagram _diagram;
    private readonly UpDownProbability[] _chances;

    // By layer and node: the probability of a cut from there on.
    private readonly double[][] _cut;

    public CutSampler(DecisionDiagram diagram, double[] down)
    {
        (_diagram, _chances, _cut) = (
            diagram,
            diagram.Circuit.ComputeProbabilities(down),
            new double[diagram.Layers.Count + 1][]
        );
        for (var depth = diagram.Layers.Count; depth >= 0; depth--)
        {
            var here = _cut[depth] = new double[
                DecisionDiagram.SinkCount + (depth < diagram.Layers.Count ? diagram.Layers[depth].Count : 0)
            ];
            here[DecisionDiagram.Cut] = 1;
            for (var node = DecisionDiagram.SinkCount; node < here.Length; node++)
            {
                var (works, failed, _) = Branches(depth, node - DecisionDiagram.SinkCount);
                here[node] = works + failed;
            }
        }
    }

    public double CutProbability => _cut[0][DecisionDiagram.SinkCount];

    /// <summary>The components that have failed.</summary>
    public int[] SampleFailedComponents(Random random)
    {
        var (circuit, terms, components) = (_diagram.Circuit, new Stack<int>(), new List<int>());
        for (var (depth, node) = (0, 0); node >= 0; depth++)
        {
            var (works, failed, term) = Branches(depth, node);
            var hasFailed = random.NextDouble() * (works + failed) >= works;
            node = _diagram.Layers[depth].Children[(2 * node) + (hasFailed ? 1 : 0)] - DecisionDiagram.SinkCount;
            if (hasFailed)
            {
                terms.Push(term);
            }
        }

        while (terms.TryPop(out var term))
        {
            if (term < circuit.FirstJoin)
            {
                components.Add(circuit.Leaves[term - 1]);
                continue;
            }

            var (a, b, inSeries) = circuit.Joins[term - circuit.FirstJoin];
            Array.ForEach(
                !inSeries ? [a, b]
                    : random.NextDouble() * _chances[term].Down < _chances[a].Down ? [a]
                    : new[] { b },
                terms.Push
            );
        }

        return [.. components.Order()];
    }

    private (double Works, double Failed, int Term) Branches(int depth, int node)
    {
        var (layer, below) = (_diagram.Layers[depth], _cut[depth + 1]);
        var term = layer.Terms[node & layer.TermMask];
        return (
            below[layer.Children[2 * node]] * _chances[term].Up,
            below[layer.Children[(2 * node) + 1]] * _chances[term].Down,
            term
        );
    }
}
