using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Coordination;

/// <summary>Takes one step after another, on a thread of its own, since a step may wait for the database.</summary>
internal abstract class BlockingLoopService(TimeProvider time) : BackgroundService
{
    /// <returns>How long to rest.</returns>
    protected abstract TimeSpan RunIteration();

    /// <summary>After the last step. It need not catch a failure of the database.</summary>
    protected virtual void OnStopped() { }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(
            () => Run(stoppingToken),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private void Run(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Task.Delay(RunIteration(), time, stop)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
                .GetAwaiter()
                .GetResult();
        }

        try
        {
            OnStopped();
        }
        catch (HistoryException)
        {
            // The others get over an instance that has vanished.
        }
    }
}
