using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Modelling;

/// <summary>Keeps the live model in step with the topology, the config and the history. It serves one thread.</summary>
/// <remarks>
/// Building a model includes estimating every component's availability from the history, which takes seconds on a
/// large network. So a slow model is rebuilt in the foreground only when it no longer describes the network. Its
/// estimates are refreshed in the background, where they do not delay the live bounds.
/// </remarks>
internal sealed class LiveModelCache(IHistoryStore store, TimeProvider time, ILogger log)
{
    // A model that is built within this time is simply rebuilt at every change of state.
    private static readonly TimeSpan MaxQuickBuild = TimeSpan.FromMilliseconds(25);

    private BuiltModel? _current;
    private Task<BuiltModel>? _backgroundBuild;
    private HashSet<string> _loggedWarnings = [];

    /// <summary>Raised on another thread when a background build has ended, so that its model can be taken.</summary>
    public event Action? BackgroundBuildEnded;

    /// <param name="inputs">The config and the network state that the model must describe.</param>
    /// <param name="refreshEstimates">Whether to estimate again even if nothing but the time has changed.</param>
    public LiveModel GetModel(ModelInputs inputs, bool refreshEstimates)
    {
        TakeBackgroundBuild(inputs);
        if (_current is not { } current || MustRebuildNow(current, inputs, refreshEstimates))
        {
            _backgroundBuild = null;
            var built = Build(inputs, _current?.Model);
            Use(built);
            return built.Model;
        }

        if (refreshEstimates && _backgroundBuild is null)
        {
            _backgroundBuild = Task.Factory.StartNew(
                () => Build(inputs, current.Model),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            _backgroundBuild.ContinueWith(_ => BackgroundBuildEnded?.Invoke(), TaskScheduler.Default);
        }

        return current.Model;
    }

    private static bool MustRebuildNow(BuiltModel current, ModelInputs inputs, bool refreshEstimates)
    {
        var hasOlderEstimates = refreshEstimates || inputs.Version != current.Inputs.Version;
        return !current.Describes(inputs) || (hasOlderEstimates && current.BuildDuration <= MaxQuickBuild);
    }

    private void TakeBackgroundBuild(ModelInputs inputs)
    {
        if (_backgroundBuild is not { IsCompleted: true } finished)
        {
            return;
        }

        _backgroundBuild = null;
        var built = finished.GetAwaiter().GetResult();
        if (built.Describes(inputs))
        {
            Use(built);
        }
    }

    private BuiltModel Build(ModelInputs inputs, LiveModel? previous)
    {
        var startTimestamp = time.GetTimestamp();
        var network = DiscoveredNetwork.FromState(inputs.State, time.GetUtcNow());
        var model = LiveModel.Build(
            network,
            inputs.Config,
            maintenance => ReadHistory(network, inputs.Config, maintenance),
            previous
        );
        return new BuiltModel(model, inputs, time.GetElapsedTime(startTimestamp));
    }

    private void Use(BuiltModel built)
    {
        _current = built;

        // During start-up, the config names many links that have simply not been discovered yet.
        HashSet<string> warnings = built.Inputs.State.IsSettled
            ? [.. built.Model.Warnings.Select(warning => warning.ToString())]
            : [];
        foreach (var warning in warnings.Except(_loggedWarnings))
        {
            log.Warning(warning);
        }

        _loggedWarnings = warnings;
    }

    // A failing disk must not freeze the live bounds. Null makes the new model reuse the previous one's history.
    private NetworkHistory? ReadHistory(DiscoveredNetwork network, ServiceConfig config, MaintenancePlan maintenance)
    {
        try
        {
            return LiveModel.ReadHistory(store, config, maintenance, network.At, network.ConfirmedUntil);
        }
        catch (HistoryException failure) when (_current is not null)
        {
            log.StorageChanged(LogLevel.Error, $"{failure.Message} The last estimates stand");
            return null;
        }
    }

    private sealed record BuiltModel(LiveModel Model, ModelInputs Inputs, TimeSpan BuildDuration)
    {
        public bool Describes(ModelInputs other) =>
            Inputs.Version.HasSameModelAs(other.Version) && Inputs.State.IsSettled == other.State.IsSettled;
    }
}
