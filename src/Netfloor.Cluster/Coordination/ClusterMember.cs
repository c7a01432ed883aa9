namespace Netfloor.Cluster.Coordination;

/// <summary>A running instance, as it describes itself in the table <c>instance</c>.</summary>
/// <param name="Id">A random id that is new at each start.</param>
/// <param name="Name">The instance's name in its config.</param>
/// <param name="PollerGroups">The poller groups that the instance serves.</param>
/// <param name="SettingDigests">The settings that should be the same on all instances, each as NAME=DIGEST.</param>
internal sealed record ClusterMember(string Id, string Name, string[] PollerGroups, string[] SettingDigests);
