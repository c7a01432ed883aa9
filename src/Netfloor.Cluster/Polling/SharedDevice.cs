using Netfloor.Cluster.Messages;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Polling;

/// <summary>A device that this instance may be asked to poll, though another may have made the last poll.</summary>
internal sealed class SharedDevice
{
    private readonly Lock _gate = new();
    private readonly Action<Sighting> _tell;
    private readonly TimeProvider _time;
    private long _judgeHas;

    public SharedDevice(
        DeviceConfig config,
        Action<Sighting> tell,
        ReadPacer pacer,
        TimeProvider time,
        CancellationToken stop
    )
    {
        (_tell, _time, Key, Hash) = (tell, time, config.Key, Shard.HashOf(config.Key));
        KnownSince = time.GetTimestamp();
        var probe = new DeviceProbe(config, new SnmpClient(config.Target, time), time)
        {
            Name = config.Name ?? config.Key,
        };
        var listener = new SessionListener(
            Read,
            cause => tell(new Sighting(Key, time.GetUtcNow()) { ReadFailure = cause }),
            Polled
        );
        Session = new DeviceSession(probe, listener, pacer, time, stop);
    }

    public string Key { get; }

    public uint Hash { get; }

    /// <summary>A timestamp.</summary>
    public long KnownSince { get; }

    public DeviceSession Session { get; }

    public SharedReading? Reading { get; private set; }

    /// <summary>Takes the judge's reading if it is the later one.</summary>
    /// <param name="packed">Null if the judge has none.</param>
    public void Adopt(byte[]? packed)
    {
        lock (_gate)
        {
            _judgeHas = packed is null ? 0 : SharedReading.StampOf(packed);
            if (_judgeHas > (Reading?.Stamp ?? 0))
            {
                Reading = SharedReading.Unpack(packed!);
                Session.Probe.Reading = Reading.Value;
            }
        }
    }

    private void Read(DeviceReading reading)
    {
        lock (_gate)
        {
            Reading = SharedReading.After(Reading, reading, _time.GetUtcNow());
            Tell(new Sighting(Key, _time.GetUtcNow()));
        }
    }

    private void Polled(PollOutcome outcome)
    {
        var now = _time.GetUtcNow();
        if (outcome.Poll is not { Reading: var reading } poll)
        {
            _tell(new Sighting(Key, now) { Outcome = outcome with { FailedAt = now } });
            return;
        }

        lock (_gate)
        {
            var shared = ReferenceEquals(reading, Reading?.Value)
                ? Reading
                : SharedReading.After(Reading, reading, now);
            if (ReferenceEquals(reading, Session.Probe.Reading))
            {
                Reading = shared;
            }
            else if (shared.Stamp != Reading?.Stamp)
            {
                // Its tables were replaced while it ran.
                Session.PollSoon();
                return;
            }

            Tell(new Sighting(Key, poll.Ports.At) { Outcome = outcome });
        }
    }

    private void Tell(Sighting sighting) =>
        _tell(sighting with { Stamp = Reading!.Stamp, Reading = Reading.Stamp == _judgeHas ? null : Reading.Packed });
}
