namespace Netfloor.Analysis.Models;

/// <summary>A network's records, with the rules by which they count.</summary>
/// <param name="Histories">By component.</param>
/// <param name="Rules">What counts.</param>
/// <param name="Confidence">Of the margin.</param>
/// <param name="CoversNodes">Whether nodes were watched, so that one without an outage has had none.</param>
internal sealed record CountedHistory(IReadOnlyDictionary<ComponentId, ComponentHistory> Histories, CountingRules Rules, double Confidence, bool CoversNodes = true)
{
    public NetworkModel ModelOf(NetworkSpec spec, Network? network = null)
    {
        network ??= spec.ToNetwork();
        return NetworkModel.Of(spec, new Estimator(Attribution.Of(network, Histories, Rules, Stated(spec.Components)), Confidence), CoversNodes, network);
    }

    /// <summary>Planned work and dead routers take several links down at once, and are no sign of a hidden cause.</summary>
    public List<CommonCause> CommonCausesIn(NetworkModel model) =>
        CommonCauses.Find(model.Network, Attribution.Of(model.Network, Histories, Rules with { CountPlanned = false }, Stated(model.Spec.RiskGroups)));

    private static HashSet<ComponentId> Stated(IEnumerable<ComponentSpec> components) =>
        [.. components.Where(component => component.Stated is not null).Select(component => component.Id)];
}
