namespace Netfloor.Monitoring.Polling;

/// <summary>Runs one piece of work on request, but never twice at the same time.</summary>
/// <remarks>
/// Any number of requests for an extra run are merged into one, and extra runs start at least
/// <paramref name="minSpacing"/> apart. The work must handle its own errors, since nobody awaits an extra run.
/// </remarks>
internal sealed class CoalescingRunner(Func<Task> work, TimeSpan minSpacing, TimeProvider time, CancellationToken stop)
{
    private readonly Lock _lock = new();
    private bool _isRunning;
    private bool _isRunRequested;
    private bool _isExtraRunScheduled;
    private long? _lastExtraRunTimestamp;

    /// <summary>Runs the work now. If it is running already, this completes at once and holds up no schedule.</summary>
    public async Task RunUnlessBusyAsync()
    {
        lock (_lock)
        {
            if (_isRunning || stop.IsCancellationRequested)
            {
                return;
            }

            _isRunning = true;
            _isRunRequested = false;
        }

        try
        {
            await Task.Run(work, stop);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            // The service is stopping, which also closes the sockets under the work.
        }
        finally
        {
            lock (_lock)
            {
                _isRunning = false;
                ScheduleExtraRunIfRequested();
            }
        }
    }

    /// <summary>Makes sure that a run starts after this call.</summary>
    public void RequestRun()
    {
        lock (_lock)
        {
            _isRunRequested = true;
            ScheduleExtraRunIfRequested();
        }
    }

    private void ScheduleExtraRunIfRequested()
    {
        if (!_isRunRequested || _isRunning || _isExtraRunScheduled)
        {
            return;
        }

        _isExtraRunScheduled = true;
        var delay = _lastExtraRunTimestamp is { } last ? minSpacing - time.GetElapsedTime(last) : TimeSpan.Zero;
        _ = RunExtraAsync(delay > TimeSpan.Zero ? delay : TimeSpan.Zero);
    }

    private async Task RunExtraAsync(TimeSpan delay)
    {
        // The caller holds the lock, so this must yield even if there is no delay.
        await Task.Delay(delay, time, stop)
            .ConfigureAwait(ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.SuppressThrowing);
        lock (_lock)
        {
            _isExtraRunScheduled = false;

            // A scheduled run may have served the request meanwhile.
            if (!_isRunRequested)
            {
                return;
            }

            _lastExtraRunTimestamp = time.GetTimestamp();
        }

        await RunUnlessBusyAsync();
    }
}
