using System.Net;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>Bounds the look-ups that each poll makes in one of a device's routing tables.</summary>
/// <remarks>
/// A look-up that fails does not fail its poll. It pauses further look-ups, with exponential back-off, so that an agent
/// that cannot cope with them does not slow down every poll.
/// </remarks>
internal sealed class LookupLimiter(TimeProvider time)
{
    public const int MaxAddressesPerPoll = 100;

    private const int AddressesPerBatch = 25;
    private const int MaxPollsToSkip = 64;
    private static readonly TimeSpan MaxTimePerPoll = TimeSpan.FromSeconds(2);

    private int _pollsToSkip;
    private int _pollsToSkipAfterFailure;

    /// <summary>Looks up as many of the addresses as one poll may, in batches, starting with the first.</summary>
    /// <returns>False if a look-up has failed, or if look-ups are paused after a failure.</returns>
    public async Task<bool> TryRunAsync(
        IEnumerable<IPAddress> addresses,
        Func<IPAddress[], Task> lookUp,
        CancellationToken cancel
    )
    {
        if (_pollsToSkip > 0)
        {
            _pollsToSkip--;
            return false;
        }

        var startTimestamp = time.GetTimestamp();
        try
        {
            foreach (var batch in addresses.Take(MaxAddressesPerPoll).Chunk(AddressesPerBatch))
            {
                await lookUp(batch);
                if (time.GetElapsedTime(startTimestamp) > MaxTimePerPoll)
                {
                    break;
                }
            }

            _pollsToSkipAfterFailure = 0;
            return true;
        }
        catch (SnmpException) when (!cancel.IsCancellationRequested)
        {
            _pollsToSkip = _pollsToSkipAfterFailure;
            _pollsToSkipAfterFailure = Math.Clamp(2 * _pollsToSkipAfterFailure, 1, MaxPollsToSkip);
            return false;
        }
    }
}
