namespace Netfloor.Analysis.Solving;

/// <summary>Provides a token that is cancelled after a time limit, or earlier if a parent token is cancelled.</summary>
internal sealed class TimeBudget : IDisposable
{
    // A timer cannot wait for more than about 49 days.
    private static readonly TimeSpan MaxDuration = TimeSpan.FromDays(40);

    private readonly CancellationTokenSource _source;
    private readonly CancellationTokenRegistration _parentRegistration;

    public TimeBudget(TimeSpan duration, TimeProvider time, CancellationToken parentToken)
    {
        _source = new CancellationTokenSource(duration < MaxDuration ? duration : MaxDuration, time);
        _parentRegistration = parentToken.Register(_source.Cancel);
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _parentRegistration.Dispose();
        _source.Dispose();
    }
}
