using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>Keeps the triggers in Quartz's database equal to the leader's <see cref="ShardPlan"/>.</summary>
/// <remarks>Only the leader's loop calls it. It writes in the background, so that the loop never waits.</remarks>
internal sealed class ShardTriggerStore(ISchedulerFactory schedulers, TimeProvider time, ILogger log)
{
    private static readonly JobKey RoundsJob = new("rounds");
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    // The latest write. Its result is the plan that is known to be stored, or null if none is.
    private Task<ShardPlan?> _lastWrite = Task.FromResult<ShardPlan?>(null);

    /// <summary>Starts to store the plan, unless it is stored already or a write is under way.</summary>
    /// <remarks>Call this repeatedly, since a write may fail.</remarks>
    public void EnsureStored(ShardPlan plan)
    {
        if (!_lastWrite.IsCompleted)
        {
            return;
        }

        var storedPlan = _lastWrite.GetAwaiter().GetResult();
        if (!plan.IsSameAs(storedPlan))
        {
            _lastWrite = Task.Run(() => StoreAsync(plan));
        }
    }

    /// <summary>Makes <see cref="EnsureStored"/> write the triggers again, as is needed after a clock step.</summary>
    /// <remarks>Triggers hold absolute times. After the clock is set back, a poll could be years away.</remarks>
    public void Invalidate() => _lastWrite = ForgetResultAsync(_lastWrite);

    // An unexpected exception of the write is kept, so that EnsureStored throws it.
    private static async Task<ShardPlan?> ForgetResultAsync(Task write)
    {
        await write;
        return null;
    }

    private async Task<ShardPlan?> StoreAsync(ShardPlan plan)
    {
        try
        {
            var scheduler = await schedulers.GetScheduler();
            await scheduler.DeleteJob(RoundsJob);
            if (plan.Shards.Count > 0)
            {
                var job = JobBuilder.Create<PollJob>().WithIdentity(RoundsJob).Build();
                await scheduler.ScheduleJob(job, plan.CreateTriggers(time), ScheduleJobOptions.Replacing);
            }

            return plan;
        }
        catch (SchedulerException failure)
        {
            log.ClusterChanged(
                LogLevel.Warning,
                $"the rounds could not be scheduled, and are tried again: {failure.Message}"
            );
            await Task.Delay(RetryDelay, time);
            return null;
        }
    }
}
