using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;

namespace Netfloor.Web.Api;

/// <summary>
/// Runs costly requests one at a time, so that they cannot starve the service. A <see cref="ConcurrencyLimiter"/>
/// queues a few more, and a request gets status 429 if the queue is full or if it has waited too long.
/// </summary>
/// <param name="requestKind">What the error message calls the requests, such as "reports".</param>
/// <param name="maxWait">How long a request may wait in the queue.</param>
internal sealed class CostlyRequestQueue(string requestKind, TimeSpan maxWait) : IDisposable
{
    private const int MaxQueuedRequests = 4;

    private readonly ConcurrencyLimiter _limiter = new(
        new ConcurrencyLimiterOptions
        {
            PermitLimit = 1,
            QueueLimit = MaxQueuedRequests,
            QueueProcessingOrder = QueueProcessingOrder.OldestFirst,
        }
    );

    /// <summary>Waits for the earlier requests, and then runs the work on a thread of its own.</summary>
    public async Task<T> RunAsync<T>(Func<T> work, CancellationToken cancellationToken)
    {
        using var lease = await AcquireAsync(cancellationToken);
        if (!lease.IsAcquired)
        {
            throw CreateBusyError();
        }

        return await Task.Factory.StartNew(
            work,
            cancellationToken,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public void Dispose() => _limiter.Dispose();

    private async Task<RateLimitLease> AcquireAsync(CancellationToken cancellationToken)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        timeout.CancelAfter(maxWait);
        try
        {
            return await _limiter.AcquireAsync(permitCount: 1, timeout.Token);
        }
        catch (OperationCanceledException) when (!cancellationToken.IsCancellationRequested)
        {
            throw CreateBusyError();
        }
    }

    private ApiException CreateBusyError() =>
        new(
            StatusCodes.Status429TooManyRequests,
            $"Other {requestKind} are being answered. Try again in a few seconds."
        );
}
