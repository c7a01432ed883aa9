using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>
/// Applies one step of a frontier search to every state of a layer. Each state gets two successors: one if the step's
/// edge, vertex or risk group works, and one if it has failed.
/// </summary>
/// <remarks>
/// <para>
/// The <i>frontier</i> is the set of vertices and risk groups that the search has reached and still needs. A
/// <i>state</i> has a <i>slot</i> for each of them, which holds a <see cref="SlotLabel"/>. A step's <i>term</i> is what
/// the step decides: one component, or several that were merged in series or in parallel. A <i>sink</i> is a final
/// outcome: the pair is connected, is cut, or is left undecided.
/// </para>
/// <para>
/// The solver spends most of its time here. States are handled in batches and in three separate loops, so that the
/// hash table look-ups of many states wait for memory at the same time.
/// </para>
/// </remarks>
/// <typeparam name="TLabel">The integer type of one slot of a state.</typeparam>
/// <typeparam name="TChunks">Gives the length of a state.</typeparam>
internal static unsafe class FrontierTransition<TLabel, TChunks>
    where TLabel : unmanaged, IBinaryInteger<TLabel>
    where TChunks : struct, IChunkCount
{
    private const int ChunksPerBatch = 128;

    // A successor that is no sink has one of these two values, until InternSuccessors gives it a state number.
    private const int NotAtSink = FrontierState<TLabel>.NotAtSink;
    private const int SameAsIfWorking = -2;

    /// <summary>Computes the next layer's states and their probabilities.</summary>
    /// <param name="step">The step to apply.</param>
    /// <param name="probability">The probabilities that the step's term works and that it has failed.</param>
    /// <param name="current">The states of the current layer.</param>
    /// <param name="liveStates">The numbers of the current states that were not pruned.</param>
    /// <param name="next">Receives the successor states, and the probability that reaches each sink.</param>
    /// <param name="children">Receives, for each live state, the numbers of its two successors.</param>
    /// <param name="threshold">A failure no more probable than this is left undecided and not computed.</param>
    /// <param name="isOptimistic">Whether a directed edge counts as two-way where its effect is not known.</param>
    [SkipLocalsInit]
    public static void Apply(
        FrontierStep step,
        UpDownProbability probability,
        FrontierStateSet current,
        ReadOnlySpan<int> liveStates,
        FrontierStateSet next,
        Span<int> children,
        double threshold,
        bool isOptimistic
    )
    {
        var stateThreshold = probability.Down > 0 ? threshold / probability.Down : double.PositiveInfinity;
        var batchSize = Math.Max(1, ChunksPerBatch / next.ChunkCount);
        var successors = stackalloc Vector128<byte>[2 * batchSize * next.ChunkCount];
        var hashes = stackalloc ulong[2 * batchSize];
        for (var first = 0; first < liveStates.Length; first += batchSize)
        {
            var batch = liveStates.Slice(first, Math.Min(batchSize, liveStates.Length - first));
            fixed (int* outcomes = children.Slice(2 * first, 2 * batch.Length))
            {
                ComputeSuccessors(
                    step,
                    current,
                    batch,
                    next,
                    successors,
                    hashes,
                    outcomes,
                    stateThreshold,
                    isOptimistic
                );
                InternSuccessors(next, successors, hashes, outcomes, 2 * batch.Length);
                AddProbabilities(probability, current.Probabilities, batch, next.Probabilities, outcomes);
            }
        }
    }

    /// <summary>
    /// Writes two entries for each state to <paramref name="successors"/>, <paramref name="hashes"/> and
    /// <paramref name="outcomes"/>: first for the term working, and then for it failing. The failure is computed only
    /// for a state that is more probable than <paramref name="stateThreshold"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ComputeSuccessors(
        FrontierStep step,
        FrontierStateSet current,
        ReadOnlySpan<int> batch,
        FrontierStateSet next,
        Vector128<byte>* successors,
        ulong* hashes,
        int* outcomes,
        double stateThreshold,
        bool isOptimistic
    )
    {
        var chunkCount = TChunks.GetCount(next);
        var oldChunkCount = TChunks.GetCount(current);
        for (var index = 0; index < batch.Length; index++)
        {
            FrontierStateSet.CopyState(current.GetState(batch[index]), successors, oldChunkCount);
            for (var chunk = oldChunkCount; chunk < chunkCount; chunk++)
            {
                successors[chunk] = Vector128<byte>.Zero;
            }

            var state = new FrontierState<TLabel>((Vector128<TLabel>*)successors, chunkCount);
            foreach (var (slot, label) in step.EnteringVertices)
            {
                state[slot] = label;
            }

            // The term matters unless a risk group is down, or it is an edge that could connect nothing new.
            var isEdge = step.OtherSlot != FrontierStep.NoSlot;
            var tail = state[step.Slot];
            var head = isEdge ? state[step.OtherSlot] : SlotLabel.Dead;
            var doesTermMatter =
                !isEdge
                || (
                    tail != head
                    && tail != SlotLabel.Dead
                    && head != SlotLabel.Dead
                    && (!step.IsDirected || CanUseDirectedEdge(tail, head, isOptimistic))
                );
            foreach (var groupSlot in step.GroupSlots)
            {
                doesTermMatter &= state[groupSlot] != SlotLabel.Dead;
            }

            var isTerminalVertex = (step.LabelIfWorking & SlotLabel.TerminalFlag) != 0;
            int ifWorking;
            int ifFailed;
            if (!doesTermMatter)
            {
                // For a vertex, this means that one of its risk groups has taken it down.
                ifWorking = isTerminalVertex ? DecisionDiagram.Cut : NotAtSink;
                ifFailed = SameAsIfWorking;
            }
            else
            {
                // A failed edge joins nothing, and the slot of a vertex or risk group is Dead until its step finds it
                // working. So the successor for a failure is a copy of the state, taken before the working case changes
                // any label.
                ifFailed = isTerminalVertex ? DecisionDiagram.Cut : DecisionDiagram.Undecided;
                if (!isTerminalVertex && current.Probabilities[batch[index]] > stateThreshold)
                {
                    var copy = successors + chunkCount;
                    FrontierStateSet.CopyState(successors, copy, chunkCount);
                    ifFailed = new FrontierState<TLabel>((Vector128<TLabel>*)copy, chunkCount).FreeLeavingSlots(step);
                    hashes[1] = next.HashAndPrefetch(copy, chunkCount);
                }

                if (isEdge)
                {
                    ifWorking = state.MergeBlocks(tail, head, step);
                }
                else
                {
                    state[step.Slot] = step.LabelIfWorking;
                    ifWorking = NotAtSink;
                }
            }

            outcomes[0] = ifWorking == NotAtSink ? state.FreeLeavingSlots(step) : ifWorking;
            outcomes[1] = ifFailed;
            hashes[0] = next.HashAndPrefetch(successors, chunkCount);

            successors += 2 * chunkCount;
            hashes += 2;
            outcomes += 2;
        }
    }

    /// <summary>Replaces each outcome that is not a sink by the number of its state in the next layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void InternSuccessors(
        FrontierStateSet next,
        Vector128<byte>* successors,
        ulong* hashes,
        int* outcomes,
        int count
    )
    {
        var chunkCount = TChunks.GetCount(next);
        var previous = 0;
        for (var i = 0; i < count; i++)
        {
            var outcome = outcomes[i];
            if (outcome == NotAtSink)
            {
                outcome = next.GetOrAdd(successors + (i * chunkCount), hashes[i], chunkCount);
            }
            else if (outcome == SameAsIfWorking)
            {
                outcome = previous;
            }

            outcomes[i] = outcome;
            previous = outcome;
        }
    }

    /// <summary>Divides each state's probability between its two successors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddProbabilities(
        UpDownProbability probability,
        double* currentProbabilities,
        ReadOnlySpan<int> batch,
        double* nextProbabilities,
        int* outcomes
    )
    {
        for (var index = 0; index < batch.Length; index++)
        {
            var stateProbability = currentProbabilities[batch[index]];
            var ifWorking = outcomes[2 * index];
            var ifFailed = outcomes[(2 * index) + 1];
            nextProbabilities[ifWorking] += stateProbability * probability.Up;
            nextProbabilities[ifFailed] += stateProbability * probability.Down;
        }
    }

    // The source's block is what the source reaches, and the target's block is what reaches the target. An edge out of
    // the first or into the second is therefore as good as two-way, and an edge the other way round is useless. Between
    // any other blocks the state cannot tell, so the edge counts only in an optimistic search.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool CanUseDirectedEdge(int tailLabel, int headLabel, bool isOptimistic) =>
        tailLabel == SlotLabel.Source
        || headLabel == SlotLabel.Target
        || (isOptimistic && tailLabel != SlotLabel.Target && headLabel != SlotLabel.Source);
}
