using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Netfloor.Reliability.Diagrams;

/// <summary>
/// A binary decision diagram that tells, from which components work, whether a pair is connected. Besides the sinks
/// "connected" and "cut" it has a third, "undecided", for the improbable branches that were pruned.
/// </summary>
/// <remarks>
/// Every state of the components follows one path to one sink, and the first two sinks are right for every state that
/// reaches them. So P(cut) &lt;= unavailability &lt;= P(cut) + P(undecided) under any probabilities, and not only under
/// those that guided the pruning. A diagram can thus be built once and evaluated many times.
/// </remarks>
internal sealed class DecisionDiagram
{
    public const int Connected = 0;
    public const int Cut = 1;
    public const int Undecided = 2;

    /// <summary>The number of sinks. In a child reference, the nodes of a layer are numbered from here.</summary>
    public const int SinkCount = 3;

    /// <summary>The child reference of the first layer's only node.</summary>
    public const int Root = SinkCount;

    private const int OverheadBytesPerLayer = 100;
    private const long BytesPerTerm = 12;

    private bool _isCompact;

    /// <param name="terms">The definitions of the terms that the layers branch on.</param>
    /// <param name="layers">The layers, of which the first has one node. Their terms are renumbered in place.</param>
    /// <param name="sides">The ends of the diagram's interval that are valid for the pair.</param>
    public DecisionDiagram(SeriesParallelTerms terms, IReadOnlyList<DiagramLayer> layers, BoundSides sides)
    {
        Layers = layers;
        Sides = sides;
        Circuit = terms.ExtractCircuit(layers.Select(layer => layer.Terms));
        MaxWidth = layers.Max(layer => layer.NodeCount);
    }

    public IReadOnlyList<DiagramLayer> Layers { get; private set; }

    /// <summary>Defines, in terms of components, what the nodes branch on.</summary>
    public TermCircuit Circuit { get; }

    public BoundSides Sides { get; }

    /// <summary>The number of nodes in the largest layer.</summary>
    public int MaxWidth { get; private set; }

    /// <summary>Merges equivalent nodes, unless that has been done already. No result changes.</summary>
    public void Compact()
    {
        if (_isCompact)
        {
            return;
        }

        Layers = DiagramCompactor.Compact(Layers, MaxWidth);
        MaxWidth = Layers.Max(layer => layer.NodeCount);
        _isCompact = true;
    }

    /// <summary>Compacts the diagram, and returns roughly how much memory it then takes.</summary>
    public long CompactAndEstimateBytes()
    {
        Compact();
        var layerBytes = Layers.Sum(layer =>
            OverheadBytesPerLayer + ((long)sizeof(int) * (layer.Children.Length + layer.Terms.Length))
        );
        return layerBytes + (BytesPerTerm * Circuit.Count);
    }

    /// <summary>Returns P(cut) and P(cut) + P(undecided). The caller must still apply <see cref="Sides"/>.</summary>
    /// <remarks>It works from the sinks up, so that rounding error grows with the depth and not the size.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounds Evaluate(double[] unavailabilities)
    {
        var probabilities = ArrayPool<UpDownProbability>.Shared.Rent(Circuit.Count);
        Circuit.FillProbabilities(unavailabilities, probabilities);
        var below = CreateLayerValues();
        var current = CreateLayerValues();
        for (var depth = Layers.Count - 1; depth >= 0; depth--)
        {
            var layer = Layers[depth];
            var terms = layer.Terms;
            var termMask = layer.TermMask;
            var children = layer.Children;
            for (var node = 0; 2 * node < children.Length; node++)
            {
                var probability = probabilities[terms[node & termMask]];
                var ifWorking = below[children[2 * node]];
                var ifFailed = below[children[(2 * node) + 1]];
                current[SinkCount + node] = (ifWorking * probability.Up) + (ifFailed * probability.Down);
            }

            (below, current) = (current, below);
        }

        ArrayPool<UpDownProbability>.Shared.Return(probabilities);
        return Bounds.FromComputed(below[Root][0], below[Root][1]);
    }

    /// <summary>Returns how many sinks and nodes a child reference to this depth can name.</summary>
    public int CountReferencesAt(int depth) => SinkCount + (depth < Layers.Count ? Layers[depth].NodeCount : 0);

    // Each vector holds the lower and the upper bound on the probability of a cut from one sink or node.
    private Vector128<double>[] CreateLayerValues()
    {
        var values = GC.AllocateUninitializedArray<Vector128<double>>(SinkCount + MaxWidth);
        values[Connected] = Vector128.Create(0.0, 0.0);
        values[Cut] = Vector128.Create(1.0, 1.0);
        values[Undecided] = Vector128.Create(0.0, 1.0);
        return values;
    }
}
