using System.Runtime.CompilerServices;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.Sweeping;

/// <summary>Decides the edges in one order, remembering only how the vertices on the frontier are joined. Equal states merge.</summary>
/// <param name="graph">The graph.</param>
/// <param name="order">Its vertices. Read only as far as a sweep gets.</param>
/// <param name="sides">With <see cref="Sides.Min"/> alone, a directed edge of unknown worth counts as two-way; otherwise as absent.</param>
internal sealed unsafe class Sweep(ReducedGraph graph, IEnumerable<int> order, Sides sides) : IDiagramBuilder
{
    private const int MostByteSlots = 124;
    private const int MostSlots = 4096;

    // Within a vertex most failures are about to be healed by its next edge, so they are followed a good deal further.
    private const double Leniency = 1e-3;

    private readonly List<Step> _steps = [];
    private readonly IEnumerator<Step> _unread = SweepPlan.Steps(graph, order).GetEnumerator();
    private bool _isWide;

    public Sides Sides => sides;

    public Attempt Build(double[] down, double floor, BuildLimits limits)
    {
        using StateSet first = new(),
            second = new();
        var (from, to, chanceOf) = (first, second, graph.Terms.Chances(down));
        from.Reset(most: 1, chunks: 1);
        var empty = System.Runtime.Intrinsics.Vector128<byte>.Zero;
        from.Masses[from.Add(&empty, from.Announce(&empty, 1), 1)] = 1;

        var layers = (List<Layer>?)[];
        var (kept, numbers, spare) = (new[] { Diagram.Ends }, Array.Empty<int>(), Array.Empty<int>());
        var (count, work, nodes, cut, undecided) = (1, 0L, 0L, 0.0, 0.0);
        for (var depth = 0; count > 0; depth++)
        {
            var step = StepAt(depth);
            if (step.Width > MostByteSlots && !_isWide)
            {
                _isWide = true;
                return Build(down, floor, limits);
            }

            var chunks = ((step.Width * (_isWide ? 2 : 1)) + 15) / 16;
            var workingBytes = 3 * StateSet.BytesFor(2L * count, chunks);
            var isOutOfRoom = workingBytes > limits.Bytes || 2L * count > StateSet.MostStates || step.Width > MostSlots;
            if (
                isOutOfRoom
                || (work += 8 + ((long)count * (3 + chunks) / 4)) > limits.Work
                || limits.Budget.IsCancellationRequested
            )
            {
                return new Attempt(work) { IsOutOfRoom = isOutOfRoom };
            }

            layers = (2 * sizeof(int) * (nodes += count)) + workingBytes > limits.Bytes ? null : layers;
            var children = layers is null ? Grown(ref spare, 2 * count) : GC.AllocateUninitializedArray<int>(2 * count);
            to.Reset(2 * count, chunks);
            Apply(step, chanceOf(step.Term), from, kept.AsSpan(0, count), to, children, floor * Leniency);
            count = Prune(
                to,
                step.CompletesVertex ? floor : floor * Leniency,
                Grown(ref kept, to.End),
                Grown(ref numbers, to.End)
            );
            (cut, undecided) = (cut + to.Masses[Diagram.Cut], undecided + to.Masses[Diagram.Undecided]);
            if (layers is not null)
            {
                Renumber(count == to.End - Diagram.Ends ? [] : children, numbers);
                layers.Add(new Layer([step.Term], children));
            }

            (from, to) = (to, from);
        }

        if (layers is not null)
        {
            var diagram = new Diagram(graph.Terms, layers, sides);
            return new Attempt(work, diagram.Evaluate(down), diagram);
        }

        // These sums were made on the way down, where each addition may have rounded.
        var slack = Math.ScaleB(nodes, -50);
        return new Attempt(work, Bounds.FromComputed(cut * (1 - slack), (cut + undecided) * (1 + slack)));
    }

    private static int[] Grown(ref int[] array, int length) =>
        array = array.Length < length ? GC.AllocateUninitializedArray<int>(length + (length / 2)) : array;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Prune(StateSet states, double floor, int[] kept, int[] numbers)
    {
        var (count, dropped) = (0, 0.0);
        (numbers[Diagram.Connected], numbers[Diagram.Cut], numbers[Diagram.Undecided]) = (
            Diagram.Connected,
            Diagram.Cut,
            Diagram.Undecided
        );
        for (var state = Diagram.Ends; state < states.End; state++)
        {
            var mass = states.Masses[state];
            var stays = mass > floor ? 1 : 0;
            kept[count] = state;
            numbers[state] = Diagram.Undecided + (stays * (count + 1));
            dropped += mass * (1 - stays);
            count += stays;
        }

        states.Masses[Diagram.Undecided] += dropped;
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Renumber(int[] children, int[] numbers)
    {
        foreach (ref var child in children.AsSpan())
        {
            child = numbers[child];
        }
    }

    private void Apply(
        Step step,
        Chance chance,
        StateSet from,
        ReadOnlySpan<int> kept,
        StateSet to,
        Span<int> children,
        double negligible
    )
    {
        var isOptimistic = sides == Sides.Min;
        if (_isWide)
        {
            Transition<ushort, AnyChunks>.Apply(step, chance, from, kept, to, children, negligible, isOptimistic);
        }
        else if (to.Chunks > 1)
        {
            Transition<byte, AnyChunks>.Apply(step, chance, from, kept, to, children, negligible, isOptimistic);
        }
        else
        {
            Transition<byte, OneChunk>.Apply(step, chance, from, kept, to, children, negligible, isOptimistic);
        }
    }

    // The last step frees every slot, which sends every state to an end, so no sweep asks for one beyond it.
    private Step StepAt(int depth)
    {
        if (depth == _steps.Count)
        {
            _steps.Add(
                _unread.MoveNext()
                    ? _unread.Current
                    : throw new InvalidOperationException("A state outlived the sweep.")
            );
        }

        return _steps[depth];
    }
}
