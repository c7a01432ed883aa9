using System.Numerics;
using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Evaluates a diagram under many probability vectors side by side.</summary>
/// <remarks><see cref="Vector{T}"/> takes the widest registers that the runtime uses, and plain arithmetic where there are none.</remarks>
internal static unsafe class BatchEvaluator
{
    private const int Registers = BatchTermProbabilities.Registers;
    private const int NodeSize = BatchTermProbabilities.Size;

    private static int Lanes => BatchTermProbabilities.Lanes;

    /// <summary>For each vector, what the diagram alone shows.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="count">How many vectors there are.</param>
    /// <param name="downOf">For a component, its unavailability in each vector, or one value for them all.</param>
    public static (double[] Min, double[] Max) Evaluate(DecisionDiagram diagram, int count, Func<int, double[]> downOf)
    {
        diagram.Compact();
        var leaves = Array.ConvertAll(diagram.Circuit.Leaves, component => downOf(component));
        var (min, max) = (new double[count], new double[count]);
        using var chances = new BatchTermProbabilities(diagram, count);
        var values = new Vector<double>[2 * NodeSize * (DecisionDiagram.SinkCount + diagram.MaxWidth)];
        fixed (
            Vector<double>* chance = chances.Values,
                value = values
        )
        {
            for (var first = 0; first < count; first += Lanes)
            {
                var (chunk, lanes) = (first / Lanes % chances.Chunks, Math.Min(Lanes, count - first));
                if (chunk == 0)
                {
                    chances.Fill(leaves, first);
                }

                var root = (double*)Evaluate(
                    diagram,
                    chances.Offsets,
                    chance + (NodeSize * chunk),
                    value,
                    value + (values.Length / 2)
                );
                new Span<double>(root, lanes).CopyTo(min.AsSpan(first));
                new Span<double>(root + Lanes, lanes).CopyTo(max.AsSpan(first));
            }
        }

        return (min, max);
    }

    // A node's values are the least, then the most, that its probability of a cut can be.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double>* Evaluate(
        DecisionDiagram diagram,
        int[] offsets,
        Vector<double>* chances,
        Vector<double>* below,
        Vector<double>* here
    )
    {
        for (var i = 0; i < NodeSize; i++)
        {
            below[(NodeSize * DecisionDiagram.Cut) + i] = here[(NodeSize * DecisionDiagram.Cut) + i] =
                Vector<double>.One;
            below[(NodeSize * DecisionDiagram.Undecided) + i] = here[(NodeSize * DecisionDiagram.Undecided) + i] =
                i < Registers ? Vector<double>.Zero : Vector<double>.One;
        }

        for (var depth = diagram.Layers.Count - 1; depth >= 0; depth--)
        {
            var (terms, children, mask) = (
                diagram.Layers[depth].Terms,
                diagram.Layers[depth].Children,
                diagram.Layers[depth].TermMask
            );
            var target = here + (NodeSize * DecisionDiagram.SinkCount);
            for (var node = 0; 2 * node < children.Length; node++, target += NodeSize)
            {
                Vector<double>* chance = chances + offsets[terms[node & mask]],
                    works = below + (NodeSize * children[2 * node]),
                    failed = below + (NodeSize * children[(2 * node) + 1]);
                Vector<double> down0 = chance[0],
                    down1 = chance[1],
                    up0 = chance[2],
                    up1 = chance[3];
                target[0] = (works[0] * up0) + (failed[0] * down0);
                target[1] = (works[1] * up1) + (failed[1] * down1);
                target[2] = (works[2] * up0) + (failed[2] * down0);
                target[3] = (works[3] * up1) + (failed[3] * down1);
            }

            var swap = below;
            below = here;
            here = swap;
        }

        return below + (NodeSize * DecisionDiagram.SinkCount);
    }
}
