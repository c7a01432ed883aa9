using Netfloor.Web.Api;

namespace Netfloor.Web.Tests.Api;

/// <summary>Tests how costly requests are queued and refused while an earlier one is running.</summary>
public sealed class CostlyRequestQueueTests : IDisposable
{
    private const int QueueLength = 4;
    private static readonly TimeSpan LongWait = TimeSpan.FromMinutes(5);

    private readonly ManualResetEventSlim _finishFirstRequest = new();

    [Fact]
    public async Task Four_requests_wait_in_order_and_the_next_is_refused()
    {
        using var queue = new CostlyRequestQueue("reports", LongWait);
        var first = StartBlockingRequest(queue);
        var finished = 0;
        var waiting = Enumerable
            .Range(0, QueueLength)
            .Select(_ => queue.RunAsync(() => Interlocked.Increment(ref finished), CancellationToken.None))
            .ToList();

        await AssertRefusedAsync(queue);
        Assert.Equal(0, finished);

        _finishFirstRequest.Set();
        await first;
        var finishingOrder = await Task.WhenAll(waiting);
        Assert.Equal([1, 2, 3, 4], finishingOrder);
    }

    [Fact]
    public async Task A_request_that_waits_too_long_is_refused()
    {
        using var queue = new CostlyRequestQueue("reports", TimeSpan.FromMilliseconds(50));
        var first = StartBlockingRequest(queue);

        await AssertRefusedAsync(queue);

        _finishFirstRequest.Set();
        await first;
    }

    [Fact]
    public async Task A_cancelled_request_gives_up_its_place_in_the_queue()
    {
        using var queue = new CostlyRequestQueue("reports", LongWait);
        using var cancellation = new CancellationTokenSource();
        var first = StartBlockingRequest(queue);
        var waiting = Enumerable
            .Range(0, QueueLength)
            .Select(_ => queue.RunAsync(() => 0, cancellation.Token))
            .ToList();

        await cancellation.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(waiting));
        var next = queue.RunAsync(() => 7, CancellationToken.None);

        _finishFirstRequest.Set();
        await first;
        Assert.Equal(7, await next);
    }

    [Fact]
    public async Task A_request_that_fails_does_not_block_the_next()
    {
        using var queue = new CostlyRequestQueue("reports", LongWait);

        await Assert.ThrowsAsync<InvalidOperationException>(() =>
            queue.RunAsync<int>(() => throw new InvalidOperationException(), CancellationToken.None)
        );

        Assert.Equal(7, await queue.RunAsync(() => 7, CancellationToken.None));
    }

    public void Dispose() => _finishFirstRequest.Dispose();

    private static async Task AssertRefusedAsync(CostlyRequestQueue queue)
    {
        var refusal = await Assert.ThrowsAsync<ApiException>(() => queue.RunAsync(() => 0, CancellationToken.None));
        Assert.Equal(429, refusal.Status);
        Assert.Equal("Other reports are being answered. Try again in a few seconds.", refusal.Message);
    }

    private Task<bool> StartBlockingRequest(CostlyRequestQueue queue) =>
        queue.RunAsync(() => _finishFirstRequest.Wait(LongWait), CancellationToken.None);
}
