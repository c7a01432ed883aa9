namespace Netfloor.Cluster.Coordination;

/// <summary>Keeps this instance in touch with the database: it sets the clock, and compares itself with the others.</summary>
internal sealed class ClusterMembership(
    DeviceList devices,
    ClusterTables tables,
    ClusterClock clock,
    ILogger<ClusterMembership> log
) : BlockingLoopService(clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string _id = Guid.NewGuid().ToString("N");
    private (long Version, ClusterMember Self, string[] Groups)? _own;

    public string ClusterId { get; private set; } = tables.SynchronizeClockAndReadClusterId(clock);

    public IReadOnlyList<ClusterMember> Members { get; private set; } = [];

    /// <summary>Why the database cannot be used, while it cannot.</summary>
    public string? DatabaseFailure { get; private set; }

    /// <summary>The timestamp of the last such failure.</summary>
    public long? LastFailureTimestamp { get; private set; }

    public IReadOnlyList<string> ConfigDifferences { get; private set; } = [];

    /// <summary>The poller groups that have devices and no instance.</summary>
    public IReadOnlyList<string> UnservedGroups { get; private set; } = [];

    protected override TimeSpan RunIteration()
    {
        var (_, self, groups) = (_own = _own?.Version == devices.Version ? _own : Describe()).Value;
        try
        {
            ClusterId = tables.SynchronizeClockAndReadClusterId(clock);
            Members = tables.RenewMembership(self);
            tables.TerminateStuckSessions();
            Tell(null);
        }
        catch (HistoryException failure)
        {
            LastFailureTimestamp = clock.GetTimestamp();
            Tell(failure.Message);
            return Interval / 4;
        }

        List<string> differences = [.. Members.Select(other => Difference(self, other)).OfType<string>().Distinct()];
        List<string> unserved = [.. groups.Except(Members.SelectMany(member => member.PollerGroups))];
        differences.Except(ConfigDifferences).ToList().ForEach(news => log.ClusterChanged(LogLevel.Warning, news));
        unserved
            .Except(UnservedGroups)
            .ToList()
            .ForEach(group => log.ClusterChanged(LogLevel.Warning, $"no instance serves the poller group '{group}'"));
        (ConfigDifferences, UnservedGroups) = (differences, unserved);
        return Interval;
    }

    protected override void OnStopped() => tables.RemoveMember(_id);

    private static string? Difference(ClusterMember self, ClusterMember other) =>
        self.SettingDigests.Except(other.SettingDigests).Select(setting => setting.Split('=')[0]).ToList()
            is [_, ..] keys
            ? $"Instance {other.Name} differs from {self.Name} in {string.Join(", ", keys)}. The judge's config decides the results."
            : null;

    private (long, ClusterMember, string[]) Describe()
    {
        var (version, settings) = (devices.Version, devices.Config.Cluster!);
        var listed = devices
            .Listed.Select(device =>
                string.Join('\0', [device.Key, device.Name, device.PollerGroup, .. device.Aliases])
            )
            .Order(StringComparer.Ordinal);
        string[] digests =
        [
            $"version={Release.Version}",
            $"devices={ClusterSettings.ComputeDigest(string.Join('\n', listed))}",
            .. settings.ConfigDigests.Select(digest => $"{digest.Key}={digest.Value}"),
        ];
        return (
            version,
            new ClusterMember(_id, settings.Instance, [.. settings.PollerGroups], digests),
            [.. devices.Devices.Select(device => device.PollerGroup).Distinct()]
        );
    }

    private void Tell(string? failure)
    {
        if (failure is null != DatabaseFailure is null)
        {
            log.ClusterChanged(
                failure is null ? LogLevel.Information : LogLevel.Error,
                failure is null
                    ? "the database is back"
                    : $"{failure.TrimEnd('.')}. Results are stale, and polls wait in memory"
            );
        }

        DatabaseFailure = failure;
    }
}
