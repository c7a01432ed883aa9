using Netfloor.Analysis.Models;
using Netfloor.Analysis.Views;
using Netfloor.Formats.Input;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Solves a scenario's pairs on the network that netfloor has discovered, once for each state.</summary>
/// <remarks>
/// Every component gets the same unavailability, which is far quicker than estimating it from the history. The checks
/// of a scenario are about the structure of the model, and not about its estimates.
/// </remarks>
/// <param name="watcher">The running service.</param>
/// <param name="transcript">Receives a warning for each config entry that could not be applied.</param>
internal sealed class CachingSolver(Watcher watcher, List<string> transcript)
{
    private const double ComponentUnavailability = 0.001;

    private readonly Dictionary<(int Pair, string Faults), ViewReport> _reports = [];
    private NetworkState _modelledState;

    /// <summary>The model that was last solved.</summary>
    public NetworkModel Model { get; private set; }

    /// <summary>Whether the config has entries that could not be applied to that model for certain.</summary>
    public bool HasUnappliedEntries { get; private set; }

    public ViewReport Solve(View view, int pair = 0)
    {
        var state = watcher.State;
        if (!IsModelCurrent(state))
        {
            RebuildModel(state);
        }

        var faults = view == View.Design ? "" : string.Join(' ', state.ToLiveFaults([]).States);
        if (!_reports.TryGetValue((pair, faults), out var report))
        {
            report = watcher.Solve(Model, view, pair);
            _reports[(pair, faults)] = report;
        }

        return report;
    }

    private bool IsModelCurrent(NetworkState state) =>
        _modelledState is not null
        && _modelledState.Version.HasSameModelAs(state.Version)
        && _modelledState.Lineage == state.Lineage
        && ReferenceEquals(_modelledState.RetiredLinks, state.RetiredLinks);

    private void RebuildModel(NetworkState state)
    {
        var problems = new ProblemCollector("config");
        var unapplied = new ProblemCollector("config");
        var discovered = DiscoveredNetwork.FromState(state, watcher.Now);
        var spec = LiveSpecBuilder.Build(discovered, watcher.Config, problems, unapplied).WithAllNodes();
        transcript.AddRange(unapplied.Warnings.Select(warning => $"        {warning.Description}"));

        Model = NetworkModel.Create(
            spec.MapComponents(component =>
                discovered.Conditions.Contains(component.Name)
                    ? component
                    : component with
                    {
                        Unavailability = ComponentUnavailability,
                    }
            )
        );
        HasUnappliedEntries = unapplied.Warnings.Count > 0;
        _modelledState = state;
        _reports.Clear();
    }
}
