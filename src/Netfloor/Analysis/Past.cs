using Netfloor.History;
using Netfloor.Networks;
using Netfloor.Reliability;

namespace Netfloor.Analysis;

/// <summary>A network's records, with the rules by which they count.</summary>
/// <param name="Histories">By component.</param>
/// <param name="Rules">What counts.</param>
/// <param name="Confidence">Of the margin.</param>
/// <param name="CoversNodes">Whether nodes were watched, so that one without an outage has had none.</param>
internal sealed record Past(IReadOnlyDictionary<ComponentId, ComponentHistory> Histories, CountingRules Rules, double Confidence, bool CoversNodes = true)
{
    public NetworkModel ModelOf(NetworkSpec spec, Network? network = null)
    {
        network ??= spec.ToNetwork();
        return NetworkModel.Of(spec, new Estimator(EvidenceFor(spec, network, Rules), Confidence), CoversNodes, network);
    }

    /// <summary>Planned work takes several links down at once by design, and is no sign of a hidden cause.</summary>
    public List<CommonCause> CommonCausesIn(NetworkModel model) => CommonCauses.Find(model.Network, EvidenceFor(model.Spec, model.Network, Rules with { CountPlanned = false }));

    private Dictionary<ComponentId, Evidence> EvidenceFor(NetworkSpec spec, Network network, CountingRules rules) =>
        Attribution.Of(network, Histories, rules, spec.RiskGroups.Where(group => group.Stated is null).Select(group => group.Name));
}
