using System.Numerics;
using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Merges the nodes of a sweep's diagram that have the same future. It changes no value, and pays only before many evaluations.</summary>
internal static class DiagramCompactor
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IReadOnlyList<DiagramLayer> Of(IReadOnlyList<DiagramLayer> layers, int widest)
    {
        if (layers.Any(layer => layer.Terms.Length > 1))
        {
            return layers;
        }

        var compact = new DiagramLayer[layers.Count];
        var (below, here) = (new int[DecisionDiagram.SinkCount + widest], new int[DecisionDiagram.SinkCount + widest]);
        (
            below[DecisionDiagram.Cut],
            below[DecisionDiagram.Undecided],
            here[DecisionDiagram.Cut],
            here[DecisionDiagram.Undecided]
        ) = (DecisionDiagram.Cut, DecisionDiagram.Undecided, DecisionDiagram.Cut, DecisionDiagram.Undecided);
        var (table, kept) = (new int[BitOperations.RoundUpToPowerOf2((uint)(2 * widest) + 2)], new int[2 * widest]);
        for (var depth = layers.Count - 1; depth >= 0; depth--)
        {
            var (children, count, mask) = (
                layers[depth].Children,
                0,
                (int)BitOperations.RoundUpToPowerOf2((uint)layers[depth].Children.Length + 2) - 1
            );
            Array.Clear(table, 0, mask + 1);
            for (var node = 0; 2 * node < children.Length; node++)
            {
                var (works, failed) = (below[children[2 * node]], below[children[(2 * node) + 1]]);
                if (works == failed && works < DecisionDiagram.SinkCount && depth > 0)
                {
                    here[DecisionDiagram.SinkCount + node] = works;
                    continue;
                }

                var slot = (int)(((((ulong)works << 32) + (ulong)failed) * 0x9E3779B97F4A7C15) >> 33) & mask;
                while (table[slot] > 0 && (kept[(2 * table[slot]) - 2], kept[(2 * table[slot]) - 1]) != (works, failed))
                {
                    slot = (slot + 1) & mask;
                }

                if (table[slot] == 0)
                {
                    (kept[2 * count], kept[(2 * count) + 1], table[slot]) = (works, failed, ++count);
                }

                here[DecisionDiagram.SinkCount + node] = DecisionDiagram.SinkCount + table[slot] - 1;
            }

            compact[depth] = layers[depth] with { Children = kept[..(2 * count)] };
            (below, here) = (here, below);
        }

        return compact;
    }
}
