namespace Netfloor.Analysis.Solving;

/// <summary>How pairs are weighted in the network index, which is a weighted mean of their availabilities.</summary>
internal enum Weighting
{
    /// <summary>Each pair keeps the weight that the user gave it.</summary>
    Stated,

    /// <summary>Each weight is computed from the significance and degree of the ends, and their distance.</summary>
    Significance,
}

/// <summary>Parses and applies a <see cref="Weighting"/>.</summary>
internal static class Weightings
{
    public static Syntax<Weighting> Syntax { get; } =
        Formats.Input.Syntax.OneOf(("stated", Weighting.Stated), ("significance", Weighting.Significance));

    /// <summary>Returns the pairs with the weights that the weighting gives them.</summary>
    public static List<Pair> Apply(this Weighting weighting, Network network, IEnumerable<Pair> pairs)
    {
        if (weighting != Weighting.Significance)
        {
            return [.. pairs];
        }

        var significance = new Significance(network);
        return [.. pairs.Select(pair => pair with { Weight = significance.WeightOf(pair) })];
    }
}
