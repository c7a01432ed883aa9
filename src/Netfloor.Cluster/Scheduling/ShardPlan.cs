using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>How the devices are divided into shards, and when Quartz is to hand each shard to an instance.</summary>
/// <param name="Shards">The shards of all poller groups.</param>
/// <param name="Poll">The schedule on which each shard is polled.</param>
/// <param name="Discovery">The schedule on which each shard's tables are read.</param>
internal sealed record ShardPlan(IReadOnlyList<Shard> Shards, Schedule Poll, Schedule Discovery)
{
    // A group needs enough shards to share them evenly, and few enough that handing them out is little work.
    private const int PreferredMinShards = 13;
    private const int PreferredDevicesPerShard = 100;
    private const int MaxShards = 128;
    private const int MaxShardsPerDevice = 2;
    private const double MaxShardsPerSecond = 12;

    public static ShardPlan Create(IEnumerable<DeviceConfig> devices, Schedules schedules)
    {
        List<Shard> shards = [];
        var groupSizes = devices.CountBy(device => device.PollerGroup).OrderBy(size => size.Key);
        foreach (var (group, deviceCount) in groupSizes)
        {
            var shardCount = ChooseShardCount(deviceCount, schedules.Poll.Interval);
            shards.AddRange(Enumerable.Range(0, shardCount).Select(index => new Shard(group, index, shardCount)));
        }

        return new ShardPlan(shards, schedules.Poll, schedules.Discovery);
    }

    public bool IsSameAs(ShardPlan? other) =>
        other is not null
        && Shards.SequenceEqual(other.Shards)
        && Poll.ToString() == other.Poll.ToString()
        && Discovery.ToString() == other.Discovery.ToString();

    /// <summary>Creates two triggers for each shard: one to poll it, and one to read its tables.</summary>
    public List<ITrigger> CreateTriggers(TimeProvider time)
    {
        List<ITrigger> triggers = [];
        foreach (var shard in Shards)
        {
            triggers.Add(CreateTrigger(shard, Poll, readsTables: false, time));
            triggers.Add(CreateTrigger(shard, Discovery, readsTables: true, time));
        }

        return triggers;
    }

    private static int ChooseShardCount(int deviceCount, TimeSpan pollInterval)
    {
        var preferred = Math.Max(PreferredMinShards, deviceCount / PreferredDevicesPerShard);
        var limitByRate = (int)Math.Clamp(MaxShardsPerSecond * pollInterval.TotalSeconds, 1, MaxShards);
        var limitBySize = MaxShardsPerDevice * deviceCount;
        var count = Math.Min(preferred, Math.Min(limitByRate, limitBySize));

        // Instances take the shards in turn, and shards differ in size. If the number of instances divided the number
        // of shards, each instance would always get the same shards. A prime number makes them rotate.
        while (IsComposite(count))
        {
            count--;
        }

        return count;
    }

    private static bool IsComposite(int number) =>
        number > 2 && Enumerable.Range(2, number - 2).Any(divisor => number % divisor == 0);

    private static ITrigger CreateTrigger(Shard shard, Schedule schedule, bool readsTables, TimeProvider time)
    {
        var trigger = PollJob
            .CreateTrigger(shard, readsTables, time)
            .WithIdentity($"{PollJob.GetJobName(readsTables)} {shard.Index}", shard.Group);
        if (schedule.Cron is { } cron)
        {
            return trigger.WithCronSchedule(cron).Build();
        }

        // The misfire instruction runs a round that was missed at once.
        return trigger
            .StartAt(GetFirstFireTime(shard, schedule.Interval, time.GetUtcNow()))
            .WithSimpleSchedule(repetition =>
                repetition
                    .WithInterval(schedule.Interval)
                    .RepeatForever()
                    .WithMisfireInstruction(SimpleTriggerMisfireInstruction.NowWithExistingCount)
            )
            .Build();
    }

    /// <summary>Spreads the shards evenly over the interval, at times that are the same for every leader.</summary>
    private static DateTimeOffset GetFirstFireTime(Shard shard, TimeSpan interval, DateTimeOffset now)
    {
        var offsetTicks = interval.Ticks / shard.Count * shard.Index;
        var ticksSinceLastSlot = (now.UtcTicks - offsetTicks) % interval.Ticks;
        return now.AddTicks(interval.Ticks - ticksSinceLastSlot);
    }
}
