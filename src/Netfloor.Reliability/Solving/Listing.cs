namespace Netfloor.Reliability;

/// <summary>Says how many cuts or paths <see cref="PairExplainer"/> should list.</summary>
/// <param name="Limit">How many to list when there are too many to list them all.</param>
/// <param name="WholeUpTo">If there are no more than this many, all are listed even beyond the limit.</param>
public readonly record struct Listing(int Limit, int WholeUpTo = 0)
{
    internal int MaxCount => Math.Max(Limit, WholeUpTo);
}
