namespace Netfloor.Reliability;

/// <summary>The algorithms by which a pair's unavailability can be bounded.</summary>
public enum Method
{
    /// <summary>Pruned decision diagrams, refined until the tolerance is met. This suits large networks.</summary>
    Auto,

    /// <summary>The Esary-Proschan bounds from all minimal cuts and paths. The time is exponential.</summary>
    CutSet,

    /// <summary>The exact value by factoring (pivotal decomposition). The time is exponential.</summary>
    Factoring,
}
