using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Coordination;

/// <summary>
/// A background service that repeats one synchronous iteration. It has a thread of its own, because an iteration may
/// block on the database.
/// </summary>
/// <remarks>
/// An exception that escapes an iteration is a bug. It is logged and then stops the instance, so that the other
/// instances take over its work.
/// </remarks>
internal abstract class BlockingLoopService(TimeProvider time, ILogger log) : BackgroundService
{
    protected TimeProvider Time => time;

    protected ILogger Logger => log;

    /// <returns>How long to wait before the next iteration.</returns>
    protected abstract TimeSpan RunIteration();

    /// <summary>Cleans up after the last iteration. A <see cref="HistoryException"/> from it is ignored.</summary>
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
        try
        {
            while (!stop.IsCancellationRequested)
            {
                var pause = RunIteration();
                Sleep(pause, stop);
            }

            CleanUp();
        }
        catch (Exception bug)
        {
            log.ClusterPartFailed(bug, GetType().Name);
            throw;
        }
    }

    private void Sleep(TimeSpan duration, CancellationToken stop) =>
        Task.Delay(duration, time, stop)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing)
            .GetAwaiter()
            .GetResult();

    private void CleanUp()
    {
        try
        {
            OnStopped();
        }
        catch (HistoryException)
        {
            // The database is unreachable. The other instances treat this one as if it had crashed, which is safe.
        }
    }
}
