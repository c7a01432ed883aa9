using System.Text.Json;
using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>The Quartz job that makes one instance poll or read a shard, or a list of devices.</summary>
/// <remarks>
/// <para>
/// The job only starts the work. A job that waited for a silent device would be in the way when the database fails or
/// the instance stops.
/// </para>
/// <para>
/// Quartz stores this type's full name and the trigger's data in the database, so neither may change. The data is a
/// JSON array of strings: <c>[job, group, "shard", index, count]</c> or <c>[job, group, "devices", key, ...]</c>.
/// </para>
/// </remarks>
internal sealed class PollJob(ShardPoller poller, JobHealth health) : IJob
{
    private const string DataKey = "work";
    private const string ShardTag = "shard";
    private const string DevicesTag = "devices";

    /// <summary>Begins a trigger for a shard. The caller adds the schedule.</summary>
    public static TriggerBuilder<IJob> CreateTrigger(Shard shard, bool readsTables, TimeProvider time) =>
        CreateTrigger(shard.Group, readsTables, [ShardTag, $"{shard.Index}", $"{shard.Count}"], time);

    /// <summary>Begins a trigger for some devices of one poller group. The caller adds the schedule.</summary>
    public static TriggerBuilder<IJob> CreateTrigger(
        string pollerGroup,
        IEnumerable<string> deviceKeys,
        bool readsTables,
        TimeProvider time
    ) => CreateTrigger(pollerGroup, readsTables, [DevicesTag, .. deviceKeys], time);

    /// <summary>Gets the Quartz execution group that stands for a poller group.</summary>
    /// <remarks>The prefix avoids the names that Quartz reserves.</remarks>
    public static string GetExecutionGroup(string pollerGroup) => $"poller-{pollerGroup}";

    public static string GetJobName(bool readsTables) => readsTables ? JobHealth.Discovery : JobHealth.Poll;

    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        try
        {
            StartWork(context.MergedJobDataMap.GetString(DataKey)!);
        }
        catch (Exception exception)
        {
            // Quartz would log it, but its log is shown only at the debug level.
            health.ReportUnexpectedError(JobHealth.Poll, "starting a scheduled poll", exception);
        }

        return ValueTask.CompletedTask;
    }

    private static TriggerBuilder<IJob> CreateTrigger(
        string pollerGroup,
        bool readsTables,
        string[] target,
        TimeProvider time
    )
    {
        string[] data = [GetJobName(readsTables), pollerGroup, .. target];
        return TriggerBuilder
            .Create(time)
            .WithExecutionGroup(GetExecutionGroup(pollerGroup))
            .UsingJobData(DataKey, JsonSerializer.Serialize(data));
    }

    private void StartWork(string data)
    {
        switch (JsonSerializer.Deserialize<string[]>(data))
        {
            case [var job, var pollerGroup, ShardTag, var index, var count]:
                var shard = new Shard(pollerGroup, int.Parse(index), int.Parse(count));
                poller.Start(shard, readsTables: job == JobHealth.Discovery);
                break;
            case [var job, _, DevicesTag, .. var deviceKeys]:
                poller.Start(deviceKeys, readsTables: job == JobHealth.Discovery);
                break;
        }
    }
}
