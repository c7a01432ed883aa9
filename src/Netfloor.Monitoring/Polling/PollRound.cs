namespace Netfloor.Monitoring.Polling;

internal static class PollRound
{
    private const double MostASecond = 2000;
    private const double UsualASecond = 250;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>Asks all devices at once, their starts spread out just enough that thousands do not make one burst.</summary>
    public static Task RunAsync<T>(
        IEnumerable<T> devices,
        Func<T, Task> ask,
        TimeProvider time,
        CancellationToken cancel
    ) => RunAsync(devices, ask, MostASecond, time, cancel);

    /// <summary>A scheduled round takes up to half its interval, or it would hold up the solvers just when it brings them news.</summary>
    public static Task SpreadAsync<T>(
        IReadOnlyList<T> devices,
        Func<T, Task> ask,
        TimeSpan interval,
        TimeProvider time,
        CancellationToken cancel
    ) =>
        RunAsync(
            devices,
            ask,
            Math.Clamp(2 * devices.Count / interval.TotalSeconds, UsualASecond, MostASecond),
            time,
            cancel
        );

    private static async Task RunAsync<T>(
        IEnumerable<T> devices,
        Func<T, Task> ask,
        double perSecond,
        TimeProvider time,
        CancellationToken cancel
    )
    {
        var (began, started) = (time.GetTimestamp(), new List<Task>());
        foreach (var batch in devices.Chunk((int)(perSecond * Pause.TotalSeconds)))
        {
            // One that is late catches up at twice the pace, and not in a burst.
            var wait = TimeSpan.FromSeconds(started.Count / perSecond) - time.GetElapsedTime(began);
            await Task.Delay(
                started.Count == 0 ? TimeSpan.Zero
                    : wait > Pause / 2 ? wait
                    : Pause / 2,
                time,
                cancel
            );
            started.AddRange(batch.Select(ask));
        }

        await Task.WhenAll(started).WaitAsync(cancel);
    }
}
