using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Reporting;

/// <summary>Logs, at debug level, how long each change took to reach the published bounds.</summary>
/// <remarks>Any thread may call <see cref="OnChange"/>. The other methods must not be called concurrently.</remarks>
internal sealed class AnalysisLatencyLogger(TimeProvider time, ILogger log)
{
    private const long NoChange = long.MinValue;

    private static readonly Stage[] StagesOfStateChange = [new("the live bounds hold", _ => true)];
    private static readonly Stage[] StagesOfNewModel =
    [
        new("every pair has a bound", pair => !pair.IsAwaitingBound),
        new("every pair has been solved", pair => !pair.IsProvisional),
        new("every pair is within tolerance", pair => pair.IsWithinTolerance),
    ];

    private readonly Dictionary<Stage, long> _changeTimestampsByStage = [];
    private long _firstChangeTimestamp = NoChange;

    public void OnChange() => Interlocked.CompareExchange(ref _firstChangeTimestamp, time.GetTimestamp(), NoChange);

    /// <summary>Returns the timestamp of the first change since the last call, or the current one.</summary>
    public long TakeChangeTimestamp()
    {
        var timestamp = Interlocked.Exchange(ref _firstChangeTimestamp, NoChange);
        return timestamp == NoChange ? time.GetTimestamp() : timestamp;
    }

    public void StartMeasuring(long changeTimestamp, bool isNewModel)
    {
        foreach (var stage in isNewModel ? StagesOfNewModel : StagesOfStateChange)
        {
            _changeTimestampsByStage[stage] = changeTimestamp;
        }
    }

    /// <summary>Logs each stage being measured that all of these pairs have now reached.</summary>
    public void LogReachedStages(IReadOnlyList<PairProgress> pairs)
    {
        foreach (var (stage, changeTimestamp) in _changeTimestampsByStage.ToList())
        {
            if (pairs.All(pair => stage.IsReachedBy(pair.Report)))
            {
                _changeTimestampsByStage.Remove(stage);
                var milliseconds = (long)time.GetElapsedTime(changeTimestamp).TotalMilliseconds;
                log.StageReached(milliseconds, stage.Description);
            }
        }
    }

    private sealed record Stage(string Description, Func<PairReport, bool> IsReachedBy);
}
