using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>How many chunks a state has. As a type, so that the common single chunk compiles without loops.</summary>
internal interface IChunkCount
{
    static abstract int Of(FrontierStateSet states);
}

internal readonly struct SingleChunkCount : IChunkCount
{
    public static int Of(FrontierStateSet states) => 1;
}

internal readonly struct VariableChunkCount : IChunkCount
{
    public static int Of(FrontierStateSet states) => states.Chunks;
}

/// <summary>Takes every state of one layer through one step. This is where the engine spends its time.</summary>
internal static unsafe class FrontierTransition<T, TChunks>
    where T : unmanaged, IBinaryInteger<T>
    where TChunks : struct, IChunkCount
{
    private const int Batch = 128;

    // The step makes no difference to this state, so a failure leads where a success does.
    private const int Same = -2;

    /// <param name="step">The decision.</param>
    /// <param name="chance">Of its term.</param>
    /// <param name="from">The layer's states.</param>
    /// <param name="kept">The numbers of those that were not pruned.</param>
    /// <param name="to">Gets the states that follow, and the probability that reaches each end.</param>
    /// <param name="children">Gets two numbers in <paramref name="to"/> for each kept state.</param>
    /// <param name="negligible">A failure with no more probability than this is left undecided without a look at where it leads.</param>
    /// <param name="isOptimistic">What to make of a directed edge whose worth the state cannot tell.</param>
    [SkipLocalsInit]
    public static void Apply(
        FrontierStep step,
        UpDownProbability chance,
        FrontierStateSet from,
        ReadOnlySpan<int> kept,
        FrontierStateSet to,
        Span<int> children,
        double negligible,
        bool isOptimistic
    )
    {
        // In batches and in three loops, so that the look-ups of many states are under way at once.
        var batch = Math.Max(1, Batch / to.Chunks);
        var drafts = stackalloc Vector128<byte>[2 * batch * to.Chunks];
        var hashes = stackalloc ulong[2 * batch];
        for (var first = 0; first < kept.Length; first += batch)
        {
            var some = kept.Slice(first, Math.Min(batch, kept.Length - first));
            fixed (int* outcomes = children.Slice(2 * first, 2 * some.Length))
            {
                Draft(
                    step,
                    from,
                    some,
                    to,
                    drafts,
                    hashes,
                    outcomes,
                    chance.Down > 0 ? negligible / chance.Down : double.PositiveInfinity,
                    isOptimistic
                );
                Number(to, drafts, hashes, outcomes, 2 * some.Length);
                Weigh(chance, from.Masses, some, to.Masses, outcomes);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Draft(
        FrontierStep step,
        FrontierStateSet from,
        ReadOnlySpan<int> kept,
        FrontierStateSet to,
        Vector128<byte>* drafts,
        ulong* hashes,
        int* outcomes,
        double leastMass,
        bool isOptimistic
    )
    {
        var (chunks, oldChunks) = (TChunks.Of(to), TChunks.Of(from));
        for (var node = 0; node < kept.Length; node++, drafts += 2 * chunks, hashes += 2, outcomes += 2)
        {
            var state = new FrontierState<T>((Vector128<T>*)drafts, chunks);
            FrontierStateSet.Copy(from.StateAt(kept[node]), drafts, oldChunks);
            for (var i = oldChunks; i < chunks; i++)
            {
                drafts[i] = Vector128<byte>.Zero;
            }

            foreach (var (slot, label) in step.Entering)
            {
                state[slot] = label;
            }

            var (a, b) = (state[step.A], step.B < 0 ? Label.Dead : state[step.B]);
            var matters =
                step.B < 0
                || (a != b && a != Label.Dead && b != Label.Dead && (!step.Directed || Carries(a, b, isOptimistic)));
            foreach (var guard in step.Guards)
            {
                matters &= state[guard] != Label.Dead;
            }

            var isTerminal = (step.Label & Label.Marked) != 0;
            var failed =
                !matters ? Same
                : isTerminal ? DecisionDiagram.Cut
                : DecisionDiagram.Undecided;
            if (failed == DecisionDiagram.Undecided && from.Masses[kept[node]] > leastMass)
            {
                FrontierStateSet.Copy(drafts, drafts + chunks, chunks);
                failed = new FrontierState<T>((Vector128<T>*)(drafts + chunks), chunks).Finish(step);
                hashes[1] = to.Announce(drafts + chunks, chunks);
            }

            if (matters && step.B < 0)
            {
                state[step.A] = step.Label;
            }

            var works =
                !matters ? (isTerminal ? DecisionDiagram.Cut : FrontierState<T>.Open)
                : step.B < 0 ? FrontierState<T>.Open
                : state.Join(a, b, step);
            (outcomes[0], outcomes[1]) = (works == FrontierState<T>.Open ? state.Finish(step) : works, failed);
            hashes[0] = to.Announce(drafts, chunks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Number(FrontierStateSet to, Vector128<byte>* drafts, ulong* hashes, int* outcomes, int count)
    {
        var (chunks, last) = (TChunks.Of(to), 0);
        for (var i = 0; i < count; i++)
        {
            outcomes[i] = last =
                outcomes[i] == FrontierState<T>.Open ? to.Add(drafts + (i * chunks), hashes[i], chunks)
                : outcomes[i] == Same ? last
                : outcomes[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Weigh(
        UpDownProbability chance,
        double* before,
        ReadOnlySpan<int> kept,
        double* after,
        int* outcomes
    )
    {
        for (var node = 0; node < kept.Length; node++)
        {
            var (mass, works, failed) = (before[kept[node]], outcomes[2 * node], outcomes[(2 * node) + 1]);
            after[works] += mass * chance.Up;
            after[failed] += mass * chance.Down;
        }
    }

    // The source's block is what the source reaches, and the target's what reaches the target, so an edge out of the
    // one or into the other is as good as two-way, and the reverse is useless. Between other blocks it is a guess.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Carries(int tail, int head, bool isOptimistic) =>
        tail == Label.Source || head == Label.Target || (isOptimistic && tail != Label.Target && head != Label.Source);
}
