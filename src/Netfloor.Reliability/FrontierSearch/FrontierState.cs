using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>One state of a sweep, in place: a label for each slot, in 16-byte chunks.</summary>
/// <remarks>Every write is a whole chunk. A chunk that is read just after one of its bytes was written stalls the processor.</remarks>
/// <typeparam name="T">A byte, or for a frontier of more than 124 slots two.</typeparam>
internal readonly unsafe struct FrontierState<T>(Vector128<T>* chunks, int count)
    where T : unmanaged, IBinaryInteger<T>
{
    /// <summary>The state is not at an end.</summary>
    public const int Open = -1;

    public int this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => sizeof(T) == 1 ? ((byte*)chunks)[slot] : ((ushort*)chunks)[slot];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            var chunk = chunks + ((uint)slot / (uint)Vector128<T>.Count);
            *chunk = Vector128.ConditionalSelect(
                Vector128.Equals(Vector128<T>.Indices, All(slot & (Vector128<T>.Count - 1))),
                All(value),
                *chunk
            );
        }
    }

    /// <summary>Joins two blocks by a working edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Join(int a, int b, FrontierStep step)
    {
        if (a + b == Label.Source + Label.Target)
        {
            return DecisionDiagram.Connected;
        }

        var joined = Math.Min(a, b) | ((a | b) & Label.Marked);
        Rename(a, b, joined);
        return (a & b & Label.Marked) != 0 && step.HasAllSources && IsOnlyMarked(joined)
            ? DecisionDiagram.Connected
            : Open;
    }

    /// <summary>Frees the slots that the step is done with. The pair is cut if that closes in one of its ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Finish(FrontierStep step)
    {
        var mustLook = step.BringsEnd;
        foreach (var slot in step.Leaving)
        {
            var label = this[slot];
            this[slot] = Label.Dead;
            mustLook |= label is Label.Source or Label.Target;
            if ((label & ~Label.Marked) == Label.Of(slot))
            {
                if (Find(label) is >= 0 and var heir)
                {
                    Rename(label, label, Label.Of(heir) | (label & Label.Marked));
                }
                else if ((label & Label.Marked) != 0)
                {
                    return DecisionDiagram.Cut;
                }
            }
        }

        return mustLook && HasLostAnEnd(step) ? DecisionDiagram.Cut : Open;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> All(int label) =>
        sizeof(T) == 1 ? Vector128.Create((byte)label).As<byte, T>() : Vector128.Create((ushort)label).As<ushort, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasLostAnEnd(FrontierStep step) =>
        !step.IsAmong
        && ((step.HasAllSources && Find(Label.Source) < 0) || (step.HasAllTargets && Find(Label.Target) < 0));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Rename(int one, int other, int to)
    {
        for (var i = 0; i < count; i++)
        {
            chunks[i] = Vector128.ConditionalSelect(
                Vector128.Equals(chunks[i], All(one)) | Vector128.Equals(chunks[i], All(other)),
                All(to),
                chunks[i]
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int label)
    {
        for (var i = 0; i < count; i++)
        {
            if (Vector128.Equals(chunks[i], All(label)).ExtractMostSignificantBits() is not 0 and var bits)
            {
                return (i * Vector128<T>.Count) + BitOperations.TrailingZeroCount(bits);
            }
        }

        return -1;
    }

    private bool IsOnlyMarked(int label)
    {
        var others = Vector128<T>.Zero;
        for (var i = 0; i < count; i++)
        {
            others |= Vector128.AndNot(chunks[i] & All(Label.Marked), Vector128.Equals(chunks[i], All(label)));
        }

        return others == Vector128<T>.Zero;
    }
}
