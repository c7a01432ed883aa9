namespace Netfloor.Reliability.Diagrams;

/// <summary>Draws random sets of failed components from a decision diagram, given that the pair is cut.</summary>
/// <remarks>
/// Each sample is a random walk from the root to the "cut" sink, taking each branch in proportion to the probability of
/// a cut through it. Each set is therefore drawn in proportion to its share of the downtime.
/// </remarks>
internal sealed class CutSampler
{
    private readonly DecisionDiagram _diagram;
    private readonly UpDownProbability[] _termProbabilities;

    // By depth and child reference, the probability of reaching the "cut" sink from there.
    private readonly double[][] _cutProbabilities;

    public CutSampler(DecisionDiagram diagram, double[] unavailabilities)
    {
        _diagram = diagram;
        _termProbabilities = diagram.Circuit.ComputeProbabilities(unavailabilities);
        _cutProbabilities = new double[diagram.Layers.Count + 1][];
        for (var depth = diagram.Layers.Count; depth >= 0; depth--)
        {
            var values = new double[diagram.CountReferencesAt(depth)];
            values[DecisionDiagram.Cut] = 1;
            for (var reference = DecisionDiagram.SinkCount; reference < values.Length; reference++)
            {
                var branches = GetBranches(depth, reference - DecisionDiagram.SinkCount);
                values[reference] = branches.CutAndWorking + branches.CutAndFailed;
            }

            _cutProbabilities[depth] = values;
        }
    }

    /// <summary>The probability that the diagram ends in a cut. It must be positive to draw a sample.</summary>
    public double CutProbability => _cutProbabilities[0][DecisionDiagram.Root];

    /// <summary>Returns a sorted set of components whose failure cuts the pair.</summary>
    public int[] SampleFailedComponents(Random random)
    {
        var circuit = _diagram.Circuit;
        var failedTerms = SampleFailedTerms(random);
        var components = new List<int>();
        while (failedTerms.TryPop(out var term))
        {
            if (term < circuit.FirstJoin)
            {
                components.Add(circuit.GetComponent(term));
                continue;
            }

            // One failed operand explains a failed series, while a failed parallel needs both.
            var (left, right, isSeries) = circuit.GetJoin(term);
            if (isSeries)
            {
                var hasLeftFailed = random.NextDouble() * _termProbabilities[term].Down < _termProbabilities[left].Down;
                failedTerms.Push(hasLeftFailed ? left : right);
            }
            else
            {
                failedTerms.Push(left);
                failedTerms.Push(right);
            }
        }

        return [.. components.Order()];
    }

    private Stack<int> SampleFailedTerms(Random random)
    {
        var failedTerms = new Stack<int>();
        var reference = DecisionDiagram.Root;
        var depth = 0;
        while (reference >= DecisionDiagram.SinkCount)
        {
            var node = reference - DecisionDiagram.SinkCount;
            var (term, cutAndWorking, cutAndFailed) = GetBranches(depth, node);
            var hasFailed = random.NextDouble() * (cutAndWorking + cutAndFailed) >= cutAndWorking;
            if (hasFailed)
            {
                failedTerms.Push(term);
            }

            reference = _diagram.Layers[depth].Children[(2 * node) + (hasFailed ? 1 : 0)];
            depth++;
        }

        return failedTerms;
    }

    private Branches GetBranches(int depth, int node)
    {
        var layer = _diagram.Layers[depth];
        var below = _cutProbabilities[depth + 1];
        var term = layer.Terms[node & layer.TermMask];
        return new Branches(
            term,
            CutAndWorking: below[layer.Children[2 * node]] * _termProbabilities[term].Up,
            CutAndFailed: below[layer.Children[(2 * node) + 1]] * _termProbabilities[term].Down
        );
    }

    /// <summary>A node's term, and the probability of a cut through each of the node's two branches.</summary>
    private readonly record struct Branches(int Term, double CutAndWorking, double CutAndFailed);
}
