namespace Netfloor.Monitoring.Polling;

internal static class Rounds
{
    private const int Batch = 50;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(25);

    /// <summary>Asks all devices at once, their starts spread out just enough that thousands do not make one burst.</summary>
    public static async Task RunAsync<T>(IEnumerable<T> devices, Func<T, Task> ask, TimeProvider time, CancellationToken cancel)
    {
        var started = new List<Task>();
        foreach (var batch in devices.Chunk(Batch))
        {
            await Task.Delay(started.Count == 0 ? TimeSpan.Zero : Pause, time, cancel);
            started.AddRange(batch.Select(ask));
        }

        await Task.WhenAll(started).WaitAsync(cancel);
    }
}
