using Microsoft.Extensions.Hosting;

namespace Netfloor.Cluster.Coordination;

/// <summary>
/// A background service that repeats one synchronous iteration. It has a thread of its own, because an iteration may
/// block on the database.
/// </summary>
/// <remarks>
/// An exception that escapes an iteration is a bug. It stops the instance, which logs it, and the other instances
/// take over its work.
/// </remarks>
internal abstract class BlockingLoopService(TimeProvider time) : BackgroundService
{
    protected TimeProvider Time => time;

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
        while (!stop.IsCancellationRequested)
        {
            var pause = RunIteration();
            Sleep(pause, stop);
        }

        CleanUp();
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
