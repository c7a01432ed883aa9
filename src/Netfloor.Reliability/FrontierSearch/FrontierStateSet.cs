using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>A hash set of the distinct states in one layer of a frontier search, each with its probability.</summary>
/// <remarks>
/// States are numbered as a diagram's child references are: the three sinks come first, and have probabilities too. The
/// table uses linear probing. The memory is native, so that hundreds of megabytes are released as soon as a search
/// ends. Hot methods take the chunk count as an argument, so that a caller can make it a compile-time constant.
/// </remarks>
internal sealed unsafe class FrontierStateSet : IDisposable
{
    /// <summary>A state is stored in chunks of this size, each of which is one SIMD vector.</summary>
    public const int BytesPerChunk = 16;

    public const int MaxStates = (int)NumberMask - DecisionDiagram.SinkCount;

    // A table entry holds a state's number in its low bits. The other bits hold a part of the state's hash, which saves
    // most comparisons with a state that differs.
    private const int NumberBits = 27;
    private const uint NumberMask = (1u << NumberBits) - 1;
    private const uint EmptyEntry = 0;

    private const int EstimatedTableEntriesPerState = 4;
    private const int MinSpareTableEntries = 8;
    private const int CacheLineBytes = 64;

    // These are odd constants with well-mixed bits, for multiplicative hashing.
    private const ulong LowHalfMultiplier = 0x9E3779B97F4A7C15;
    private const ulong HighHalfMultiplier = 0xC2B2AE3D27D4EB4F;
    private const ulong FinalMultiplier = 0xD6E8FEB86659FD93;

    private Vector128<byte>* _states;
    private double* _probabilities;
    private uint* _table;
    private long _statesBytes;
    private long _probabilitiesBytes;
    private long _tableBytes;

    // A hash shifted right by this many bits is an index into the table.
    private int _hashShift;
    private uint _tableMask;

    /// <summary>The number that the next new state will get, which is one more than the highest in use.</summary>
    public int NextNumber { get; private set; }

    /// <summary>The number of chunks in each state.</summary>
    public int ChunkCount { get; private set; }

    /// <summary>The probability of each sink and state, by its number.</summary>
    public double* Probabilities => _probabilities;

    public static long EstimateBytes(long stateCount, int chunkCount) =>
        stateCount
        * (((long)BytesPerChunk * chunkCount) + sizeof(double) + (EstimatedTableEntriesPerState * sizeof(uint)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyState(Vector128<byte>* source, Vector128<byte>* destination, int chunkCount)
    {
        destination[0] = source[0];
        for (var i = 1; i < chunkCount; i++)
        {
            destination[i] = source[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<byte>* GetState(int number) => _states + ((long)number * ChunkCount);

    /// <summary>Empties the set, and makes room for the given number of states. The set never grows later.</summary>
    public void Reset(int maxStates, int chunkCount)
    {
        var capacity = maxStates + DecisionDiagram.SinkCount + 1L;
        _states = (Vector128<byte>*)EnsureSize(_states, ref _statesBytes, capacity * chunkCount * BytesPerChunk);
        _probabilities = (double*)EnsureSize(_probabilities, ref _probabilitiesBytes, capacity * sizeof(double));
        NativeMemory.Clear(_probabilities, sizeof(double) * DecisionDiagram.SinkCount);

        // The table is never more than four fifths full.
        var tableSize = BitOperations.RoundUpToPowerOf2((uint)(maxStates + (maxStates / 4)) + MinSpareTableEntries);
        _table = (uint*)EnsureSize(_table, ref _tableBytes, sizeof(uint) * (long)tableSize);
        NativeMemory.Clear(_table, sizeof(uint) * (nuint)tableSize);
        _hashShift = 64 - BitOperations.Log2(tableSize);
        _tableMask = tableSize - 1;

        NextNumber = DecisionDiagram.SinkCount;
        ChunkCount = chunkCount;
    }

    /// <summary>
    /// Hashes a state, and starts to load its table entry so that <see cref="GetOrAdd"/> need not wait for memory.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong HashAndPrefetch(Vector128<byte>* state, int chunkCount)
    {
        var hash = 0UL;
        for (var i = 0; i < chunkCount; i++)
        {
            var low = ((ulong*)state)[2 * i] * LowHalfMultiplier;
            var high = ((ulong*)state)[(2 * i) + 1] * HighHalfMultiplier;
            hash = (BitOperations.RotateLeft(hash, 23) + low) ^ BitOperations.RotateLeft(high, 31);
        }

        hash = (hash ^ (hash >> 32)) * FinalMultiplier;
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(_table + (hash >> _hashShift));
        }

        return hash;
    }

    /// <summary>Returns a state's number, first adding the state with a probability of zero if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int GetOrAdd(Vector128<byte>* state, ulong hash, int chunkCount)
    {
        var tag = (uint)hash & ~NumberMask;
        var position = (uint)(hash >> _hashShift);
        while (true)
        {
            var entry = _table[position];
            if (entry == EmptyEntry)
            {
                var newNumber = NextNumber;
                _table[position] = tag | (uint)newNumber;
                _probabilities[newNumber] = 0;
                CopyState(state, _states + ((long)newNumber * chunkCount), chunkCount);
                NextNumber = newNumber + 1;
                return newNumber;
            }

            // If the tags are equal they cancel, which leaves just the number.
            var number = entry ^ tag;
            if (number <= NumberMask && AreEqual(state, _states + ((long)number * chunkCount), chunkCount))
            {
                return (int)number;
            }

            position = (position + 1) & _tableMask;
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(_states);
        NativeMemory.AlignedFree(_probabilities);
        NativeMemory.AlignedFree(_table);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreEqual(Vector128<byte>* state, Vector128<byte>* other, int chunkCount)
    {
        var difference = state[0] ^ other[0];
        for (var i = 1; i < chunkCount; i++)
        {
            difference |= state[i] ^ other[i];
        }

        return difference == Vector128<byte>.Zero;
    }

    /// <summary>Returns the buffer if it is large enough. Otherwise frees it and returns a larger, new one.</summary>
    private static void* EnsureSize(void* buffer, ref long currentBytes, long neededBytes)
    {
        if (neededBytes <= currentBytes)
        {
            return buffer;
        }

        var newBytes = neededBytes + (neededBytes / 2);
        var larger = NativeMemory.AlignedAlloc((nuint)newBytes, CacheLineBytes);
        NativeMemory.AlignedFree(buffer);
        currentBytes = newBytes;
        return larger;
    }
}
