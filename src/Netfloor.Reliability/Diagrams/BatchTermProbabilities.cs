using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Netfloor.Reliability.Diagrams;

/// <summary>The chances of a diagram's terms under a block of probability vectors.</summary>
/// <remarks>
/// A term that only leads to a join gives up its place once it has. So a long path needs two places, the block can be wide, and each component's
/// probabilities are read in one run.
/// </remarks>
internal sealed unsafe class BatchTermProbabilities : IDisposable
{
    /// <summary>Two registers for being down and two for being up make a cache line or two, and halve the index work.</summary>
    public const int Registers = 2;

    public const int Size = 2 * Registers;

    private const int CachedBytes = 256 << 10;
    private const int Unplaced = -1;

    private static readonly double[] Never = [0];

    private readonly TermCircuit _circuit;
    private readonly int[] _order;

    /// <param name="diagram">It must be compact.</param>
    /// <param name="count">How many vectors there are in all.</param>
    public BatchTermProbabilities(DecisionDiagram diagram, int count)
    {
        _circuit = diagram.Circuit;
        (_order, Offsets) = (ArrayPool<int>.Shared.Rent(_circuit.Count), ArrayPool<int>.Shared.Rent(_circuit.Count));
        var places = Place(diagram);
        Chunks = Math.Max(
            1,
            Math.Min((count + Lanes - 1) / Lanes, CachedBytes / (places * Size * sizeof(Vector<double>)))
        );
        foreach (ref var offset in Offsets.AsSpan(0, _circuit.Count))
        {
            offset *= Chunks * Size;
        }

        Values = ArrayPool<Vector<double>>.Shared.Rent(places * Chunks * Size);
    }

    /// <summary>How many vectors make a chunk.</summary>
    public static int Lanes => Registers * Vector<double>.Count;

    /// <summary>How many chunks make a block.</summary>
    public int Chunks { get; }

    /// <summary>By term: where its first chunk lies in <see cref="Values"/>. Only those that a layer decides on are kept.</summary>
    public int[] Offsets { get; }

    public Vector<double>[] Values { get; }

    /// <param name="leaves">For each leaf, its unavailability in each vector, or one value for them all.</param>
    /// <param name="first">The block's first vector.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(double[][] leaves, int first)
    {
        fixed (Vector<double>* values = Values)
        {
            foreach (var term in _order.AsSpan(0, _circuit.Count))
            {
                if (term < _circuit.FirstJoin)
                {
                    Load(term == 0 ? Never : leaves[term - 1], first, values + Offsets[term]);
                }
                else
                {
                    var (a, b, inSeries) = _circuit.Joins[term - _circuit.FirstJoin];
                    Join(values + Offsets[a], values + Offsets[b], inSeries, values + Offsets[term]);
                }
            }
        }
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_order);
        ArrayPool<int>.Shared.Return(Offsets);
        ArrayPool<Vector<double>>.Shared.Return(Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(double[] given, int first, Vector<double>* here)
    {
        for (var end = here + (Chunks * Size); here < end; here += Size, first += Lanes)
        {
            if (first + Lanes <= given.Length)
            {
                // The processor cannot foresee short reads from hundreds of arrays in turn.
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1((double*)Unsafe.AsPointer(ref given[first]) + (2 * Lanes));
                }

                (here[0], here[1]) = (
                    new Vector<double>(given, first),
                    new Vector<double>(given, first + Vector<double>.Count)
                );
            }
            else
            {
                for (var lane = 0; lane < Lanes; lane++)
                {
                    ((double*)here)[lane] = given[first + lane < given.Length ? first + lane : 0];
                }
            }

            (here[Registers], here[Registers + 1]) = (Vector<double>.One - here[0], Vector<double>.One - here[1]);
        }
    }

    // In parallel, up and down swap the parts that they play in series. The result may take the place of either operand.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Join(Vector<double>* a, Vector<double>* b, bool inSeries, Vector<double>* here)
    {
        var (either, both) = inSeries ? (0, Registers) : (Registers, 0);
        for (var end = here + (Chunks * Size); here < end; here += Size, a += Size, b += Size)
        {
            here[either] = a[either] + (a[both] * b[either]);
            here[either + 1] = a[either + 1] + (a[both + 1] * b[either + 1]);
            here[both] = a[both] * b[both];
            here[both + 1] = a[both + 1] * b[both + 1];
        }
    }

    /// <summary>Orders the terms, each leaf just before its first use, and numbers their places.</summary>
    /// <returns>How many places there are.</returns>
    private int Place(DecisionDiagram diagram)
    {
        var (uses, free, places, next) = (ArrayPool<int>.Shared.Rent(_circuit.Count), new Stack<int>(), 0, 0);
        Array.Clear(uses, 0, _circuit.Count);
        Array.Fill(Offsets, Unplaced, 0, _circuit.Count);
        foreach (var layer in diagram.Layers)
        {
            foreach (var term in layer.Terms)
            {
                uses[term] = 1;
            }
        }

        foreach (var (a, b, _) in _circuit.Joins)
        {
            uses[a]++;
            uses[b]++;
        }

        for (var term = _circuit.FirstJoin; term < _circuit.Count; term++)
        {
            var (a, b, _) = _circuit.Joins[term - _circuit.FirstJoin];
            Put(a);
            Put(b);
            Use(a);
            Use(b);
            Put(term);
        }

        for (var term = 0; term < _circuit.FirstJoin; term++)
        {
            Put(term);
        }

        ArrayPool<int>.Shared.Return(uses);
        return places;

        void Put(int term)
        {
            if (Offsets[term] == Unplaced)
            {
                (Offsets[term], _order[next++]) = (free.TryPop(out var place) ? place : places++, term);
            }
        }

        void Use(int term)
        {
            if (--uses[term] == 0)
            {
                free.Push(Offsets[term]);
            }
        }
    }
}
