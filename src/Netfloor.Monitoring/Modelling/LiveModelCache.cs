using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Modelling;

/// <summary>Keeps the live model in step with the network, the config and the history. Serves one thread.</summary>
internal sealed class LiveModelCache(IHistoryStore store, TimeProvider time, ILogger log)
{
    // A history that takes longer than this is estimated only on schedule, so that reading it does not delay the live bound.
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(25);

    private (LiveModel Model, NetworkState State, ServiceConfig Config, TimeSpan Took)? _last;
    private HashSet<string> _warned = [];

    public LiveModel ModelOf(NetworkState state, ServiceConfig config, bool mustEstimate)
    {
        if (
            _last is { } last
            && !mustEstimate
            && ReferenceEquals(config, last.Config)
            && (last.Took > Quick || state.Version == last.State.Version)
            && state.IsSettled == last.State.IsSettled
            && state.TopologyVersion == last.State.TopologyVersion
            && state.Imports == last.State.Imports
        )
        {
            return last.Model;
        }

        var started = time.GetTimestamp();
        var model = LiveModel.Build(Cabling.Of(state, time.GetUtcNow()), config, maintenance => ReadHistory(config, maintenance), _last?.Model);
        var warnings = model.Warnings.Where(_ => state.IsSettled).Select(warning => warning.ToString()).ToHashSet();
        warnings.Except(_warned).ToList().ForEach(log.Warning);
        (_warned, _last) = (warnings, (model, state, config, time.GetElapsedTime(started)));
        return model;
    }

    // A disk that fails must not freeze the live bound.
    private CountedHistory? ReadHistory(ServiceConfig config, MaintenancePlan maintenance)
    {
        try
        {
            return LiveModel.ReadHistory(store, config, maintenance, time.GetUtcNow());
        }
        catch (HistoryException failure) when (_last is not null)
        {
            log.StorageChanged(LogLevel.Error, $"{failure.Message} The last estimates stand");
            return null;
        }
    }
}
