namespace Netfloor.Discovery;

/// <summary>A link that an earlier discovery found, with the evidence that there has been for it.</summary>
/// <param name="Cable">The ends of the link.</param>
/// <param name="IsMutual">Whether both devices have reported the link, and so agree on its ports.</param>
/// <param name="IsRouted">Whether the link has carried a routing adjacency.</param>
internal readonly record struct KnownCable(Cable Cable, bool IsMutual, bool IsRouted = false);
