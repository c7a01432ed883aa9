namespace Netfloor.Analysis.Solving;

/// <summary>Where the pairs' weights in the network index come from.</summary>
internal enum Weighting
{
    Stated,
    Significance,
}

internal static class Weightings
{
    public static Syntax<Weighting> Syntax { get; } =
        Formats.Input.Syntax.OneOf(("stated", Weighting.Stated), ("significance", Weighting.Significance));

    public static List<Pair> Apply(this Weighting weighting, Network network, IEnumerable<Pair> pairs) =>
        weighting == Weighting.Significance && new Significance(network) is var weights
            ? [.. pairs.Select(pair => pair with { Weight = weights.WeightOf(pair) })]
            : [.. pairs];
}
