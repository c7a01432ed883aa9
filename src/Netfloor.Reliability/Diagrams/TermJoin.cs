namespace Netfloor.Reliability.Diagrams;

/// <summary>Two terms combined in series or in parallel. A term is a component or another such combination.</summary>
/// <param name="Left">The number of the first term.</param>
/// <param name="Right">The number of the second term.</param>
/// <param name="IsSeries">True if both must work, and false if either one is enough.</param>
internal readonly record struct TermJoin(int Left, int Right, bool IsSeries)
{
    /// <summary>Computes the combination's probabilities from those of its terms, which fail independently.</summary>
    public UpDownProbability Evaluate(UpDownProbability[] termProbabilities) =>
        IsSeries
            ? UpDownProbability.Series(termProbabilities[Left], termProbabilities[Right])
            : UpDownProbability.Parallel(termProbabilities[Left], termProbabilities[Right]);
}
