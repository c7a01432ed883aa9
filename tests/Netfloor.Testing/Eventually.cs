using System.Diagnostics;

namespace Netfloor.Testing;

/// <summary>Retries an action until it throws no exception, so that a test can wait for a condition.</summary>
/// <remarks>
/// After the deadline, the last exception is passed on. The deadline is far beyond any normal wait: it only ends a test
/// that would hang, and does not measure speed.
/// </remarks>
internal static class Eventually
{
    private static readonly TimeSpan MinRetryDelay = TimeSpan.FromMilliseconds(50);

    // The delay grows by this share of the time waited so far, so that a long wait uses little CPU.
    private const double BackoffRatio = 0.02;

    public static async Task<T> Passes<T>(Func<Task<T>> attempt, int seconds = 60)
    {
        var stopwatch = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return await attempt();
            }
            catch (Exception) when (stopwatch.Elapsed.TotalSeconds < seconds)
            {
                await Task.Delay(MinRetryDelay + (stopwatch.Elapsed * BackoffRatio));
            }
        }
    }

    public static Task Passes(Func<Task> attempt, int seconds = 60) =>
        Passes(
            async () =>
            {
                await attempt();
                return true;
            },
            seconds
        );

    public static Task Passes(Action attempt, int seconds = 60) => Passes(() => Task.Run(attempt), seconds);
}
