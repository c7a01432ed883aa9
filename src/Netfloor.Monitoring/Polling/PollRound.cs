namespace Netfloor.Monitoring.Polling;

/// <summary>Starts one request to each of many devices at an even rate, and waits for all of them.</summary>
internal static class PollRound
{
    private const double MaxStartsPerSecond = 2000;
    private const double MinStartsPerSecond = 250;
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>Runs a round as fast as possible, short of sending thousands of requests in one burst.</summary>
    public static Task RunAsync<T>(
        IEnumerable<T> devices,
        Func<T, Task> request,
        TimeProvider time,
        CancellationToken cancel
    ) => RunAtRateAsync(devices, request, MaxStartsPerSecond, time, cancel);

    /// <summary>Runs a scheduled round over up to half of its interval.</summary>
    /// <remarks>A faster round would take the processor from the solvers just when it brings them changes.</remarks>
    public static Task SpreadAsync<T>(
        IReadOnlyList<T> devices,
        Func<T, Task> request,
        TimeSpan interval,
        TimeProvider time,
        CancellationToken cancel
    )
    {
        var rateForHalfTheInterval = 2 * devices.Count / interval.TotalSeconds;
        var startsPerSecond = Math.Clamp(rateForHalfTheInterval, MinStartsPerSecond, MaxStartsPerSecond);
        return RunAtRateAsync(devices, request, startsPerSecond, time, cancel);
    }

    private static async Task RunAtRateAsync<T>(
        IEnumerable<T> devices,
        Func<T, Task> request,
        double startsPerSecond,
        TimeProvider time,
        CancellationToken cancel
    )
    {
        var startTimestamp = time.GetTimestamp();
        var requests = new List<Task>();
        var batchSize = (int)(startsPerSecond * BatchInterval.TotalSeconds);
        foreach (var batch in devices.Chunk(batchSize))
        {
            cancel.ThrowIfCancellationRequested();
            if (requests.Count > 0)
            {
                // A round that has fallen behind catches up at twice its rate, and not in a burst.
                var dueAfter = TimeSpan.FromSeconds(requests.Count / startsPerSecond);
                var untilDue = dueAfter - time.GetElapsedTime(startTimestamp);
                var minDelay = BatchInterval / 2;
                await Task.Delay(untilDue > minDelay ? untilDue : minDelay, time, cancel);
            }

            requests.AddRange(batch.Select(request));
        }

        await Task.WhenAll(requests).WaitAsync(cancel);
    }
}
