namespace Netfloor.Snmp.Client;

/// <summary>How many values a device will give at once. Shrinks when it refuses or falls silent, and tries more again later.</summary>
/// <remarks>Races between a poll and a walk are harmless: any size between 1 and the most is correct.</remarks>
internal sealed class AdaptiveRequestSize(int most)
{
    private const int LongestPatience = 4096;
    private readonly int _most = most;
    private int _patience = 8;
    private int _successes;

    /// <summary>At 1 a walk uses GETNEXT.</summary>
    public int Current { get; private set; } = most;

    public void Shrink(int failedAt, int divisor) =>
        (Current, _successes) = (Math.Max(1, Math.Min(Current, failedAt / divisor)), 0);

    // Silence may have been packet loss, so a small size must not stick. Each try waits longer, in case it was not.
    public void RecordSuccess()
    {
        if (Current < _most && ++_successes >= _patience)
        {
            (Current, _successes, _patience) = (
                Math.Min(_most, 4 * Current),
                0,
                Math.Min(2 * _patience, LongestPatience)
            );
        }
    }
}
