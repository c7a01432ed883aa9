namespace Netfloor.Reliability;

/// <summary>A cut or a path of a pair, with its probability.</summary>
/// <param name="Components">
/// The members that can fail. <see cref="PairExplainer"/> sorts them by their written form, in ordinal order.
/// </param>
/// <param name="Probability">The probability that all members of a cut are down, or all of a path are up.</param>
public sealed record ComponentSet(IReadOnlyList<ComponentId> Components, double Probability);

/// <summary>A list of a pair's minimal cuts or minimal paths.</summary>
/// <param name="Sets">The cuts or paths that were found, the most probable first.</param>
/// <param name="Complete">Whether the pair has no others.</param>
public sealed record ComponentSets(IReadOnlyList<ComponentSet> Sets, bool Complete);
