using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Scheduling;

internal sealed record JobStatistics(DateTimeOffset? LastSuccess, TimeSpan? Duration, long Failures);

/// <summary>How each job has fared. A device that does not answer is news, and no failure of the job.</summary>
internal sealed class JobHealth(TimeProvider time, ILogger<JobHealth> log)
{
    public const string Poll = "poll";
    public const string Discovery = "discovery";
    public const string Analysis = "analysis";
    public const string Review = "review";
    public const string Forecast = "forecast";

    private readonly DateTimeOffset _started = time.GetUtcNow();
    private ImmutableDictionary<string, JobStatistics> _records = (
        (string[])[Poll, Discovery, Analysis, Review, Forecast]
    ).ToImmutableDictionary(task => task, _ => new JobStatistics(null, null, 0));

    public IReadOnlyDictionary<string, JobStatistics> Statistics => _records;

    /// <summary>By the rule of the shipped alert: three turns and a minute.</summary>
    public bool IsStale(Schedules schedules) =>
        new[] { (Task: Poll, schedules.Poll.Interval), (Task: Analysis, schedules.Analysis.Interval) }.Any(job =>
            time.GetUtcNow() - (_records[job.Task].LastSuccess ?? _started)
            > (3 * job.Interval) + TimeSpan.FromMinutes(1)
        );

    public async Task RunAsync(string task, Func<Task> work)
    {
        var started = time.GetTimestamp();
        try
        {
            await work();
            Update(task, record =>
                record with
                {
                    LastSuccess = time.GetUtcNow(),
                    Duration = time.GetElapsedTime(started),
                }
            );
        }
        catch (OperationCanceledException)
        {
            // The service is stopping.
        }
        catch (Exception failure)
        {
            log.JobFailed(task, failure.Message);
            Update(task, record => record with { Failures = record.Failures + 1 });
        }
    }

    /// <summary>Takes in a success that another process has had.</summary>
    public void RecordRemoteSuccess(string task, DateTimeOffset? at) =>
        Update(task, record => at is null || record.LastSuccess >= at ? record : record with { LastSuccess = at });

    private void Update(string task, Func<JobStatistics, JobStatistics> change) =>
        ImmutableInterlocked.Update(ref _records, records => records.SetItem(task, change(records[task])));
}
