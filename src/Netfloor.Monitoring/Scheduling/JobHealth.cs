using System.Collections.Concurrent;
using System.Collections.Immutable;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Scheduling;

/// <summary>How one kind of job has fared since the service started.</summary>
/// <param name="LastSuccess">When a run last finished without an error.</param>
/// <param name="Duration">How long that run took.</param>
/// <param name="Failures">The number of runs that ended in an error.</param>
/// <param name="UnexpectedErrors">The number of exceptions that point to a bug in netfloor.</param>
internal sealed record JobStatistics(
    DateTimeOffset? LastSuccess = null,
    TimeSpan? Duration = null,
    long Failures = 0,
    long UnexpectedErrors = 0
);

/// <summary>Runs the service's jobs, logs their errors, and keeps their statistics for the metrics.</summary>
/// <remarks>A device that does not answer is a result of the poll job, and not a failure of it.</remarks>
internal sealed class JobHealth(TimeProvider time, ILogger<JobHealth> log)
{
    public const string Poll = "poll";
    public const string Discovery = "discovery";
    public const string Analysis = "analysis";
    public const string Review = "review";
    public const string Forecast = "forecast";

    private static readonly string[] AllTasks = [Poll, Discovery, Analysis, Review, Forecast];

    // A bug that strikes at every poll would otherwise fill the log with the same stack trace.
    private static readonly TimeSpan RepeatedErrorInterval = TimeSpan.FromMinutes(10);

    private readonly DateTimeOffset _startedAt = time.GetUtcNow();
    private readonly ConcurrentDictionary<string, LoggedError> _loggedErrorsByActivity = [];
    private ImmutableDictionary<string, JobStatistics> _statistics = AllTasks.ToImmutableDictionary(
        task => task,
        _ => new JobStatistics()
    );

    /// <summary>The statistics of each task, by its name.</summary>
    public IReadOnlyDictionary<string, JobStatistics> Statistics => _statistics;

    /// <summary>Tells whether polling or analysis has not succeeded for too long.</summary>
    public bool IsStale(Schedules schedules) => IsStale(Poll, schedules.Poll) || IsStale(Analysis, schedules.Analysis);

    /// <summary>Runs a job once. It never throws, since the next run may well succeed.</summary>
    public async Task RunAsync(string task, Func<Task> work)
    {
        var startTimestamp = time.GetTimestamp();
        try
        {
            await work();
            var duration = time.GetElapsedTime(startTimestamp);
            Update(task, statistics => statistics with { LastSuccess = time.GetUtcNow(), Duration = duration });
        }
        catch (OperationCanceledException)
        {
            // The service is stopping, or newer inputs have made the work pointless.
        }
        catch (Exception failure) when (failure is HistoryException or InputException)
        {
            log.JobFailed(task, failure.Message, exception: null);
            CountFailure(task);
        }
        catch (Exception exception)
        {
            log.JobFailed(task, exception.Message, exception);
            CountFailure(task);
            CountUnexpectedError(task);
        }
    }

    /// <summary>Counts an exception that points to a bug, and logs it whole unless it has just been logged.</summary>
    /// <param name="task">The job that the work belongs to.</param>
    /// <param name="activity">What was being done, as in "polling core-1".</param>
    /// <param name="exception">The exception that ended the work.</param>
    public void ReportUnexpectedError(string task, string activity, Exception exception)
    {
        CountUnexpectedError(task);
        var signature = $"{exception.GetType()} {exception.StackTrace}";
        if (
            _loggedErrorsByActivity.TryGetValue(activity, out var last)
            && last.Signature == signature
            && time.GetElapsedTime(last.Timestamp) < RepeatedErrorInterval
        )
        {
            return;
        }

        _loggedErrorsByActivity[activity] = new LoggedError(signature, time.GetTimestamp());
        log.UnexpectedError(activity, exception);
    }

    /// <summary>Records that another instance of the cluster has finished a job, unless that is old news.</summary>
    public void RecordRemoteSuccess(string task, DateTimeOffset? at)
    {
        if (at is not null)
        {
            Update(task, statistics =>
                statistics.LastSuccess >= at ? statistics : statistics with { LastSuccess = at }
            );
        }
    }

    // This is the rule of the shipped alert: three intervals and a minute.
    private bool IsStale(string task, Schedule schedule)
    {
        var sinceLastSuccess = time.GetUtcNow() - (_statistics[task].LastSuccess ?? _startedAt);
        return sinceLastSuccess > (3 * schedule.Interval) + TimeSpan.FromMinutes(1);
    }

    private void CountFailure(string task) =>
        Update(task, statistics => statistics with { Failures = statistics.Failures + 1 });

    private void CountUnexpectedError(string task) =>
        Update(task, statistics => statistics with { UnexpectedErrors = statistics.UnexpectedErrors + 1 });

    private void Update(string task, Func<JobStatistics, JobStatistics> change) =>
        ImmutableInterlocked.Update(ref _statistics, all => all.SetItem(task, change(all[task])));

    private sealed record LoggedError(string Signature, long Timestamp);
}
