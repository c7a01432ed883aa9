namespace Netfloor.Reliability.Structure;

/// <summary>The outcome of a path search: a path that keeps a pair up, or a cut that shows there is none.</summary>
/// <param name="Path">Components that keep the pair up while they all work, or null if there is no path.</param>
/// <param name="Cut">
/// If there is no path, the blocked components that stopped the search, links first. They are enough to cut the pair,
/// but need not be a minimal cut. The list is empty if there is a path.
/// </param>
internal readonly record struct PathOrCut(List<int>? Path, IReadOnlyList<int> Cut);
