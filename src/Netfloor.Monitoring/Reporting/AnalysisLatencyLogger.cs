using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Reporting;

/// <summary>Logs how long each change took to reach the bounds. Only <see cref="Changed"/> may be called while an analysis starts.</summary>
internal sealed class AnalysisLatencyLogger(TimeProvider time, ILogger log)
{
    private const long Never = long.MinValue;

    private static readonly Stage Live = new("the live bounds hold", _ => true);
    private static readonly Stage[] OfNewModel =
    [
        new("every pair has a bound", pair => !pair.IsAwaitingBound),
        new("every pair has been solved", pair => !pair.IsProvisional),
        new("every pair is within tolerance", pair => pair.IsWithinTolerance),
    ];

    private readonly Dictionary<Stage, long> _awaitedSince = [];
    private long _firstUntaken = Never;

    public void Changed() => Interlocked.CompareExchange(ref _firstUntaken, time.GetTimestamp(), Never);

    /// <summary>Gives the time of the first change that no analysis has taken in yet, or else now.</summary>
    public long Take() =>
        Interlocked.Exchange(ref _firstUntaken, Never) is not Never and var first ? first : time.GetTimestamp();

    public void Await(long since, bool isNewModel)
    {
        foreach (var stage in isNewModel ? OfNewModel : [Live])
        {
            _awaitedSince[stage] = since;
        }
    }

    public void Published(IEnumerable<PairReport> pairs)
    {
        foreach (var (stage, since) in _awaitedSince.Where(entry => pairs.All(entry.Key.IsReachedBy)).ToList())
        {
            _awaitedSince.Remove(stage);
            var milliseconds = (long)time.GetElapsedTime(since).TotalMilliseconds;
            log.StageReached(milliseconds, stage.Name);
        }
    }

    private sealed record Stage(string Name, Func<PairReport, bool> IsReachedBy);
}
