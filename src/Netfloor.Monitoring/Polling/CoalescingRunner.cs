namespace Netfloor.Monitoring.Polling;

/// <summary>Runs one kind of work one turn at a time. Any number of requests for an extra turn become one, at a limited rate.</summary>
internal sealed class CoalescingRunner(Func<Task> work, TimeSpan spacing, TimeProvider time, CancellationToken stop)
{
    private readonly Lock _gate = new();
    private bool _isBusy;
    private bool _isWanted;
    private bool _isExtraComing;
    private long? _lastExtra;

    /// <summary>Completes at once if a turn is under way, so that a slow device holds up no schedule.</summary>
    public async Task RunUnlessBusyAsync()
    {
        lock (_gate)
        {
            if (_isBusy || stop.IsCancellationRequested)
            {
                return;
            }

            (_isBusy, _isWanted) = (true, false);
        }

        try
        {
            await Task.Run(work, stop);
        }
        catch (Exception) when (stop.IsCancellationRequested)
        {
            return;
        }
        finally
        {
            lock (_gate)
            {
                _isBusy = false;
                PlanExtra();
            }
        }
    }

    /// <summary>Makes sure that a turn starts after this call.</summary>
    public void RequestRun()
    {
        lock (_gate)
        {
            _isWanted = true;
            PlanExtra();
        }
    }

    private void PlanExtra()
    {
        if (_isWanted && !_isBusy && !_isExtraComing)
        {
            _isExtraComing = true;
            _ = RunExtraAsync(_lastExtra is { } last ? spacing - time.GetElapsedTime(last) : TimeSpan.Zero);
        }
    }

    private async Task RunExtraAsync(TimeSpan wait)
    {
        await Task.Delay(wait > TimeSpan.Zero ? wait : TimeSpan.Zero, time, stop)
            .ConfigureAwait(ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.SuppressThrowing);
        lock (_gate)
        {
            _isExtraComing = false;
            if (!_isWanted)
            {
                return;
            }

            _lastExtra = time.GetTimestamp();
        }

        await RunUnlessBusyAsync();
    }
}
