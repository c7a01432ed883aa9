using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Netfloor.Reliability.Diagrams;

/// <summary>
/// Computes with SIMD, for <see cref="BatchEvaluator"/>, the probabilities that a diagram's terms (components and their
/// series-parallel combinations) are down and up in each of a block of samples.
/// </summary>
/// <remarks>
/// A <i>chunk</i> is as many samples as fit in <see cref="VectorsPerChunk"/> vectors, and a <i>block</i> is as many
/// chunks as fit in the processor's cache. Terms get storage slots as in register allocation: a term that is only an
/// operand gives up its slot after its last use. A long series thus needs only two slots, so the block can be wide and
/// each component's samples are read in one run.
/// </remarks>
internal sealed unsafe class BatchTermProbabilities : IDisposable
{
    /// <summary>With two vectors, an entry fills a cache line or two, and the index arithmetic is halved.</summary>
    public const int VectorsPerChunk = 2;

    /// <summary>An entry is one term in one chunk: the probabilities of being down, then those of being up.</summary>
    public const int VectorsPerEntry = 2 * VectorsPerChunk;

    private const int DownOffset = 0;
    private const int UpOffset = VectorsPerChunk;
    private const int CacheBytes = 256 << 10;
    private const int NoSlot = -1;

    private static readonly double[] NeverDown = [0];

    private readonly TermCircuit _circuit;
    private readonly int[] _evaluationOrder;

    /// <param name="diagram">The diagram, which must already be compacted.</param>
    /// <param name="sampleCount">The number of samples in all blocks together.</param>
    public BatchTermProbabilities(DecisionDiagram diagram, int sampleCount)
    {
        _circuit = diagram.Circuit;
        _evaluationOrder = ArrayPool<int>.Shared.Rent(_circuit.Count);
        Offsets = ArrayPool<int>.Shared.Rent(_circuit.Count);
        var slotCount = AssignSlots(diagram);

        var chunksNeeded = (sampleCount + SamplesPerChunk - 1) / SamplesPerChunk;
        var chunksInCache = CacheBytes / (slotCount * VectorsPerEntry * sizeof(Vector<double>));
        ChunksPerBlock = Math.Max(1, Math.Min(chunksNeeded, chunksInCache));
        foreach (ref var offset in Offsets.AsSpan(0, _circuit.Count))
        {
            offset *= VectorsPerSlot;
        }

        Values = ArrayPool<Vector<double>>.Shared.Rent(slotCount * VectorsPerSlot);
    }

    public static int SamplesPerChunk => VectorsPerChunk * Vector<double>.Count;

    public int ChunksPerBlock { get; }

    /// <summary>
    /// For each term, the index in <see cref="Values"/> of its entry for the block's first chunk. After
    /// <see cref="FillBlock"/>, only the terms that the diagram branches on are sure to be there.
    /// </summary>
    public int[] Offsets { get; }

    public Vector<double>[] Values { get; }

    private int VectorsPerSlot => ChunksPerBlock * VectorsPerEntry;

