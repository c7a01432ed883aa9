using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>
/// Reads and changes, in place, one state of a frontier search. The state has a <see cref="SlotLabel"/> for each slot,
/// and the vertices with equal labels form a connected block.
/// </summary>
/// <remarks>
/// The labels are stored in 16-byte SIMD chunks. Every write is a whole chunk, because reading a chunk just after
/// writing one of its bytes stalls the processor.
/// </remarks>
/// <typeparam name="TLabel">This is <c>byte</c>, or <c>ushort</c> for a frontier of more than 124 slots.</typeparam>
internal readonly unsafe struct FrontierState<TLabel>(Vector128<TLabel>* chunks, int chunkCount)
    where TLabel : unmanaged, IBinaryInteger<TLabel>
{
    /// <summary>Is returned in place of a sink while the pair may still turn out either connected or cut.</summary>
    public const int NotAtSink = -1;

    private const int NotFound = -1;

    /// <summary>The label in a slot.</summary>
    public int this[int slot]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => sizeof(TLabel) == 1 ? ((byte*)chunks)[slot] : ((ushort*)chunks)[slot];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            var chunk = chunks + ((uint)slot / (uint)Vector128<TLabel>.Count);
            var lane = slot & (Vector128<TLabel>.Count - 1);
            var laneMask = Vector128.Equals(Vector128<TLabel>.Indices, Broadcast(lane));
            *chunk = Vector128.ConditionalSelect(laneMask, Broadcast(value), *chunk);
        }
    }

    /// <summary>Merges the two blocks that a working edge connects.</summary>
    /// <returns>The "connected" sink if that connects the pair, or <see cref="NotAtSink"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int MergeBlocks(int label, int otherLabel, FrontierStep step)
    {
        // No other two labels of working vertices have this sum.
        if (label + otherLabel == SlotLabel.Source + SlotLabel.Target)
        {
            return DecisionDiagram.Connected;
        }

        // The lower label is that of the source, the target, or the block with the lowest slot.
        var merged = Math.Min(label, otherLabel) | ((label | otherLabel) & SlotLabel.TerminalFlag);
        Relabel(label, otherLabel, merged);
        var doBothHaveTerminals = (label & otherLabel & SlotLabel.TerminalFlag) != 0;
        return doBothHaveTerminals && step.HasAllSources && IsOnlyBlockWithTerminals(merged)
            ? DecisionDiagram.Connected
            : NotAtSink;
    }

    /// <summary>Takes off the frontier the vertices and risk groups that the step uses for the last time.</summary>
    /// <returns>The "cut" sink if an end of the pair is cut off, or <see cref="NotAtSink"/>.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FreeLeavingSlots(FrontierStep step)
    {
        var mustCheckEnds = step.AddsPairEnd;
        foreach (var slot in step.LeavingSlots)
        {
            var label = this[slot];
            this[slot] = SlotLabel.Dead;
            mustCheckEnds |= label is SlotLabel.Source or SlotLabel.Target;

            // A block that was named after this slot is renamed after its next lowest one.
            if ((label & ~SlotLabel.TerminalFlag) == SlotLabel.ForBlock(slot))
            {
                var lowestSlot = FindSlot(label);
                if (lowestSlot >= 0)
                {
                    Relabel(label, label, SlotLabel.ForBlock(lowestSlot) | (label & SlotLabel.TerminalFlag));
                }
                else if ((label & SlotLabel.TerminalFlag) != 0)
                {
                    // The block has left the frontier, so its terminals can never reach the others.
                    return DecisionDiagram.Cut;
                }
            }
        }

        return mustCheckEnds && IsSourceOrTargetCutOff(step) ? DecisionDiagram.Cut : NotAtSink;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<TLabel> Broadcast(int value) =>
        sizeof(TLabel) == 1
            ? Vector128.Create((byte)value).As<byte, TLabel>()
            : Vector128.Create((ushort)value).As<ushort, TLabel>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSourceOrTargetCutOff(FrontierStep step) =>
        !step.IsAmong
        && (
            (step.HasAllSources && FindSlot(SlotLabel.Source) < 0)
            || (step.HasAllTargets && FindSlot(SlotLabel.Target) < 0)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Relabel(int oldLabel, int otherOldLabel, int newLabel)
    {
        for (var i = 0; i < chunkCount; i++)
        {
            var matches =
                Vector128.Equals(chunks[i], Broadcast(oldLabel))
                | Vector128.Equals(chunks[i], Broadcast(otherOldLabel));
            chunks[i] = Vector128.ConditionalSelect(matches, Broadcast(newLabel), chunks[i]);
        }
    }

    /// <summary>Returns the lowest slot that holds a label, or a negative number if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindSlot(int label)
    {
        for (var i = 0; i < chunkCount; i++)
        {
            var matchBits = Vector128.Equals(chunks[i], Broadcast(label)).ExtractMostSignificantBits();
            if (matchBits != 0)
            {
                return (i * Vector128<TLabel>.Count) + BitOperations.TrailingZeroCount(matchBits);
            }
        }

        return NotFound;
    }

    private bool IsOnlyBlockWithTerminals(int label)
    {
        var otherFlags = Vector128<TLabel>.Zero;
        for (var i = 0; i < chunkCount; i++)
        {
            var flags = chunks[i] & Broadcast(SlotLabel.TerminalFlag);
            otherFlags |= Vector128.AndNot(flags, Vector128.Equals(chunks[i], Broadcast(label)));
        }

        return otherFlags == Vector128<TLabel>.Zero;
    }
}
