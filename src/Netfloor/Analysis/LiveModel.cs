using Netfloor.Configuration;
using Netfloor.History;
using Netfloor.Input;
using Netfloor.Networks;
using Netfloor.Reliability;
using Netfloor.Tracking;

namespace Netfloor.Analysis;

/// <summary>The network with a figure for each component: stated, or else estimated from its history. Immutable.</summary>
internal sealed record LiveModel(NetworkSpec Spec, IReadOnlyDictionary<ComponentId, Estimate> Estimates, UncertainFigures Figures)
{
    public Figures Central => Figures.Central;

    public Network Network => Central.Network;

    /// <summary>Where the config names something that is not there.</summary>
    public IReadOnlyList<Problem> Warnings { get; init; } = [];

    public bool HasSyntheticHistory { get; init; }

    /// <param name="state">The devices and links.</param>
    /// <param name="config">What the user adds to them.</param>
    /// <param name="store">Their history.</param>
    /// <param name="now">The end of the history's window.</param>
    /// <param name="previous">Its network is kept if it is still the same, so that solvers keep what they have built.</param>
    public static LiveModel Build(NetworkState state, ServiceConfig config, IHistoryStore store, DateTimeOffset now, LiveModel? previous)
    {
        var problems = new Problems(config.File);
        var spec = LiveSpec.Of([.. state.Devices.Select(device => device.Name)], state.Links.Select(link => link.Cable), state.RetiredLinks, config.Network, problems);
        var network = spec.ToNetwork();
        network = previous?.Network.HasSameStructure(network) == true ? previous.Network : network;
        foreach (var (pair, _, line) in spec.Pairs)
        {
            foreach (var end in pair.Ends.Where(end => !network.Contains(ComponentId.Node(end))))
            {
                problems.Warn(line, $"pair '{pair.Name}' names '{end}', which no device has answered to, so nothing is promised for it", Spelling.Suggest(end, spec.NodeNames, "give that device its name in the config"));
            }
        }

        var window = Period.Before(now, TimeSpan.FromDays(365));
        var histories = store.Read(window);
        var estimates = network.Components.ToDictionary(id => id, id => Estimator.Of(id, histories.GetValueOrDefault(id, ComponentHistory.Empty), window, UncertainFigures.DrawsFor(config.Analysis.Confidence)));
        var stated = spec.Components.ToDictionary(component => component.Id, component => component.Stated);
        var central = new Figures(network, id => stated.GetValueOrDefault(id) ?? estimates[id].Central);
        return new LiveModel(spec, estimates, new UncertainFigures(central, id => stated.GetValueOrDefault(id) is null ? estimates[id].Uncertainty : null, UncertainFigures.DrawsFor(config.Analysis.Confidence), config.Analysis.Confidence))
        {
            Warnings = problems.Warnings,
            HasSyntheticHistory = histories.Values.Any(history => history.Outages.Any(outage => outage.Source == Source.Synthetic)),
        };
    }
}
