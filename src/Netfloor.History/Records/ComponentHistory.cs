namespace Netfloor.History;

/// <summary>The recorded history of one link, node or risk group.</summary>
/// <param name="Observed">The periods in which the component's state was known, in order and without overlaps.</param>
/// <param name="Outages">The outages in order of start. Outages from different sources may overlap.</param>
public sealed record ComponentHistory(IReadOnlyList<Period> Observed, IReadOnlyList<Outage> Outages)
{
    public static ComponentHistory Empty { get; } = new([], []);

    internal bool HasOverloads => Outages.Any(IsOverload);

    /// <summary>Returns whether the component was observed after a given time.</summary>
    internal bool WasObservedAfter(DateTimeOffset time) => Observed.Count > 0 && Observed[^1].End > time;

    /// <summary>Returns a node's history without the outages in which it may only have been cut off.</summary>
    internal ComponentHistory WithProvenFailuresOnly() =>
        this with
        {
            Outages = [.. Outages.Where(outage => !outage.MayBeIsolation)],
        };

    /// <summary>Returns a node's history for traffic that ends there, which overload does not stop.</summary>
    /// <returns>This same instance if it has no overload.</returns>
    internal ComponentHistory WithoutOverloads() =>
        HasOverloads ? this with { Outages = [.. Outages.Where(outage => !IsOverload(outage))] } : this;

    internal ComponentHistory WithOverloadsOnly() => this with { Outages = [.. Outages.Where(IsOverload)] };

    private static bool IsOverload(Outage outage) => outage.Cause == OutageCause.Overload;
}
