using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>Keeps Quartz's triggers to the judge's plan. It serves one judge's loop, and never makes that wait.</summary>
internal sealed class ShardTriggerStore(ISchedulerFactory schedulers, TimeProvider time, ILogger log)
{
    private static readonly JobKey Rounds = new("rounds");
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(1);

    private Task<ShardPlan?> _stored = Task.FromResult<ShardPlan?>(null);

    /// <summary>Called again and again, since storing may fail.</summary>
    public void EnsureStored(ShardPlan plan) =>
        _stored =
            _stored.IsCompleted && !plan.IsSameAs(_stored.GetAwaiter().GetResult())
                ? Task.Run(() => StoreAsync(plan))
                : _stored;

    /// <summary>Triggers go by the clock, so after it is set back the next poll could be years away.</summary>
    public void Invalidate() => _stored = _stored.ContinueWith(_ => (ShardPlan?)null, TaskScheduler.Default);

    private async Task<ShardPlan?> StoreAsync(ShardPlan plan)
    {
        try
        {
            var scheduler = await schedulers.GetScheduler();
            await scheduler.DeleteJob(Rounds);
            if (plan.Shards.Count > 0)
            {
                await scheduler.ScheduleJob(
                    JobBuilder.Create<PollJob>().WithIdentity(Rounds).Build(),
                    plan.CreateTriggers(time),
                    ScheduleJobOptions.Replacing
                );
            }

            return plan;
        }
        catch (SchedulerException failure)
        {
            log.ClusterChanged(
                LogLevel.Warning,
                $"the rounds could not be scheduled, and are tried again: {failure.Message}"
            );
            await Task.Delay(RetryAfter, time);
            return null;
        }
    }
}
