namespace Netfloor.Analysis.Models;

/// <summary>A network's records, with the rules by which they count.</summary>
/// <param name="Histories">By component.</param>
/// <param name="Rules">What counts.</param>
/// <param name="Confidence">Of the margin.</param>
/// <param name="CoversNodes">Whether nodes were watched, so that one without an outage has had none.</param>
internal sealed record CountedHistory(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    CountingRules Rules,
    double Confidence,
    bool CoversNodes = true
)
{
    /// <param name="spec">As it is declared, with the pairs that will be asked about.</param>
    /// <param name="known">A network to use again if it has the model's structure.</param>
    public NetworkModel ModelOf(NetworkSpec spec, Network? known = null)
    {
        var network = spec.ToNetwork();
        var stated = Stated(spec.Components);

        // Where every link has a stated figure, the user has vouched for the whole model.
        var learns = spec.Links.Any(link => link.Stated is null);
        HashSet<ComponentId> belied = learns && stated.Any(id => id.Kind != ComponentKind.Link) ? [.. Belied(spec, network)] : [];
        var evidence = Attribution.Of(network, Histories, Rules, [.. stated.Except(belied)]);
        var excluded = spec.Pairs.Where(pair => pair.Pair.ExcludeEndpoints).SelectMany(pair => pair.For(network).Ends).ToHashSet();
        var isolations = learns ? Isolations.Of(network, Histories, evidence, excluded) : [];
        foreach (var (node, own) in isolations)
        {
            evidence[HistoryFindings.EvidenceOf(node)] = own;
        }

        return NetworkModel.Of(spec, new HistoryFindings(belied, isolations.Keys), new Estimator(evidence, Confidence), CoversNodes, known ?? network);
    }

    /// <summary>Planned work and dead routers take several links down at once, and are no sign of a hidden cause.</summary>
    public List<CommonCause> CommonCausesIn(NetworkModel model)
    {
        var network = model.Declared == model.Spec ? model.Network : model.Declared.ToNetwork();
        return CommonCauses.Find(network, Attribution.Of(network, Histories, Rules with { CountPlanned = false }, Stated(model.Spec.RiskGroups)));
    }

    private static HashSet<ComponentId> Stated(IEnumerable<ComponentSpec> components) =>
        [.. components.Where(component => component.Stated is not null).Select(component => component.Id)];

    // Each is given all the downtime that it would have if it were estimated.
    private IEnumerable<ComponentId> Belied(NetworkSpec spec, Network network)
    {
        var evidence = Attribution.Of(network, Histories, Rules, []);
        return from component in spec.Components
               where component.Kind != ComponentKind.Link
               let tally = evidence.GetValueOrDefault(component.Id)?.Tally ?? default
               where tally.DownSeconds > (component.Unavailability * tally.ObservedSeconds) + CountingRules.SameEvent.TotalSeconds
               select component.Id;
    }
}
