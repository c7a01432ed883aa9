namespace Netfloor.Analysis.Solving;

/// <summary>A token that is cancelled when the time is spent, or the wider work is.</summary>
internal sealed class TimeBudget : IDisposable
{
    // Timers cannot wait much longer.
    private static readonly TimeSpan Longest = TimeSpan.FromDays(40);
    private readonly CancellationTokenSource _source;
    private readonly CancellationTokenRegistration _link;

    public TimeBudget(TimeSpan span, TimeProvider time, CancellationToken wider)
    {
        _source = new CancellationTokenSource(span < Longest ? span : Longest, time);
        _link = wider.Register(_source.Cancel);
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        _link.Dispose();
        _source.Dispose();
    }
}
