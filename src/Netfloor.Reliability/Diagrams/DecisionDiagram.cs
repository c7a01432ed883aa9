using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Netfloor.Reliability.Diagrams;

/// <summary>Which ends of a diagram's interval can be trusted. One built on a relaxed network bounds the truth from one side only.</summary>
[Flags]
internal enum BoundSides
{
    Min = 1,
    Max = 2,
    Both = Min | Max,
}

/// <summary>One layer of decisions.</summary>
/// <param name="Terms">What each node decides on, or one term for them all.</param>
/// <param name="Children">Two for each node: where it leads if its term works, and if it has failed. An end, or <see cref="DecisionDiagram.SinkCount"/> plus
/// a node of the next layer.</param>
internal sealed record DiagramLayer(int[] Terms, int[] Children)
{
    public int Count => Children.Length / 2;

    /// <summary>Node n decides on <c>Terms[n &amp; TermMask]</c>.</summary>
    public int TermMask => Terms.Length == 1 ? 0 : -1;
}

/// <summary>A decision diagram with three ends: connected, cut and undecided.</summary>
/// <remarks>
/// Every state of the components follows one path to one end, and the first two ends are right for every state that
/// reaches them. So cut &lt;= U &lt;= cut + undecided under any probabilities, whichever steered the pruning.
/// </remarks>
internal sealed class DecisionDiagram
{
    public const int Connected = 0;
    public const int Cut = 1;
    public const int Undecided = 2;
    public const int SinkCount = 3;

    private bool _isCompact;

    /// <param name="terms">What the layers' terms are made of.</param>
    /// <param name="layers">The first has one node. Their terms are numbered anew in place.</param>
    /// <param name="sides">What it proves.</param>
    public DecisionDiagram(SeriesParallelTerms terms, IReadOnlyList<DiagramLayer> layers, BoundSides sides)
    {
        (Layers, Sides) = (layers, sides);
        Circuit = terms.Extract(layers.Select(layer => layer.Terms));
        MaxWidth = layers.Max(layer => layer.Count);
    }

    public IReadOnlyList<DiagramLayer> Layers { get; private set; }

    public TermCircuit Circuit { get; }

    public BoundSides Sides { get; }

    public int MaxWidth { get; private set; }

    /// <summary>Makes it smaller, once.</summary>
    public void Compact()
    {
        if (!_isCompact)
        {
            (Layers, _isCompact) = (DiagramCompactor.Of(Layers, MaxWidth), true);
            MaxWidth = Layers.Max(layer => layer.Count);
        }
    }

    /// <summary>Makes it smaller, and gives about the memory that it then takes.</summary>
    public long CompactAndEstimateBytes()
    {
        Compact();
        return Layers.Sum(layer => 100 + (4L * (layer.Children.Length + layer.Terms.Length))) + (12L * Circuit.Count);
    }

    /// <summary>What this diagram alone shows, before <see cref="Sides"/> is applied.</summary>
    /// <remarks>Works from the ends backwards, so that rounding error grows with the depth and not with the size.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounds Evaluate(double[] down)
    {
        var chances = Circuit.ComputeProbabilities(down, ArrayPool<UpDownProbability>.Shared.Rent(Circuit.Count));
        var (below, here) = (NewValues(), NewValues());
        for (var depth = Layers.Count - 1; depth >= 0; depth--)
        {
            var (terms, children, mask) = (Layers[depth].Terms, Layers[depth].Children, Layers[depth].TermMask);
            for (var node = 0; 2 * node < children.Length; node++)
            {
                var chance = chances[terms[node & mask]];
                here[SinkCount + node] =
                    (below[children[2 * node]] * chance.Up) + (below[children[(2 * node) + 1]] * chance.Down);
            }

            (below, here) = (here, below);
        }

        ArrayPool<UpDownProbability>.Shared.Return(chances);
        return Bounds.FromComputed(below[SinkCount][0], below[SinkCount][1]);
    }

    private Vector128<double>[] NewValues()
    {
        var values = GC.AllocateUninitializedArray<Vector128<double>>(SinkCount + MaxWidth);
        (values[Connected], values[Cut], values[Undecided]) = (
            Vector128.Create(0.0, 0),
            Vector128.Create(1.0, 1),
            Vector128.Create(0.0, 1)
        );
        return values;
    }
}

internal static class BoundSidesExtensions
{
    public static Bounds KeepValidEnds(this BoundSides sides, Bounds bounds) =>
        new(sides.HasFlag(BoundSides.Min) ? bounds.Min : 0, sides.HasFlag(BoundSides.Max) ? bounds.Max : 1);
}
