namespace Netfloor.History;

/// <summary>The part of a history that is one component's own.</summary>
/// <param name="Observed">When its state was known.</param>
/// <param name="Incidents">In order and apart. Only their observed part is downtime.</param>
/// <param name="IsOpen">The last incident had not ended when the component was last seen.</param>
public sealed record Evidence(IReadOnlyList<Period> Observed, IReadOnlyList<Period> Incidents, bool IsOpen = false)
{
    public Tally Tally => new(Observed.Seconds(), Incidents.Count, Incidents.Sum(DownSeconds), RepairSeconds.Sum());

    /// <summary>A repair that is still going on is taken to be half done.</summary>
    internal IEnumerable<double> RepairSeconds =>
        Incidents.Select((incident, i) => DownSeconds(incident) * (IsOpen && i == Incidents.Count - 1 ? 2 : 1));

    private double DownSeconds(Period incident) => Observed.SecondsWithin(incident);
}

/// <summary>How much evidence there is.</summary>
/// <param name="ObservedSeconds">Up or down.</param>
/// <param name="Incidents">A run of flaps is one.</param>
/// <param name="DownSeconds">So far.</param>
/// <param name="RepairSeconds">The same, with what is expected of an open incident.</param>
public readonly record struct Tally(double ObservedSeconds, int Incidents, double DownSeconds, double RepairSeconds)
{
    public double UpSeconds => Math.Max(0, ObservedSeconds - DownSeconds);
}
