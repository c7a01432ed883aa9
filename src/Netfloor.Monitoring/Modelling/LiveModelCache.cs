using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Modelling;

/// <summary>Keeps the live model in step with the network, the config and the history. Serves one thread.</summary>
internal sealed class LiveModelCache(IHistoryStore store, TimeProvider time, ILogger log)
{
    // A history that takes longer than this is estimated only on schedule, and on another thread, so that it does not delay the live bound.
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(25);

    private Made? _last;
    private Task<Made>? _fresher;
    private HashSet<string> _warned = [];

    /// <summary>Raised on another thread when fresher estimates wait to be taken.</summary>
    public event Action? EstimatesReady;

    public LiveModel GetModel(NetworkState state, ServiceConfig config, bool mustEstimate)
    {
        if (_fresher is { IsCompleted: true } done)
        {
            _fresher = null;
            if (done.GetAwaiter().GetResult() is var made && made.Fits(state, config))
            {
                Use(made);
            }
        }

        if (
            _last is not { } last
            || !last.Fits(state, config)
            || (last.Took <= Quick && (mustEstimate || state.Version != last.State.Version))
        )
        {
            _fresher = null;
            Use(Make(state, config, _last?.Model));
        }
        else if (mustEstimate && _fresher is null)
        {
            _fresher = Task.Factory.StartNew(
                () => Make(state, config, last.Model),
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            _fresher.ContinueWith(_ => EstimatesReady?.Invoke(), TaskScheduler.Default);
        }

        return _last!.Model;
    }

    private Made Make(NetworkState state, ServiceConfig config, LiveModel? previous)
    {
        var started = time.GetTimestamp();
        var cabling = DiscoveredNetwork.FromState(state, time.GetUtcNow());
        var model = LiveModel.Build(
            cabling,
            config,
            maintenance => ReadHistory(cabling, config, maintenance),
            previous
        );
        return new Made(model, state, config, time.GetElapsedTime(started));
    }

    private void Use(Made made)
    {
        var warnings = made
            .Model.Warnings.Where(_ => made.State.IsSettled)
            .Select(warning => warning.ToString())
            .ToHashSet();
        warnings.Except(_warned).ToList().ForEach(log.Warning);
        (_warned, _last) = (warnings, made);
    }

    // A disk that fails must not freeze the live bound.
    private NetworkHistory? ReadHistory(DiscoveredNetwork cabling, ServiceConfig config, MaintenancePlan maintenance)
    {
        try
        {
            return LiveModel.ReadHistory(store, config, maintenance, cabling.At, cabling.ConfirmedUntil);
        }
        catch (HistoryException failure) when (_last is not null)
        {
            log.StorageChanged(LogLevel.Error, $"{failure.Message} The last estimates stand");
            return null;
        }
    }

    private sealed record Made(LiveModel Model, NetworkState State, ServiceConfig Config, TimeSpan Took)
    {
        public bool Fits(NetworkState state, ServiceConfig config) =>
            ReferenceEquals(config, Config)
            && (state.IsSettled, state.TopologyVersion, state.Imports)
                == (State.IsSettled, State.TopologyVersion, State.Imports);
    }
}
