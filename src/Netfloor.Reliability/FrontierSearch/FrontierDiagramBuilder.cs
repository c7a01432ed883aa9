using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Builds a pair's decision diagram by a frontier search over one order of the graph's vertices.</summary>
/// <remarks>
/// <para>
/// The frontier search is frontier-based construction of a binary decision diagram. Edges, vertices and risk groups are
/// decided one at a time, and each decision is one layer of the diagram. The <i>frontier</i> is the set of vertices
/// that have both decided and undecided edges. All that matters for the rest of the search is how those vertices are
/// connected to each other and to the pair's ends, and which risk groups with undecided members are down. That is the
/// <i>state</i>, and equal states are merged into one node.
/// </para>
/// <para>
/// States that are no more probable than a threshold are pruned: they lead to the "undecided" sink. Components are
/// rarely down, so few states hold nearly all the probability, even on a wide frontier. A state holds no path lengths,
/// so the search ignores a hop limit.
/// </para>
/// </remarks>
/// <param name="graph">The pair's reduced graph, or a subgraph of it.</param>
/// <param name="vertexOrder">All vertices of the graph. The sequence is read only as far as a search gets.</param>
/// <param name="sides">
/// The bounds that are valid. With <see cref="BoundSides.Min"/> alone, a directed edge whose effect the state cannot
/// tell counts as two-way. Otherwise it counts as absent.
/// </param>
internal sealed unsafe class FrontierDiagramBuilder(ReducedGraph graph, IEnumerable<int> vertexOrder, BoundSides sides)
    : IDiagramBuilder
{
    // Beyond this many slots, a label no longer fits in one byte.
    private const int MaxSlotsWithByteLabels = 124;
    private const int MaxSlots = 4096;

    // While a vertex's edges are being decided, most failures are about to be bypassed by its next edge. The threshold
    // is therefore lowered by this factor until the vertex is complete.
    private const double ThresholdFactorWithinVertex = 1e-3;

    // The working memory is estimated as this many state sets of the next layer's largest possible size.
    private const int StateSetsInMemoryEstimate = 3;
    private const int BytesPerDiagramNode = 2 * sizeof(int);
    private const int WorkPerLayer = 8;

    // Each state may add a relative rounding error of up to 2 to this power to a sum of probabilities.
    private const int RoundingErrorExponent = -50;

    // Steps are planned on demand, and kept for later builds.
    private readonly List<FrontierStep> _steps = [];
    private readonly IEnumerator<FrontierStep> _unplannedSteps = FrontierPlanner
        .EnumerateSteps(graph, vertexOrder)
        .GetEnumerator();

    private bool _hasWideLabels;

    private delegate void Transition(
        FrontierStep step,
        UpDownProbability probability,
        FrontierStateSet current,
        ReadOnlySpan<int> liveStates,
        FrontierStateSet next,
        Span<int> children,
        double threshold,
        bool isOptimistic
    );

    public BoundSides Sides => sides;

    public BuildResult Build(double[] unavailabilities, double threshold, BuildLimits limits)
    {
        using var firstSet = new FrontierStateSet();
        using var secondSet = new FrontierStateSet();
        var current = firstSet;
        var next = secondSet;
        AddInitialState(current);

        var getProbability = graph.Terms.ComputeProbabilities(unavailabilities);
        var thresholdWithinVertex = threshold * ThresholdFactorWithinVertex;
        var isOptimistic = sides == BoundSides.Min;

        // If the diagram outgrows the memory, its layers are dropped and only the two sums are carried on.
        List<DiagramLayer>? layers = [];
        var cutProbability = 0.0;
        var undecidedProbability = 0.0;

        int[] liveStates = [DecisionDiagram.Root];
        var liveCount = 1;
        int[] newNumbers = [];
        int[] scratchChildren = [];
        var work = 0L;
        var nodeCount = 0L;
        for (var depth = 0; liveCount > 0; depth++)
        {
            var step = GetStep(depth);
            if (step.Width > MaxSlotsWithByteLabels && !_hasWideLabels)
            {
                _hasWideLabels = true;
                return Build(unavailabilities, threshold, limits);
            }

            var chunkCount = CountChunks(step.Width);
            var maxSuccessors = 2L * liveCount;
            var workingBytes = StateSetsInMemoryEstimate * FrontierStateSet.EstimateBytes(maxSuccessors, chunkCount);
            if (workingBytes > limits.Bytes || maxSuccessors > FrontierStateSet.MaxStates || step.Width > MaxSlots)
            {
                return new BuildResult(work) { IsOutOfMemory = true };
            }

            work += EstimateLayerWork(liveCount, chunkCount);
            if (work > limits.Work || limits.Budget.IsCancellationRequested)
            {
                return new BuildResult(work);
            }

            nodeCount += liveCount;
            if (layers is null || (BytesPerDiagramNode * nodeCount) + workingBytes > limits.Bytes)
            {
                layers = null;
                EnsureLength(ref scratchChildren, 2 * liveCount);
            }

            var children = layers is null ? scratchChildren : GC.AllocateUninitializedArray<int>(2 * liveCount);
            next.Reset(2 * liveCount, chunkCount);
            var apply = ChooseTransition(chunkCount);
            var live = liveStates.AsSpan(0, liveCount);
            apply(step, getProbability(step.Term), current, live, next, children, thresholdWithinVertex, isOptimistic);

            EnsureLength(ref liveStates, next.NextNumber);
            EnsureLength(ref newNumbers, next.NextNumber);
            liveCount = Prune(next, step.CompletesVertex ? threshold : thresholdWithinVertex, liveStates, newNumbers);
            cutProbability += next.Probabilities[DecisionDiagram.Cut];
            undecidedProbability += next.Probabilities[DecisionDiagram.Undecided];
            if (layers is not null)
            {
                var wasAnyPruned = liveCount < next.NextNumber - DecisionDiagram.SinkCount;
                if (wasAnyPruned)
                {
                    Renumber(children, newNumbers);
                }

                layers.Add(new DiagramLayer([step.Term], children));
            }

            (current, next) = (next, current);
        }

        if (layers is null)
        {
            return new BuildResult(work, GetBoundsFromSums(cutProbability, undecidedProbability, nodeCount));
        }

        var diagram = new DecisionDiagram(graph.Terms, layers, sides);
        return new BuildResult(work, diagram.Evaluate(unavailabilities), diagram);
    }

    /// <summary>Starts a search with one state, the empty frontier, which has all the probability.</summary>
    private static void AddInitialState(FrontierStateSet states)
    {
        const int ChunkCount = 1;
        states.Reset(maxStates: 1, ChunkCount);
        var empty = Vector128<byte>.Zero;
        var number = states.GetOrAdd(&empty, states.HashAndPrefetch(&empty, ChunkCount), ChunkCount);
        states.Probabilities[number] = 1;
    }

    // A state of one chunk is one unit of work, and each further chunk adds a quarter.
    private static long EstimateLayerWork(long stateCount, int chunkCount) =>
        WorkPerLayer + (stateCount * (3 + chunkCount) / 4);

    // The sums were made on the way down, where each addition may have rounded, so the bounds are widened.
    private static Bounds GetBoundsFromSums(double cutProbability, double undecidedProbability, long nodeCount)
    {
        var slack = Math.ScaleB(nodeCount, RoundingErrorExponent);
        return Bounds.FromComputed(cutProbability * (1 - slack), (cutProbability + undecidedProbability) * (1 + slack));
    }

    /// <summary>Replaces an array that is too short by a longer one, without keeping its contents.</summary>
    private static void EnsureLength(ref int[] array, int length)
    {
        if (array.Length < length)
        {
            array = GC.AllocateUninitializedArray<int>(length + (length / 2));
        }
    }

    /// <summary>Moves the probability of the improbable states to the "undecided" sink.</summary>
    /// <param name="states">The states of the new layer.</param>
    /// <param name="threshold">A state stays only if it is more probable than this.</param>
    /// <param name="liveStates">Receives the numbers of the states that stay.</param>
    /// <param name="newNumbers">Receives, for each sink and state, its child reference in the diagram.</param>
    /// <returns>How many states stay.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Prune(FrontierStateSet states, double threshold, int[] liveStates, int[] newNumbers)
    {
        newNumbers[DecisionDiagram.Connected] = DecisionDiagram.Connected;
        newNumbers[DecisionDiagram.Cut] = DecisionDiagram.Cut;
        newNumbers[DecisionDiagram.Undecided] = DecisionDiagram.Undecided;

        // The loop multiplies by 0 or 1 to avoid an unpredictable branch. It relies on Undecided being the last sink.
        var liveCount = 0;
        var prunedProbability = 0.0;
        for (var state = DecisionDiagram.SinkCount; state < states.NextNumber; state++)
        {
            var probability = states.Probabilities[state];
            var oneIfLive = probability > threshold ? 1 : 0;
            liveStates[liveCount] = state;
            newNumbers[state] = DecisionDiagram.Undecided + (oneIfLive * (liveCount + 1));
            prunedProbability += probability * (1 - oneIfLive);
            liveCount += oneIfLive;
        }

        states.Probabilities[DecisionDiagram.Undecided] += prunedProbability;
        return liveCount;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Renumber(int[] children, int[] newNumbers)
    {
        foreach (ref var child in children.AsSpan())
        {
            child = newNumbers[child];
        }
    }

    private int CountChunks(int slotCount)
    {
        var bytes = slotCount * (_hasWideLabels ? sizeof(ushort) : sizeof(byte));
        return (bytes + FrontierStateSet.BytesPerChunk - 1) / FrontierStateSet.BytesPerChunk;
    }

    /// <summary>Returns the version of the transition that is compiled for this size of state.</summary>
    private Transition ChooseTransition(int chunkCount)
    {
        if (_hasWideLabels)
        {
            return FrontierTransition<ushort, VariableChunkCount>.Apply;
        }

        return chunkCount > 1
            ? FrontierTransition<byte, VariableChunkCount>.Apply
            : FrontierTransition<byte, SingleChunkCount>.Apply;
    }

    private FrontierStep GetStep(int depth)
    {
        if (depth == _steps.Count)
        {
            // The last step frees every slot, which sends every state to a sink, so no search should get beyond it.
            if (!_unplannedSteps.MoveNext())
            {
                throw new InvalidOperationException("A state outlived the sweep.");
            }

            _steps.Add(_unplannedSteps.Current);
        }

        return _steps[depth];
    }
}
