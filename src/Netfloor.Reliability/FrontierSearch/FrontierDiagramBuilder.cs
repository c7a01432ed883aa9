using System.Runtime.CompilerServices;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Decides the edges in one order, remembering only how the vertices on the frontier are joined. Equal states merge.</summary>
/// <param name="graph">The graph.</param>
/// <param name="order">Its vertices. Read only as far as a sweep gets.</param>
/// <param name="sides">With <see cref="BoundSides.Min"/> alone, a directed edge of unknown worth counts as two-way; otherwise as absent.</param>
internal sealed unsafe class FrontierDiagramBuilder(ReducedGraph graph, IEnumerable<int> order, BoundSides sides)
    : IDiagramBuilder
{
    private const int MostByteSlots = 124;
    private const int MostSlots = 4096;

    // Within a vertex most failures are about to be healed by its next edge, so they are followed a good deal further.
    private const double Leniency = 1e-3;

    private readonly List<FrontierStep> _steps = [];
    private readonly IEnumerator<FrontierStep> _unread = FrontierPlanner.Steps(graph, order).GetEnumerator();
    private bool _isWide;

    public BoundSides Sides => sides;

    public BuildResult Build(double[] down, double floor, BuildLimits limits)
    {
        using FrontierStateSet first = new(),
            second = new();
        var (from, to, chanceOf) = (first, second, graph.Terms.ComputeProbabilities(down));
        from.Reset(most: 1, chunks: 1);
        var empty = System.Runtime.Intrinsics.Vector128<byte>.Zero;
        from.Masses[from.Add(&empty, from.Announce(&empty, 1), 1)] = 1;

        var layers = (List<DiagramLayer>?)[];
        var (kept, numbers, spare) = (new[] { DecisionDiagram.SinkCount }, Array.Empty<int>(), Array.Empty<int>());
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
            var workingBytes = 3 * FrontierStateSet.BytesFor(2L * count, chunks);
            var isOutOfRoom =
                workingBytes > limits.Bytes || 2L * count > FrontierStateSet.MostStates || step.Width > MostSlots;
            if (
                isOutOfRoom
                || (work += 8 + ((long)count * (3 + chunks) / 4)) > limits.Work
                || limits.Budget.IsCancellationRequested
            )
            {
                return new BuildResult(work) { IsOutOfMemory = isOutOfRoom };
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
            (cut, undecided) = (cut + to.Masses[DecisionDiagram.Cut], undecided + to.Masses[DecisionDiagram.Undecided]);
            if (layers is not null)
            {
                Renumber(count == to.End - DecisionDiagram.SinkCount ? [] : children, numbers);
                layers.Add(new DiagramLayer([step.Term], children));
            }

            (from, to) = (to, from);
        }

        if (layers is not null)
        {
            var diagram = new DecisionDiagram(graph.Terms, layers, sides);
            return new BuildResult(work, diagram.Evaluate(down), diagram);
        }

        // These sums were made on the way down, where each addition may have rounded.
        var slack = Math.ScaleB(nodes, -50);
        return new BuildResult(work, Bounds.FromComputed(cut * (1 - slack), (cut + undecided) * (1 + slack)));
    }

    private static int[] Grown(ref int[] array, int length) =>
        array = array.Length < length ? GC.AllocateUninitializedArray<int>(length + (length / 2)) : array;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Prune(FrontierStateSet states, double floor, int[] kept, int[] numbers)
    {
        var (count, dropped) = (0, 0.0);
        (numbers[DecisionDiagram.Connected], numbers[DecisionDiagram.Cut], numbers[DecisionDiagram.Undecided]) = (
            DecisionDiagram.Connected,
            DecisionDiagram.Cut,
            DecisionDiagram.Undecided
        );
        for (var state = DecisionDiagram.SinkCount; state < states.End; state++)
        {
            var mass = states.Masses[state];
            var stays = mass > floor ? 1 : 0;
            kept[count] = state;
            numbers[state] = DecisionDiagram.Undecided + (stays * (count + 1));
            dropped += mass * (1 - stays);
            count += stays;
        }

        states.Masses[DecisionDiagram.Undecided] += dropped;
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
        FrontierStep step,
        UpDownProbability chance,
        FrontierStateSet from,
        ReadOnlySpan<int> kept,
        FrontierStateSet to,
        Span<int> children,
        double negligible
    )
    {
        var isOptimistic = sides == BoundSides.Min;
        if (_isWide)
        {
            FrontierTransition<ushort, VariableChunkCount>.Apply(
                step,
                chance,
                from,
                kept,
                to,
                children,
                negligible,
                isOptimistic
            );
        }
        else if (to.Chunks > 1)
        {
            FrontierTransition<byte, VariableChunkCount>.Apply(
                step,
                chance,
                from,
                kept,
                to,
                children,
                negligible,
                isOptimistic
            );
        }
        else
        {
            FrontierTransition<byte, SingleChunkCount>.Apply(
                step,
                chance,
                from,
                kept,
                to,
                children,
                negligible,
                isOptimistic
            );
        }
    }

    // The last step frees every slot, which sends every state to an end, so no sweep asks for one beyond it.
    private FrontierStep StepAt(int depth)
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
