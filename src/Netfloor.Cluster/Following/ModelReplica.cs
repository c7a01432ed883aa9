using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Cluster.Following;

/// <summary>
/// Keeps a local copy of the leader's model, for the answers that an instance computes on request, such as what-if
/// questions. The model is not sent: it is rebuilt from the same discovered network and the same history.
/// </summary>
/// <remarks>The class is not thread-safe.</remarks>
internal sealed class ModelReplica(IHistoryStore store, TimeProvider time)
{
    // This is long enough to build a small network's model, which then changes together with the bounds.
    private static readonly TimeSpan MaxWaitForBuild = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private Task<BuiltModel?>? _build;

    /// <summary>The last model that was finished, or null if none has been.</summary>
    public BuiltModel? Latest { get; private set; }

    /// <summary>Starts a build if the inputs have changed, and adopts the result of a build that has ended.</summary>
    /// <param name="network">The discovered network that the leader has published.</param>
    /// <param name="version">The version of the inputs from which the leader built its model.</param>
    /// <param name="config">This instance's config.</param>
    /// <param name="leaderModel">The leader's own model if this instance is the leader, which saves a build.</param>
    public void Update(DiscoveredNetwork network, InputVersion version, ServiceConfig config, LiveModel? leaderModel)
    {
        var isUpToDate = ReferenceEquals(Latest?.Network, network) && ReferenceEquals(Latest?.Config, config);
        if (_build is null && !isUpToDate)
        {
            if (leaderModel?.Discovered.At == network.At)
            {
                Latest = new BuiltModel(leaderModel, network, version, config);
                return;
            }

            _build = BuildAsync(network, version, config);
            Task.WhenAny(_build, Task.Delay(MaxWaitForBuild, time)).Wait();
        }

        if (_build is { IsCompleted: true })
        {
            Latest = _build.GetAwaiter().GetResult() ?? Latest;
            _build = null;
        }
    }

    /// <returns>The model, or null after a pause if the history could not be read.</returns>
    private async Task<BuiltModel?> BuildAsync(DiscoveredNetwork network, InputVersion version, ServiceConfig config)
    {
        var previous = Latest?.Model;
        LiveModel Build() =>
            LiveModel.Build(
                network,
                config,
                maintenance => LiveModel.ReadHistory(store, config, maintenance, network.At, network.ConfirmedUntil),
                previous
            );

        try
        {
            var model = await Task.Factory.StartNew(
                Build,
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return new BuiltModel(model, network, version, config);
        }
        catch (HistoryException)
        {
            await Task.Delay(RetryDelay, time);
            return null;
        }
    }

    /// <summary>A model, with the inputs that it was built from.</summary>
    public sealed record BuiltModel(
        LiveModel Model,
        DiscoveredNetwork Network,
        InputVersion Version,
        ServiceConfig Config
    );
}
