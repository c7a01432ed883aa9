namespace Netfloor.Reliability;

/// <summary>A promise of connectivity: from one site to another, or among a set of nodes.</summary>
public sealed record Pair(string Name)
{
    /// <summary>The near site. Any one working member will do.</summary>
    public IReadOnlyList<string> From { get; init; } = [];

    /// <summary>The far site. Any one working member will do.</summary>
    public IReadOnlyList<string> To { get; init; } = [];

    /// <summary>Nodes that must each reach all the others. Used in place of <see cref="From"/> and <see cref="To"/>.</summary>
    public IReadOnlyList<string> Among { get; init; } = [];

    /// <summary>The most links that a path may have.</summary>
    public int? MaxHops { get; init; }

    /// <summary>Leaves out the end nodes' own failures. Their risk groups still count.</summary>
    public bool ExcludeEndpoints { get; init; }

    /// <summary>One minus the availability that is aimed for.</summary>
    public double? TargetUnavailability { get; init; }

    /// <summary>Unavailability that is added to its promise, for causes that the network does not show.</summary>
    public double Allowance { get; init; }

    public double Weight { get; init; } = 1;

    public IEnumerable<string> Ends => From.Concat(To).Concat(Among);

    /// <summary>Whether the lower bound is under the target. Null without a target.</summary>
    public bool? IsBelowTarget(Bounds bounds) => TargetUnavailability is { } allowed ? bounds.Max > allowed : null;
}
