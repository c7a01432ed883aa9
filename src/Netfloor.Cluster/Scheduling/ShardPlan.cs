using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>The rounds that Quartz is to hand out.</summary>
internal sealed record ShardPlan(IReadOnlyList<Shard> Shards, Schedule Poll, Schedule Discovery)
{
    // Enough to share evenly, and few enough that handing them out is little work.
    private const int Fewest = 13;
    private const int Most = 128;
    private const int DevicesEach = 100;
    private const double MostPerSecond = 12;

    public static ShardPlan Create(IEnumerable<DeviceConfig> devices, Schedules schedules)
    {
        var limit = (int)Math.Clamp(MostPerSecond * schedules.Poll.Interval.TotalSeconds, 1, Most);
        var shards =
            from size in devices.CountBy(device => device.PollerGroup)
            orderby size.Key
            let count = PrimeUpTo(Math.Min(limit, Math.Min(2 * size.Value, Math.Max(Fewest, size.Value / DevicesEach))))
            from index in Enumerable.Range(0, count)
            select new Shard(size.Key, index, count);
        return new([.. shards], schedules.Poll, schedules.Discovery);
    }

    public bool IsSameAs(ShardPlan? other) =>
        other is not null
        && Shards.SequenceEqual(other.Shards)
        && $"{Poll} {Discovery}" == $"{other.Poll} {other.Discovery}";

    public List<ITrigger> CreateTriggers(TimeProvider time) =>
        [
            .. Shards.SelectMany(shard =>
                new[]
                {
                    Trigger(shard, Poll, readsTables: false, time),
                    Trigger(shard, Discovery, readsTables: true, time),
                }
            ),
        ];

    // Instances take the shards in turn. If their number divided that of the shards, each would always get the same ones, which differ in size.
    private static int PrimeUpTo(int most) =>
        Enumerable.Range(1, most).Last(n => Enumerable.Range(2, Math.Max(0, n - 2)).All(divisor => n % divisor > 0));

    // Shards are spread over the interval, at moments that do not depend on when the plan was made. One that was missed runs at once.
    private static ITrigger Trigger(Shard shard, Schedule schedule, bool readsTables, TimeProvider time)
    {
        var trigger = PollJob
            .CreateTrigger(shard, readsTables, time)
            .WithIdentity($"{(readsTables ? JobHealth.Discovery : JobHealth.Poll)} {shard.Index}", shard.Group);
        if (schedule.Cron is { } cron)
        {
            return trigger.WithCronSchedule(cron).Build();
        }

        var (now, interval) = (time.GetUtcNow(), schedule.Interval.Ticks);
        return trigger
            .StartAt(now.AddTicks(interval - ((now.UtcTicks - (interval / shard.Count * shard.Index)) % interval)))
            .WithSimpleSchedule(every =>
                every
                    .WithInterval(schedule.Interval)
                    .RepeatForever()
                    .WithMisfireInstruction(SimpleTriggerMisfireInstruction.NowWithExistingCount)
            )
            .Build();
    }
}
