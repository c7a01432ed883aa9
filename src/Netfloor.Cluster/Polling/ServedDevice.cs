using Netfloor.Cluster.Messages;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Polling;

/// <summary>
/// A device that this instance may be asked to poll. It turns what the SNMP session finds into messages for the leader.
/// </summary>
/// <remarks>
/// Another instance may have made the device's last poll or reading. A poll's result therefore names the version of
/// the reading that it is based on, and carries that reading unless the leader is known to have it.
/// </remarks>
internal sealed class ServedDevice : IDeviceSessionListener
{
    private const long NoVersion = 0;

    private readonly Lock _gate = new();
    private readonly Action<PollResultMessage> _send;
    private readonly TimeProvider _time;
    private long _leaderReadingVersion = NoVersion;

    public ServedDevice(
        DeviceConfig config,
        Action<PollResultMessage> send,
        ReadRateLimiter readLimiter,
        JobHealth health,
        TimeProvider time,
        CancellationToken stop
    )
    {
        _send = send;
        _time = time;
        Key = config.Key;
        ShardHash = Shard.ComputeStableHash(config.Key);
        CreatedTimestamp = time.GetTimestamp();

        var client = new SnmpClient(config.Target, time);
        var probe = new DeviceProbe(config, client, time) { Name = config.Name ?? config.Key };
        Session = new DeviceSession(probe, this, readLimiter, health, time, stop);
    }

    public string Key { get; }

    /// <summary>The hash that decides which <see cref="Shard"/> the device belongs to.</summary>
    public uint ShardHash { get; }

    /// <summary>The monotonic timestamp at which this instance began to serve the device.</summary>
    public long CreatedTimestamp { get; }

    public DeviceSession Session { get; }

    /// <summary>The latest reading of the device's tables, whether this instance or another made it.</summary>
    public VersionedReading? Reading { get; private set; }

    /// <summary>Notes which reading the leader has, and adopts that reading if it is newer than this one.</summary>
    /// <param name="serializedReading">The leader's reading, or null if the leader has none.</param>
    /// <exception cref="InvalidDataException">The reading cannot be read. It then counts as missing.</exception>
    public void ApplyLeaderReading(byte[]? serializedReading)
    {
        lock (_gate)
        {
            _leaderReadingVersion = NoVersion;
            if (serializedReading is null)
            {
                return;
            }

            var version = VersionedReading.ReadVersion(serializedReading);
            if (version > (Reading?.Version ?? NoVersion))
            {
                Reading = VersionedReading.Deserialize(serializedReading);
                Session.Probe.Reading = Reading.Value;
            }

            _leaderReadingVersion = version;
        }
    }

    void IDeviceSessionListener.OnTablesRead(DeviceReading reading)
    {
        lock (_gate)
        {
            Reading = VersionedReading.CreateNext(Reading, reading, _time.GetUtcNow());
            SendWithReading(new PollResultMessage(Key, _time.GetUtcNow()));
        }
    }

    void IDeviceSessionListener.OnTableReadFailed(string cause) =>
        _send(new PollResultMessage(Key, _time.GetUtcNow()) { ReadFailure = cause });

    void IDeviceSessionListener.OnAborted() =>
        _send(new PollResultMessage(Key, _time.GetUtcNow()) { IsAborted = true });

    void IDeviceSessionListener.OnPollCompleted(PollOutcome outcome)
    {
        var now = _time.GetUtcNow();
        if (outcome.Poll is not { } poll)
        {
            _send(new PollResultMessage(Key, now) { Outcome = outcome with { FailedAt = now } });
            return;
        }

        lock (_gate)
        {
            // A poll that had to walk the neighbour or routing tables ends with a newer reading than it began with.
            var pollReading = ReferenceEquals(poll.Reading, Reading?.Value)
                ? Reading
                : VersionedReading.CreateNext(Reading, poll.Reading, now);
            if (ReferenceEquals(poll.Reading, Session.Probe.Reading))
            {
                Reading = pollReading;
            }
            else if (pollReading.Version != Reading?.Version)
            {
                // Different tables were adopted while the poll ran, so its result is discarded.
                Session.PollSoon();
                return;
            }

            SendWithReading(new PollResultMessage(Key, poll.Ports.At) { Outcome = outcome });
        }
    }

    private void SendWithReading(PollResultMessage result)
    {
        var reading = Reading!;
        var serializedReading = reading.Version == _leaderReadingVersion ? null : reading.Serialized;
        _send(result with { ReadingVersion = reading.Version, SerializedReading = serializedReading });
    }
}
