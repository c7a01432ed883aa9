namespace Netfloor.Web.Reports;

/// <summary>The JSON form of a component's availability in the model, with the history behind it.</summary>
/// <param name="Component">The id of the node, link or risk group.</param>
/// <param name="Estimated">Whether the availability is estimated from the history, and not stated by the user.</param>
/// <param name="Availability">The stated availability, or the central estimate.</param>
/// <param name="LowerBound">The lower limit of the component's availability.</param>
/// <param name="MttrSeconds">The mean time to repair, or null if it is not known.</param>
/// <param name="ObservedSeconds">For how long the component's state was known.</param>
/// <param name="Incidents">How many incidents the component had in that time.</param>
/// <param name="DownSeconds">For how long the component was down in that time.</param>
internal sealed record ComponentReport(
    string Component,
    bool Estimated,
    double Availability,
    double LowerBound,
    double? MttrSeconds,
    double ObservedSeconds,
    int Incidents,
    double DownSeconds
)
{
    public static List<ComponentReport> ListComponents(NetworkModel model) =>
        [.. model.Network.Components.Select(id => Create(model, id))];

    private static ComponentReport Create(NetworkModel model, ComponentId id)
    {
        var figures = model.CentralFigures[id];
        var tally = model.GetTally(id);
        return new ComponentReport(
            id.ToString(),
            model.Estimates.ContainsKey(id),
            1 - figures.Unavailability,
            new Bounds(0, model.GetUnavailabilityLimit(id)).LowerAvailability,
            figures.RepairSeconds,
            tally.ObservedSeconds,
            tally.Incidents,
            tally.DownSeconds
        );
    }
}
