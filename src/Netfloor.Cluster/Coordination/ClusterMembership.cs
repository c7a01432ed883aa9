namespace Netfloor.Cluster.Coordination;

/// <summary>
/// This instance's regular check-in with the database. Each second it synchronizes the clock, renews the instance's
/// row in the list of members, and compares the instance's config with those of the others.
/// </summary>
/// <remarks>Only this class logs a database outage. The others consult <see cref="DatabaseFailure"/>.</remarks>
internal sealed class ClusterMembership(
    DeviceList devices,
    ClusterTables tables,
    ClusterClock clock,
    ILogger<ClusterMembership> log
) : BlockingLoopService(clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(250);

    private readonly ClusterClock _clock = clock;
    private readonly string _memberId = Guid.NewGuid().ToString("N");
    private OwnDescription? _description;

    public string ClusterId { get; private set; } = tables.SynchronizeClockAndReadClusterId(clock);

    /// <summary>The running instances, including this one.</summary>
    public IReadOnlyList<ClusterMember> Members { get; private set; } = [];

    /// <summary>Why the last check-in failed, or null if it succeeded.</summary>
    public string? DatabaseFailure { get; private set; }

    /// <summary>The monotonic timestamp of the last check-in that failed, or null if none has.</summary>
    public long? LastFailureTimestamp { get; private set; }

    /// <summary>A warning for each instance whose version or config differs from this instance's.</summary>
    public IReadOnlyList<string> ConfigDifferences { get; private set; } = [];

    /// <summary>The poller groups that have devices, but that no running instance serves.</summary>
    public IReadOnlyList<string> UnservedGroups { get; private set; } = [];

    protected override TimeSpan RunIteration()
    {
        if (_description is null || _description.DeviceListVersion != devices.Version)
        {
            _description = DescribeThisInstance();
        }

        try
        {
            ClusterId = tables.SynchronizeClockAndReadClusterId(_clock);
            Members = tables.RenewMembership(_description.Member);
            tables.TerminateStuckSessions();
        }
        catch (HistoryException failure)
        {
            OnCheckInFailed(failure.Message);
            return RetryInterval;
        }

        OnCheckInSucceeded();
        UpdateConfigDifferences(_description.Member);
        UpdateUnservedGroups(_description.GroupsWithDevices);
        return Interval;
    }

    protected override void OnStopped() => tables.RemoveMember(_memberId);

    private static string? DescribeDifference(ClusterMember self, ClusterMember other)
    {
        var differingKeys = self
            .SettingDigests.Except(other.SettingDigests)
            .Select(setting => setting.Split('=')[0])
            .ToList();
        if (differingKeys.Count == 0)
        {
            return null;
        }

        return $"Instance {other.Name} differs from {self.Name} in {string.Join(", ", differingKeys)}. "
            + "The judge's config decides the results.";
    }

    private OwnDescription DescribeThisInstance()
    {
        var version = devices.Version;
        var settings = devices.Config.Cluster!;
        var listedDevices = devices
            .Listed.Select(device =>
                string.Join('\0', [device.Key, device.Name, device.PollerGroup, .. device.Aliases])
            )
            .Order(StringComparer.Ordinal);
        string[] digests =
        [
            $"version={Release.Version}",
            $"devices={ClusterSettings.ComputeDigest(string.Join('\n', listedDevices))}",
            .. settings.ConfigDigests.Select(digest => $"{digest.Key}={digest.Value}"),
        ];
        var member = new ClusterMember(_memberId, settings.Instance, [.. settings.PollerGroups], digests);
        var groupsWithDevices = devices.Devices.Select(device => device.PollerGroup).Distinct().ToList();
        return new OwnDescription(version, member, groupsWithDevices);
    }

    private void OnCheckInFailed(string cause)
    {
        LastFailureTimestamp = _clock.GetTimestamp();
        if (DatabaseFailure is null)
        {
            log.ClusterChanged(LogLevel.Error, $"{cause.TrimEnd('.')}. Results are stale, and polls wait in memory");
        }

        DatabaseFailure = cause;
    }

    private void OnCheckInSucceeded()
    {
        if (DatabaseFailure is not null)
        {
            log.ClusterChanged(LogLevel.Information, "the database is back");
        }

        DatabaseFailure = null;
    }

    private void UpdateConfigDifferences(ClusterMember self)
    {
        var differences = Members.Select(other => DescribeDifference(self, other)).OfType<string>().Distinct().ToList();
        foreach (var newDifference in differences.Except(ConfigDifferences))
        {
            log.ClusterChanged(LogLevel.Warning, newDifference);
        }

        ConfigDifferences = differences;
    }

    private void UpdateUnservedGroups(IReadOnlyList<string> groupsWithDevices)
    {
        var unserved = groupsWithDevices.Except(Members.SelectMany(member => member.PollerGroups)).ToList();
        foreach (var group in unserved.Except(UnservedGroups))
        {
            log.ClusterChanged(LogLevel.Warning, $"no instance serves the poller group '{group}'");
        }

        UnservedGroups = unserved;
    }

    /// <summary>What is derived from one version of the device list, and kept until the list changes.</summary>
    private sealed record OwnDescription(
        long DeviceListVersion,
        ClusterMember Member,
        IReadOnlyList<string> GroupsWithDevices
    );
}
