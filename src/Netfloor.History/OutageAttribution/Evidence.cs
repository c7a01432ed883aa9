namespace Netfloor.History;

/// <summary>The observed time and the incidents that count for one component, as the input to its estimate.</summary>
/// <param name="Observed">The periods in which the component's state was known.</param>
/// <param name="Incidents">The incidents, in order and without overlaps. Only their observed part is downtime.</param>
/// <param name="IsOpen">Whether the last incident was still going on when the component was last seen.</param>
public sealed record Evidence(IReadOnlyList<Period> Observed, IReadOnlyList<Period> Incidents, bool IsOpen = false)
{
    // A repair that is still going on is assumed to be half done.
    private const double OpenRepairFactor = 2;

    public Tally Tally => new(Observed.Seconds(), Incidents.Count, Incidents.Sum(GetDownSeconds), RepairSeconds.Sum());

    internal static Evidence Empty { get; } = new([], []);

    /// <summary>The time to repair of each incident, which for an open one is twice its downtime so far.</summary>
    internal IEnumerable<double> RepairSeconds => Incidents.Select(GetRepairSeconds);

    private double GetDownSeconds(Period incident) => Observed.SecondsWithin(incident);

    private double GetRepairSeconds(Period incident, int index)
    {
        var isOpen = IsOpen && index == Incidents.Count - 1;
        return GetDownSeconds(incident) * (isOpen ? OpenRepairFactor : 1);
    }
}

/// <summary>The totals of one component's <see cref="Evidence"/>.</summary>
/// <param name="ObservedSeconds">The time in which the component was known to be up or down.</param>
/// <param name="Incidents">The number of incidents. A run of flaps is one incident.</param>
/// <param name="DownSeconds">The downtime so far.</param>
/// <param name="RepairSeconds">The downtime so far, plus the expected remainder of an open incident.</param>
public readonly record struct Tally(double ObservedSeconds, int Incidents, double DownSeconds, double RepairSeconds)
{
    public double UpSeconds => Math.Max(0, ObservedSeconds - DownSeconds);
}
