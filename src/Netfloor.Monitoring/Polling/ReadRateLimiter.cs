namespace Netfloor.Monitoring.Polling;

/// <summary>Spaces out the starts of table readings, so that thousands do not fill the memory at once.</summary>
/// <remarks>It limits starts and not readings under way, so a slow device takes nothing from the others.</remarks>
internal sealed class ReadRateLimiter(TimeProvider time)
{
    private static readonly TimeSpan Spacing = TimeSpan.FromMilliseconds(8);

    private readonly Lock _lock = new();
    private readonly long _createdTimestamp = time.GetTimestamp();

    // This is measured from the limiter's creation.
    private TimeSpan _nextFreeSlot;

    /// <summary>Completes when the caller may start its reading.</summary>
    public Task WaitAsync(CancellationToken cancel)
    {
        lock (_lock)
        {
            var now = time.GetElapsedTime(_createdTimestamp);
            var slot = _nextFreeSlot > now ? _nextFreeSlot : now;
            _nextFreeSlot = slot + Spacing;
            return Task.Delay(slot - now, time, cancel);
        }
    }
}
