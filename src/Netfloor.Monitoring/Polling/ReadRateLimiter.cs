namespace Netfloor.Monitoring.Polling;

/// <summary>Spaces out the starts of full readings. Thousands at once would hold all their half-read tables in memory together.</summary>
/// <remarks>It counts starts and not readings under way, so a slow device takes nothing from the others.</remarks>
internal sealed class ReadRateLimiter(TimeProvider time)
{
    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(8);
    private readonly Lock _gate = new();
    private readonly long _origin = time.GetTimestamp();
    private TimeSpan _next;

    public Task WaitAsync(CancellationToken cancel)
    {
        lock (_gate)
        {
            var now = time.GetElapsedTime(_origin);
            var turn = _next > now ? _next : now;
            _next = turn + Spacing;
            return Task.Delay(turn - now, time, cancel);
        }
    }
}
