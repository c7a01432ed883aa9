using Microsoft.AspNetCore.Http;

namespace Netfloor.Web.Api;

/// <summary>Runs costly requests one at a time, each on one thread, so that they cannot starve the service.</summary>
/// <param name="what">Such as "reports", for the refusal.</param>
/// <param name="longestWait">For a turn.</param>
internal sealed class RequestLimiter(string what, TimeSpan longestWait) : IDisposable
{
    private const int MostWaiting = 4;

    private readonly SemaphoreSlim _turn = new(1);
    private int _asking;

    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancel)
    {
        try
        {
            if (Interlocked.Increment(ref _asking) > MostWaiting + 1 || !await _turn.WaitAsync(longestWait, cancel))
            {
                throw new ApiException(
                    StatusCodes.Status429TooManyRequests,
                    $"Other {what} are being answered. Try again in a few seconds."
                );
            }

            try
            {
                return await Task.Factory.StartNew(
                    work,
                    cancel,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
            }
            finally
            {
                _turn.Release();
            }
        }
        finally
        {
            Interlocked.Decrement(ref _asking);
        }
    }

    public void Dispose() => _turn.Dispose();
}
