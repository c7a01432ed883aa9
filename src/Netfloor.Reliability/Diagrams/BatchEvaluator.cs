using System.Numerics;
using System.Runtime.CompilerServices;

namespace Netfloor.Reliability.Diagrams;

/// <summary>
/// Evaluates a decision diagram under many samples of the components' unavailabilities, several at a time with SIMD.
/// </summary>
/// <remarks>
/// The samples are taken in chunks, with one sample in each SIMD lane. <see cref="Vector{T}"/> uses the widest
/// registers that the runtime allows, and plain arithmetic where there are none.
/// </remarks>
internal static unsafe class BatchEvaluator
{
    private const int VectorsPerChunk = BatchTermProbabilities.VectorsPerChunk;

    // A node's values are the lower bounds on its probability of a cut for one chunk, followed by the upper bounds.
    private const int VectorsPerNode = 2 * VectorsPerChunk;

    private static int SamplesPerChunk => BatchTermProbabilities.SamplesPerChunk;

    /// <summary>Returns, for each sample, what <see cref="DecisionDiagram.Evaluate"/> would return.</summary>
    /// <param name="diagram">The diagram, which this method compacts first.</param>
    /// <param name="sampleCount">The number of samples.</param>
    /// <param name="getSamples">Gives a component's unavailability in each sample, or one value for all.</param>
    public static (double[] Min, double[] Max) Evaluate(
        DecisionDiagram diagram,
        int sampleCount,
        Func<int, double[]> getSamples
    )
    {
        diagram.Compact();
        var samplesByLeaf = Array.ConvertAll(diagram.Circuit.Leaves, component => getSamples(component));
        var min = new double[sampleCount];
        var max = new double[sampleCount];
        using var terms = new BatchTermProbabilities(diagram, sampleCount);
        var vectorsPerLayer = VectorsPerNode * (DecisionDiagram.SinkCount + diagram.MaxWidth);
        var twoLayers = new Vector<double>[2 * vectorsPerLayer];
        fixed (Vector<double>* termValues = terms.Values)
        fixed (Vector<double>* nodeValues = twoLayers)
        {
            for (var firstSample = 0; firstSample < sampleCount; firstSample += SamplesPerChunk)
            {
                var chunkInBlock = firstSample / SamplesPerChunk % terms.ChunksPerBlock;
                if (chunkInBlock == 0)
                {
                    terms.FillBlock(samplesByLeaf, firstSample);
                }

                var chunk = termValues + (BatchTermProbabilities.VectorsPerEntry * chunkInBlock);
                var root = (double*)EvaluateChunk(
                    diagram,
                    terms.Offsets,
                    chunk,
                    nodeValues,
                    nodeValues + vectorsPerLayer
                );
                var count = Math.Min(SamplesPerChunk, sampleCount - firstSample);
                new Span<double>(root, count).CopyTo(min.AsSpan(firstSample));
                new Span<double>(root + SamplesPerChunk, count).CopyTo(max.AsSpan(firstSample));
            }
        }

        return (min, max);
    }

    /// <summary>Evaluates one chunk from the sinks up in two buffers, and returns the root's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double>* EvaluateChunk(
        DecisionDiagram diagram,
        int[] termOffsets,
        Vector<double>* termValues,
        Vector<double>* below,
        Vector<double>* current
    )
    {
        SetSinkValues(below);
        SetSinkValues(current);
        for (var depth = diagram.Layers.Count - 1; depth >= 0; depth--)
        {
            var layer = diagram.Layers[depth];
            var terms = layer.Terms;
            var termMask = layer.TermMask;
            var children = layer.Children;
            var result = current + (VectorsPerNode * DecisionDiagram.SinkCount);
            for (var node = 0; 2 * node < children.Length; node++)
            {
                var term = termValues + termOffsets[terms[node & termMask]];
                var ifWorking = below + (VectorsPerNode * children[2 * node]);
                var ifFailed = below + (VectorsPerNode * children[(2 * node) + 1]);

                // This is unrolled for two vectors in a chunk.
                var down0 = term[0];
                var down1 = term[1];
                var up0 = term[2];
                var up1 = term[3];
                result[0] = (ifWorking[0] * up0) + (ifFailed[0] * down0);
                result[1] = (ifWorking[1] * up1) + (ifFailed[1] * down1);
                result[2] = (ifWorking[2] * up0) + (ifFailed[2] * down0);
                result[3] = (ifWorking[3] * up1) + (ifFailed[3] * down1);
                result += VectorsPerNode;
            }

            var finished = current;
            current = below;
            below = finished;
        }

        return below + (VectorsPerNode * DecisionDiagram.Root);
    }

    // The "connected" sink keeps the zeros with which the buffer was allocated.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SetSinkValues(Vector<double>* layer)
    {
        for (var i = 0; i < VectorsPerNode; i++)
        {
            var isLowerBound = i < VectorsPerChunk;
            layer[(VectorsPerNode * DecisionDiagram.Cut) + i] = Vector<double>.One;
            layer[(VectorsPerNode * DecisionDiagram.Undecided) + i] = isLowerBound
                ? Vector<double>.Zero
                : Vector<double>.One;
        }
    }
}
