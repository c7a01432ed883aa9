using System.Numerics;
using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Shrinks a decision diagram by merging its equivalent nodes, without changing any result.</summary>
/// <remarks>
/// This is the usual bottom-up reduction of a binary decision diagram with a unique table: nodes of one layer that have
/// the same two children become one. A node with two equal children is removed only if they are a sink, since no edge
/// may skip a layer. The work pays off only before many evaluations.
/// </remarks>
internal static class DiagramCompactor
{
    private const ulong FibonacciHashMultiplier = 0x9E3779B97F4A7C15;
    private const int EmptySlot = 0;

    /// <summary>Returns the compacted layers, or the given ones if a layer branches on more than one term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IReadOnlyList<DiagramLayer> Compact(IReadOnlyList<DiagramLayer> layers, int maxWidth)
    {
        if (layers.Any(layer => layer.Terms.Length > 1))
        {
            return layers;
        }

        var compacted = new DiagramLayer[layers.Count];

        // These map each old child reference to its new one, for the layer below and for the current layer.
        var below = CreateReferenceMap(maxWidth);
        var current = CreateReferenceMap(maxWidth);

        // The table uses linear probing. A slot holds one more than the index of a kept node.
        var table = new int[GetTableSize(maxWidth)];
        var keptChildren = new int[2 * maxWidth];
        for (var depth = layers.Count - 1; depth >= 0; depth--)
        {
            var children = layers[depth].Children;
            var keptCount = 0;
            var slotMask = GetTableSize(layers[depth].NodeCount) - 1;
            Array.Clear(table, 0, slotMask + 1);
            for (var node = 0; 2 * node < children.Length; node++)
            {
                var ifWorking = below[children[2 * node]];
                var ifFailed = below[children[(2 * node) + 1]];
                if (ifWorking == ifFailed && ifWorking < DecisionDiagram.SinkCount && depth > 0)
                {
                    current[DecisionDiagram.SinkCount + node] = ifWorking;
                    continue;
                }

                var slot = FindSlot(table, slotMask, keptChildren, ifWorking, ifFailed);
                if (table[slot] == EmptySlot)
                {
                    keptChildren[2 * keptCount] = ifWorking;
                    keptChildren[(2 * keptCount) + 1] = ifFailed;
                    keptCount++;
                    table[slot] = keptCount;
                }

                current[DecisionDiagram.SinkCount + node] = DecisionDiagram.SinkCount + table[slot] - 1;
            }

            compacted[depth] = layers[depth] with { Children = keptChildren[..(2 * keptCount)] };
            (below, current) = (current, below);
        }

        return compacted;
    }

    private static int GetTableSize(int nodeCount) => (int)BitOperations.RoundUpToPowerOf2((uint)(2 * nodeCount) + 2);

    private static int[] CreateReferenceMap(int maxWidth)
    {
        var references = new int[DecisionDiagram.SinkCount + maxWidth];
        for (var sink = 0; sink < DecisionDiagram.SinkCount; sink++)
        {
            references[sink] = sink;
        }

        return references;
    }

    /// <summary>Returns the slot of the kept node with these children, or the empty slot where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindSlot(int[] table, int slotMask, int[] keptChildren, int ifWorking, int ifFailed)
    {
        var key = ((ulong)ifWorking << 32) + (ulong)ifFailed;
        var slot = (int)((key * FibonacciHashMultiplier) >> 33) & slotMask;
        while (table[slot] != EmptySlot)
        {
            var kept = table[slot] - 1;
            if (keptChildren[2 * kept] == ifWorking && keptChildren[(2 * kept) + 1] == ifFailed)
            {
                break;
            }

            slot = (slot + 1) & slotMask;
        }

        return slot;
    }
}
