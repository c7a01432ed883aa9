using Netfloor.Monitoring.Modelling;

namespace Netfloor.Cluster.Following;

/// <summary>Makes the judge's model again from the same cabling and the same history, for the answers that are worked out on request. Serves one thread.</summary>
internal sealed class ModelReplica(IHistoryStore store, TimeProvider time)
{
    // Long enough for a small network, whose model and bounds then change together.
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private Task<BuiltModel?>? _making;

    public BuiltModel? Latest { get; private set; }

    /// <param name="cabling">The judge's.</param>
    /// <param name="revision">Of the judge's report on it.</param>
    /// <param name="config">This instance's.</param>
    /// <param name="own">The judge's model, if this instance is the judge.</param>
    public void Update(DiscoveredNetwork cabling, long revision, ServiceConfig config, LiveModel? own)
    {
        if (
            _making is null
            && Latest is var latest
            && !(ReferenceEquals(latest?.Cabling, cabling) && ReferenceEquals(latest!.Config, config))
        )
        {
            _making =
                own?.Discovered.At == cabling.At
                    ? Task.FromResult<BuiltModel?>(new(own, cabling, revision, config))
                    : MakeAsync(cabling, revision, config);
            Task.WhenAny(_making, Task.Delay(Moment, time)).Wait();
        }

        if (_making is { IsCompleted: true } done)
        {
            (Latest, _making) = (done.GetAwaiter().GetResult() ?? Latest, null);
        }
    }

    private async Task<BuiltModel?> MakeAsync(DiscoveredNetwork cabling, long revision, ServiceConfig config)
    {
        var previous = Latest?.Model;
        try
        {
            var model = await Task.Factory.StartNew(
                () =>
                    LiveModel.Build(
                        cabling,
                        config,
                        work => LiveModel.ReadHistory(store, config, work, cabling.At, cabling.ConfirmedUntil),
                        previous
                    ),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            return new BuiltModel(model, cabling, revision, config);
        }
        catch (HistoryException)
        {
            await Task.Delay(RetryAfter, time);
            return null;
        }
    }

    public sealed record BuiltModel(LiveModel Model, DiscoveredNetwork Cabling, long Revision, ServiceConfig Config);
}
