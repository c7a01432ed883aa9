namespace Netfloor.Snmp.Client;

/// <summary>
/// Tracks how many values to request from a device at once. The size shrinks when the device refuses or ignores a
/// request, and grows again after a run of successes.
/// </summary>
/// <remarks>
/// Concurrent requests need no lock, because any size between 1 and the maximum gives correct results.
/// </remarks>
internal sealed class AdaptiveRequestSize(int maxSize)
{
    private const int GrowthFactor = 4;
    private const int InitialSuccessesBeforeGrowth = 8;
    private const int MaxSuccessesBeforeGrowth = 4096;

    private readonly int _maxSize = maxSize;
    private int _successesBeforeGrowth = InitialSuccessesBeforeGrowth;
    private int _successes;

    /// <summary>The number of values to request. At a size of 1, a walk uses GETNEXT in place of GETBULK.</summary>
    public int Current { get; private set; } = maxSize;

    /// <summary>Lowers the size to a fraction of one that has failed, unless it is already lower.</summary>
    public void Shrink(int failedSize, int divisor)
    {
        Current = Math.Max(1, Math.Min(Current, failedSize / divisor));
        _successes = 0;
    }

    /// <summary>Counts a request that was answered, and grows the size after enough of those.</summary>
    /// <remarks>
    /// A timeout may have been packet loss, so a small size must not last for ever. In case the limit is real, each
    /// attempt to grow waits twice as long as the one before (exponential backoff).
    /// </remarks>
    public void RecordSuccess()
    {
        if (Current >= _maxSize)
        {
            return;
        }

        _successes++;
        if (_successes >= _successesBeforeGrowth)
        {
            Current = Math.Min(_maxSize, GrowthFactor * Current);
            _successes = 0;
            _successesBeforeGrowth = Math.Min(2 * _successesBeforeGrowth, MaxSuccessesBeforeGrowth);
        }
    }
}
