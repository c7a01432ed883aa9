namespace Netfloor.Cluster.Sharing;

/// <summary>Keeps this instance in touch with the database: it sets the clock, and compares itself with the others.</summary>
internal sealed class Roster(DeviceList devices, SharedTables tables, ClusterClock clock, ILogger<Roster> log)
    : Loop(clock)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string _id = Guid.NewGuid().ToString("N");
    private (long Version, Member Self, string[] Groups)? _own;

    public string ClusterId { get; private set; } = tables.Greet(clock);

    public IReadOnlyList<Member> Members { get; private set; } = [];

    /// <summary>Why the database cannot be used, while it cannot.</summary>
    public string? Failure { get; private set; }

    /// <summary>The timestamp of the last such failure.</summary>
    public long? FailedAt { get; private set; }

    public IReadOnlyList<string> Differences { get; private set; } = [];

    /// <summary>The poller groups that have devices and no instance.</summary>
    public IReadOnlyList<string> Unserved { get; private set; } = [];

    protected override TimeSpan Step()
    {
        var (_, self, groups) = (_own = _own?.Version == devices.Version ? _own : Describe()).Value;
        try
        {
            ClusterId = tables.Greet(clock);
            Members = tables.Announce(self);
            tables.EndStuckSessions();
            Tell(null);
        }
        catch (HistoryException failure)
        {
            FailedAt = clock.GetTimestamp();
            Tell(failure.Message);
            return Interval / 4;
        }

        List<string> differences = [.. Members.Select(other => Difference(self, other)).OfType<string>().Distinct()];
        List<string> unserved = [.. groups.Except(Members.SelectMany(member => member.Groups))];
        differences.Except(Differences).ToList().ForEach(news => log.ClusterChanged(LogLevel.Warning, news));
        unserved
            .Except(Unserved)
            .ToList()
            .ForEach(group => log.ClusterChanged(LogLevel.Warning, $"no instance serves the poller group '{group}'"));
        (Differences, Unserved) = (differences, unserved);
        return Interval;
    }

    protected override void Finish() => tables.Leave(_id);

    private static string? Difference(Member self, Member other) =>
        self.Settings.Except(other.Settings).Select(setting => setting.Split('=')[0]).ToList() is [_, ..] keys
            ? $"Instance {other.Name} differs from {self.Name} in {string.Join(", ", keys)}. The judge's config decides the results."
            : null;

    private (long, Member, string[]) Describe()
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
            $"devices={ClusterSettings.Digest(string.Join('\n', listed))}",
            .. settings.Digests.Select(digest => $"{digest.Key}={digest.Value}"),
        ];
        return (
            version,
            new Member(_id, settings.Instance, [.. settings.Groups], digests),
            [.. devices.Devices.Select(device => device.PollerGroup).Distinct()]
        );
    }

    private void Tell(string? failure)
    {
        if (failure is null != Failure is null)
        {
            log.ClusterChanged(
                failure is null ? LogLevel.Information : LogLevel.Error,
                failure is null
                    ? "the database is back"
                    : $"{failure.TrimEnd('.')}. Results are stale, and polls wait in memory"
            );
        }

        Failure = failure;
    }
}
