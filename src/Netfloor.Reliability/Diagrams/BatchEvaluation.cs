using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Evaluates a diagram under many probability vectors side by side.</summary>
/// <remarks><see cref="Vector{T}"/> takes the widest registers that the runtime uses, and plain arithmetic where there are none.</remarks>
internal static unsafe class BatchEvaluation
{
    // Two registers for each end of the interval make a node's values a cache line or two, and halve the index work.
    private const int Registers = 2;
    private const int NodeSize = 2 * Registers;

    private static readonly double[] Never = [0];

    private static int Lanes => Registers * Vector<double>.Count;

    /// <summary>For each vector, what the diagram alone shows.</summary>
    /// <param name="diagram">The diagram.</param>
    /// <param name="count">How many vectors there are.</param>
    /// <param name="downOf">For a component, its unavailability in each vector, or one value for them all.</param>
    public static (double[] Min, double[] Max) Of(Diagram diagram, int count, Func<int, double[]> downOf)
    {
        diagram.Compact();
        var leaves = Array.ConvertAll(diagram.Circuit.Leaves, component => downOf(component));
        var (min, max) = (new double[count + Lanes], new double[count + Lanes]);
        var chances = ArrayPool<Vector<double>>.Shared.Rent(NodeSize * diagram.Circuit.Count);
        var values = new Vector<double>[2 * NodeSize * (Diagram.Ends + diagram.Widest)];
        fixed (
            Vector<double>* chance = chances,
                value = values
        )
        {
            for (var first = 0; first < count; first += Lanes)
            {
                FillChances(diagram.Circuit, leaves, first, chance);
                var root = (double*)Evaluate(diagram, chance, value, value + (values.Length / 2));
                new Span<double>(root, Lanes).CopyTo(min.AsSpan(first));
                new Span<double>(root + Lanes, Lanes).CopyTo(max.AsSpan(first));
            }
        }

        ArrayPool<Vector<double>>.Shared.Return(chances);
        return (min[..count], max[..count]);
    }

    // A term's values are its chances of being down, then of being up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillChances(Circuit circuit, double[][] leaves, int first, Vector<double>* chances)
    {
        for (var term = 0; term < circuit.Count; term++)
        {
            var here = chances + (NodeSize * term);
            if (term < circuit.FirstJoin)
            {
                var given = term == 0 ? Never : leaves[term - 1];
                if (first + Lanes <= given.Length)
                {
                    // The processor cannot foresee reads from hundreds of arrays in turn.
                    if (Sse.IsSupported)
                    {
                        Sse.Prefetch1((double*)Unsafe.AsPointer(ref given[first]) + (2 * Lanes));
                    }

                    (here[0], here[1]) = (new Vector<double>(given, first), new Vector<double>(given, first + Vector<double>.Count));
                }
                else
                {
                    for (var lane = 0; lane < Lanes; lane++)
                    {
                        ((double*)here)[lane] = given[first + lane < given.Length ? first + lane : 0];
                    }
                }

                (here[Registers], here[Registers + 1]) = (Vector<double>.One - here[0], Vector<double>.One - here[1]);
                continue;
            }

            // In parallel, up and down swap the parts that they play in series.
            var join = circuit.Joins[term - circuit.FirstJoin];
            var (either, both) = join.InSeries ? (0, Registers) : (Registers, 0);
            Vector<double>* a = chances + (NodeSize * join.A),
                b = chances + (NodeSize * join.B);
            for (var i = 0; i < Registers; i++)
            {
                here[either + i] = a[either + i] + (a[both + i] * b[either + i]);
                here[both + i] = a[both + i] * b[both + i];
            }
        }
    }

    // A node's values are the least, then the most, that its probability of a cut can be.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double>* Evaluate(Diagram diagram, Vector<double>* chances, Vector<double>* below, Vector<double>* here)
    {
        for (var i = 0; i < NodeSize; i++)
        {
            below[(NodeSize * Diagram.Cut) + i] = here[(NodeSize * Diagram.Cut) + i] = Vector<double>.One;
            below[(NodeSize * Diagram.Undecided) + i] = here[(NodeSize * Diagram.Undecided) + i] = i < Registers ? Vector<double>.Zero : Vector<double>.One;
        }

        for (var depth = diagram.Layers.Count - 1; depth >= 0; depth--)
        {
            var (terms, children, mask) = (diagram.Layers[depth].Terms, diagram.Layers[depth].Children, diagram.Layers[depth].TermMask);
            var target = here + (NodeSize * Diagram.Ends);
            for (var node = 0; 2 * node < children.Length; node++, target += NodeSize)
            {
                Vector<double>* chance = chances + (NodeSize * terms[node & mask]),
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

        return below + (NodeSize * Diagram.Ends);
    }
}
