namespace Netfloor.Reliability;

/// <summary>
/// A connection whose availability is to be bounded: from one site to another, or among a set of nodes.
/// </summary>
public sealed record Pair(string Name)
{
    /// <summary>The names of the nodes of the site at which paths start. Any one working node is enough.</summary>
    public IReadOnlyList<string> From { get; init; } = [];

    /// <summary>The names of the nodes of the site at which paths end. Any one working node is enough.</summary>
    public IReadOnlyList<string> To { get; init; } = [];

    /// <summary>
    /// The names of nodes that must each reach all the others. A pair has either these, or <see cref="From"/> and
    /// <see cref="To"/>.
    /// </summary>
    public IReadOnlyList<string> Among { get; init; } = [];

    /// <summary>The most links that a path may have, or null for no limit.</summary>
    public int? MaxHops { get; init; }

    /// <summary>Whether to ignore the end nodes' own failures. Their risk groups still count.</summary>
    public bool ExcludeEndpoints { get; init; }

    /// <summary>One minus the availability that is aimed for, or null if there is no target.</summary>
    public double? TargetUnavailability { get; init; }

    /// <summary>An unavailability that is added to the upper bound, for causes that the model lacks.</summary>
    public double Allowance { get; init; }

    /// <summary>The pair's weight in the network index, which is a weighted mean over all pairs.</summary>
    public double Weight { get; init; } = 1;

    /// <summary>The names of all the pair's end nodes.</summary>
    public IEnumerable<string> Ends => From.Concat(To).Concat(Among);

    /// <summary>Tells whether the guaranteed availability misses the target. Returns null without a target.</summary>
    public bool? IsBelowTarget(Bounds bounds) => TargetUnavailability is { } allowed ? bounds.Max > allowed : null;
}
