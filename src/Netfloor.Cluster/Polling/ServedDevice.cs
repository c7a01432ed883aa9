using Netfloor.Cluster.Messages;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Polling;

/// <summary>A device that this instance may be asked to poll, though another may have made the last poll.</summary>
internal sealed class ServedDevice
{
    private readonly Lock _gate = new();
    private readonly Action<PollResultMessage> _tell;
    private readonly TimeProvider _time;
    private long _judgeHas;

    public ServedDevice(
        DeviceConfig config,
        Action<PollResultMessage> tell,
        ReadRateLimiter pacer,
        TimeProvider time,
        CancellationToken stop
    )
    {
        (_tell, _time, Key, ShardHash) = (tell, time, config.Key, Shard.ComputeStableHash(config.Key));
        CreatedTimestamp = time.GetTimestamp();
        var probe = new DeviceProbe(config, new SnmpClient(config.Target, time), time)
        {
            Name = config.Name ?? config.Key,
        };
        var listener = new SessionListener(
            Read,
            cause => tell(new PollResultMessage(Key, time.GetUtcNow()) { ReadFailure = cause }),
            Polled
        );
        Session = new DeviceSession(probe, listener, pacer, time, stop);
    }

    public string Key { get; }

    public uint ShardHash { get; }

    /// <summary>A timestamp.</summary>
    public long CreatedTimestamp { get; }

    public DeviceSession Session { get; }

    public VersionedReading? Reading { get; private set; }

    /// <summary>Takes the judge's reading if it is the later one.</summary>
    /// <param name="packed">Null if the judge has none.</param>
    public void ApplyLeaderReading(byte[]? packed)
    {
        lock (_gate)
        {
            _judgeHas = packed is null ? 0 : VersionedReading.ReadVersion(packed);
            if (_judgeHas > (Reading?.Version ?? 0))
            {
                Reading = VersionedReading.Deserialize(packed!);
                Session.Probe.Reading = Reading.Value;
            }
        }
    }

    private void Read(DeviceReading reading)
    {
        lock (_gate)
        {
            Reading = VersionedReading.CreateNext(Reading, reading, _time.GetUtcNow());
            Tell(new PollResultMessage(Key, _time.GetUtcNow()));
        }
    }

    private void Polled(PollOutcome outcome)
    {
        var now = _time.GetUtcNow();
        if (outcome.Poll is not { Reading: var reading } poll)
        {
            _tell(new PollResultMessage(Key, now) { Outcome = outcome with { FailedAt = now } });
            return;
        }

        lock (_gate)
        {
            var shared = ReferenceEquals(reading, Reading?.Value)
                ? Reading
                : VersionedReading.CreateNext(Reading, reading, now);
            if (ReferenceEquals(reading, Session.Probe.Reading))
            {
                Reading = shared;
            }
            else if (shared.Version != Reading?.Version)
            {
                // Its tables were replaced while it ran.
                Session.PollSoon();
                return;
            }

            Tell(new PollResultMessage(Key, poll.Ports.At) { Outcome = outcome });
        }
    }

    private void Tell(PollResultMessage sighting) =>
        _tell(
            sighting with
            {
                ReadingVersion = Reading!.Version,
                SerializedReading = Reading.Version == _judgeHas ? null : Reading.Serialized,
            }
        );
}