    /// <summary>Computes <see cref="Values"/> for one block.</summary>
    /// <param name="samplesByLeaf">For each leaf, its unavailability in each sample, or one value for all.</param>
    /// <param name="firstSample">The index of the block's first sample.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillBlock(double[][] samplesByLeaf, int firstSample)
    {
        fixed (Vector<double>* values = Values)
        {
            foreach (var term in _evaluationOrder.AsSpan(0, _circuit.Count))
            {
                if (term < _circuit.FirstJoin)
                {
                    var samples =
                        term == TermCircuit.PerfectTerm ? NeverDown : samplesByLeaf[term - TermCircuit.FirstLeaf];
                    LoadLeaf(samples, firstSample, values + Offsets[term]);
                }
                else
                {
                    var (left, right, isSeries) = _circuit.GetJoin(term);
                    ComputeJoin(values + Offsets[left], values + Offsets[right], isSeries, values + Offsets[term]);
                }
            }
        }
    }

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_evaluationOrder);
        ArrayPool<int>.Shared.Return(Offsets);
        ArrayPool<Vector<double>>.Shared.Return(Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LoadLeaf(double[] samples, int firstSample, Vector<double>* entry)
    {
        var end = entry + VectorsPerSlot;
        while (entry < end)
        {
            if (firstSample + SamplesPerChunk <= samples.Length)
            {
                // The processor cannot foresee short reads from hundreds of arrays in turn.
                if (Sse.IsSupported)
                {
                    Sse.Prefetch1((double*)Unsafe.AsPointer(ref samples[firstSample]) + (2 * SamplesPerChunk));
                }

                entry[DownOffset] = new Vector<double>(samples, firstSample);
                entry[DownOffset + 1] = new Vector<double>(samples, firstSample + Vector<double>.Count);
            }
            else
            {
                // Lanes past the end repeat the first sample. That also spreads a single value over all samples.
                for (var lane = 0; lane < SamplesPerChunk; lane++)
                {
                    var sample = firstSample + lane;
                    ((double*)entry)[lane] = samples[sample < samples.Length ? sample : 0];
                }
            }

            entry[UpOffset] = Vector<double>.One - entry[DownOffset];
            entry[UpOffset + 1] = Vector<double>.One - entry[DownOffset + 1];
            entry += VectorsPerEntry;
            firstSample += SamplesPerChunk;
        }
    }

    // A series is down if either operand is down, and up if both are up. A parallel is the same with up and down
    // exchanged. The result may share a slot with either operand, so the order of the four writes matters.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ComputeJoin(Vector<double>* left, Vector<double>* right, bool isSeries, Vector<double>* result)
    {
        var either = isSeries ? DownOffset : UpOffset;
        var both = isSeries ? UpOffset : DownOffset;
        var end = result + VectorsPerSlot;
        while (result < end)
        {
            result[either] = left[either] + (left[both] * right[either]);
            result[either + 1] = left[either + 1] + (left[both + 1] * right[either + 1]);
            result[both] = left[both] * right[both];
            result[both + 1] = left[both + 1] * right[both + 1];
            result += VectorsPerEntry;
            left += VectorsPerEntry;
            right += VectorsPerEntry;
        }
    }

    /// <summary>
    /// Puts the terms in evaluation order, each leaf just before its first use, and writes each term's slot number to
    /// <see cref="Offsets"/>.
    /// </summary>
    /// <returns>The number of slots.</returns>
    private int AssignSlots(DecisionDiagram diagram)
    {
        var usesLeft = ArrayPool<int>.Shared.Rent(_circuit.Count);
        CountUses(diagram, usesLeft);
        Array.Fill(Offsets, NoSlot, 0, _circuit.Count);
        var freeSlots = new Stack<int>();
        var slotCount = 0;
        var scheduledCount = 0;
        for (var term = _circuit.FirstJoin; term < _circuit.Count; term++)
        {
            var (left, right, _) = _circuit.GetJoin(term);
            Schedule(left);
            Schedule(right);
            Release(left);
            Release(right);
            Schedule(term);
        }

        for (var term = 0; term < _circuit.FirstJoin; term++)
        {
            Schedule(term);
        }

        ArrayPool<int>.Shared.Return(usesLeft);
        return slotCount;

        void Schedule(int term)
        {
            if (Offsets[term] != NoSlot)
            {
                return;
            }

            if (!freeSlots.TryPop(out var slot))
            {
                slot = slotCount;
                slotCount++;
            }

            Offsets[term] = slot;
            _evaluationOrder[scheduledCount] = term;
            scheduledCount++;
        }

        void Release(int term)
        {
            usesLeft[term]--;
            if (usesLeft[term] == 0)
            {
                freeSlots.Push(Offsets[term]);
            }
        }
    }

    // A term that the diagram branches on gets one use that is never released, so it keeps its slot.
    private void CountUses(DecisionDiagram diagram, int[] uses)
    {
        Array.Clear(uses, 0, _circuit.Count);
        foreach (var layer in diagram.Layers)
        {
            foreach (var term in layer.Terms)
            {
                uses[term] = 1;
            }
        }

        foreach (var (left, right, _) in _circuit.Joins)
        {
            uses[left]++;
            uses[right]++;
        }
    }
}
