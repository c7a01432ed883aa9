using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>The distinct states of one layer, each with its probability. Numbered as a diagram's children are, the three ends first.</summary>
/// <remarks>Native memory, so that hundreds of megabytes go back the moment that a sweep ends.</remarks>
internal sealed unsafe class FrontierStateSet : IDisposable
{
    private const int IndexBits = 27;
    private const uint IndexMask = (1u << IndexBits) - 1;

    private Vector128<byte>* _states;
    private double* _masses;
    private uint* _table;
    private (long States, long Masses, long Table) _bytes;
    private int _shift;
    private uint _mask;

    public static int MostStates => (int)IndexMask - DecisionDiagram.SinkCount;

    /// <summary>One more than the highest number in use.</summary>
    public int End { get; private set; }

    /// <summary>Of each state.</summary>
    public int Chunks { get; private set; }

    public double* Masses => _masses;

    public static long BytesFor(long states, int chunks) =>
        states * ((16L * chunks) + sizeof(double) + (4 * sizeof(uint)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<byte>* StateAt(int number) => _states + ((long)number * Chunks);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(Vector128<byte>* from, Vector128<byte>* to, int chunks)
    {
        to[0] = from[0];
        for (var i = 1; i < chunks; i++)
        {
            to[i] = from[i];
        }
    }

    /// <summary>Empties the set, with room for this many states.</summary>
    public void Reset(int most, int chunks)
    {
        var slots = BitOperations.RoundUpToPowerOf2((uint)(most + (most / 4)) + 8);
        _states = (Vector128<byte>*)Room(
            _states,
            ref _bytes.States,
            16L * chunks * (most + DecisionDiagram.SinkCount + 1)
        );
        _masses = (double*)Room(_masses, ref _bytes.Masses, sizeof(double) * (most + DecisionDiagram.SinkCount + 1L));
        _table = (uint*)Room(_table, ref _bytes.Table, sizeof(uint) * (long)slots);
        NativeMemory.Clear(_table, sizeof(uint) * (nuint)slots);
        NativeMemory.Clear(_masses, sizeof(double) * DecisionDiagram.SinkCount);
        (End, Chunks, _shift, _mask) = (DecisionDiagram.SinkCount, chunks, 64 - BitOperations.Log2(slots), slots - 1);
    }

    /// <summary>Hashes a state, and starts to fetch its place in the table so that <see cref="Add"/> need not wait for memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Announce(Vector128<byte>* state, int chunks)
    {
        var hash = 0UL;
        for (var i = 0; i < chunks; i++)
        {
            hash =
                (BitOperations.RotateLeft(hash, 23) + (((ulong*)state)[2 * i] * 0x9E3779B97F4A7C15))
                ^ BitOperations.RotateLeft(((ulong*)state)[(2 * i) + 1] * 0xC2B2AE3D27D4EB4F, 31);
        }

        hash = (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_table + (hash >> _shift));
        }

        return hash;
    }

    /// <summary>The state's number. A new one is added with no probability.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(Vector128<byte>* state, ulong hash, int chunks)
    {
        // The spare bits of an entry hold a little of the hash, which saves most looks at a state that differs.
        var tag = (uint)hash & ~IndexMask;
        for (var slot = (uint)(hash >> _shift); ; slot = (slot + 1) & _mask)
        {
            var entry = _table[slot];
            if (entry == 0)
            {
                _table[slot] = tag | (uint)End;
                _masses[End] = 0;
                Copy(state, _states + ((long)End * chunks), chunks);
                return End++;
            }

            if ((entry ^ tag) <= IndexMask && AreEqual(state, _states + ((long)(entry ^ tag) * chunks), chunks))
            {
                return (int)(entry ^ tag);
            }
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(_states);
        NativeMemory.AlignedFree(_masses);
        NativeMemory.AlignedFree(_table);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreEqual(Vector128<byte>* a, Vector128<byte>* b, int chunks)
    {
        var difference = a[0] ^ b[0];
        for (var i = 1; i < chunks; i++)
        {
            difference |= a[i] ^ b[i];
        }

        return difference == Vector128<byte>.Zero;
    }

    private static void* Room(void* block, ref long size, long needed)
    {
        if (needed <= size)
        {
            return block;
        }

        var larger = NativeMemory.AlignedAlloc((nuint)(needed + (needed / 2)), 64);
        NativeMemory.AlignedFree(block);
        size = needed + (needed / 2);
        return larger;
    }
}
