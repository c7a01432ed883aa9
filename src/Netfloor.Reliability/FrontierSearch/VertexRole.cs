namespace Netfloor.Reliability.FrontierSearch;

/// <summary>The part that a vertex of a <see cref="ReducedGraph"/> plays for the pair being solved.</summary>
internal enum VertexRole : byte
{
    /// <summary>The vertex is no end of the pair, and only carries paths.</summary>
    Transit,

    /// <summary>The vertex is in the site at which paths start.</summary>
    Source,

    /// <summary>The vertex is in the site at which paths end.</summary>
    Target,

    /// <summary>The vertex is one of the nodes of an <c>among</c> pair, which must all reach each other.</summary>
    Terminal,
}
