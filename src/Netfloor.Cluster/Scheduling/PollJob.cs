using System.Text.Json;
using Netfloor.Cluster.Polling;
using Quartz;

namespace Netfloor.Cluster.Scheduling;

/// <summary>What Quartz hands to one instance: a shard, or some devices out of turn. The database holds this type's name.</summary>
/// <remarks>It only starts the polls. A job that waited for a silent device would be in the way when the database or the instance goes.</remarks>
internal sealed class PollJob(ShardPoller poller) : IJob
{
    private const string Work = "work";

    public static TriggerBuilder<IJob> CreateTrigger(Shard shard, bool readsTables, TimeProvider time) =>
        CreateTrigger(shard.Group, readsTables, ["shard", $"{shard.Index}", $"{shard.Count}"], time);

    public static TriggerBuilder<IJob> CreateTrigger(
        string group,
        IEnumerable<string> keys,
        bool readsTables,
        TimeProvider time
    ) => CreateTrigger(group, readsTables, ["devices", .. keys], time);

    public ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken)
    {
        switch (JsonSerializer.Deserialize<string[]>(context.MergedJobDataMap.GetString(Work)!))
        {
            case [var task, var group, "shard", var index, var count]:
                poller.Start(new Shard(group, int.Parse(index), int.Parse(count)), task == JobHealth.Discovery);
                break;
            case [var task, _, "devices", .. var keys]:
                poller.Start(keys, task == JobHealth.Discovery);
                break;
        }

        return ValueTask.CompletedTask;
    }

    /// <summary>Quartz keeps some names for itself, and reads an empty list of groups as all of them.</summary>
    public static string GetExecutionGroup(string pollerGroup) => $"poller-{pollerGroup}";

    private static TriggerBuilder<IJob> CreateTrigger(
        string group,
        bool readsTables,
        string[] what,
        TimeProvider time
    ) =>
        TriggerBuilder
            .Create(time)
            .WithExecutionGroup(GetExecutionGroup(group))
            .UsingJobData(
                Work,
                JsonSerializer.Serialize<string[]>([readsTables ? JobHealth.Discovery : JobHealth.Poll, group, .. what])
            );
}
