using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>One port at one poll.</summary>
/// <param name="Status">Unknown also where the ifIndex now belongs to another port.</param>
/// <param name="ChangedAt">When it last changed, if the agent dates that after the previous poll.</param>
public readonly record struct PortState(PortStatus Status, DateTimeOffset? ChangedAt = null);

/// <param name="At">When the answers came.</param>
/// <param name="Ports">By name.</param>
/// <param name="MustReadAgain">The agent has restarted or renumbered its ports, so its tables are out of date.</param>
public sealed record PortPoll(DateTimeOffset At, IReadOnlyDictionary<string, PortState> Ports, bool MustReadAgain)
{
    /// <summary>The same states at another time, without the times of their changes, for when the clock has been set.</summary>
    public PortPoll DatedAt(DateTimeOffset at) =>
        this with
        {
            At = at,
            Ports = Ports.ToDictionary(port => port.Key, port => new PortState(port.Value.Status)),
        };
}

internal sealed record PortFetchResult(PortPoll Poll, SnmpValue[] ExtraValues, AgentTimestamps Timestamps);

/// <summary>Fetches the state of some ports of one device, poll after poll. Serves one poll at a time.</summary>
public sealed class PortPoller(ISnmpClient client, TimeProvider time)
{
    private const int ValuesPerPort = 4;

    private AgentTimestamps? _previous;

    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<PortPoll> PollAsync(IReadOnlyList<Port> ports, CancellationToken cancel)
    {
        var answers = await FetchAsync(ports, [], cancel);
        var poll = answers.Timestamps.AddChangeTimes(answers.Poll, _previous);
        _previous = answers.Timestamps;
        return poll;
    }

    /// <summary>The states alone, not held against any earlier poll, with other values fetched in the same requests.</summary>
    internal async Task<PortFetchResult> FetchAsync(
        IReadOnlyList<Port> ports,
        IReadOnlyList<Oid> others,
        CancellationToken cancel
    )
    {
        // The uptime comes last, so that no change can be later than it.
        var asked = time.GetUtcNow();
        var values = await client.GetAsync([.. ports.SelectMany(OidsOf), .. others, IfMib.SysUpTime], cancel);
        var (now, isRenumbered) = (time.GetUtcNow(), false);
        var (states, changes) = (new Dictionary<string, PortState>(), new Dictionary<string, long>());
        foreach (var (port, cells) in ports.Zip(values.Chunk(ValuesPerPort)))
        {
            // The name is checked at every poll, since an ifIndex can pass to another port without a restart.
            if (DeviceText.DecodeText(cells[0]) != (port.IfName ?? port.Description))
            {
                isRenumbered = true;
                continue;
            }

            if (cells[3].Number is { } change)
            {
                changes[port.Name] = change;
            }

            states[port.Name] = new PortState(IfMib.ToPortStatus(cells[1].Number, cells[2].Number));
        }

        return new PortFetchResult(
            new PortPoll(now, states, isRenumbered),
            [.. values.Skip(ValuesPerPort * ports.Count).Take(others.Count)],
            new AgentTimestamps(asked, now, values[^1].Number, changes)
        );
    }

    private static Oid[] OidsOf(Port port)
    {
        var index = (uint)(
            port.IfIndex ?? throw new ArgumentException($"Port {port.Name} has no ifIndex.", nameof(port))
        );
        return
        [
            port.IfName is null
                ? IfMib.IfEntry.Append(IfMib.IfDescr, index)
                : IfMib.IfXEntry.Append(IfMib.IfName, index),
            IfMib.IfEntry.Append(IfMib.IfAdminStatus, index),
            IfMib.IfEntry.Append(IfMib.IfOperStatus, index),
            IfMib.IfEntry.Append(IfMib.IfLastChange, index),
        ];
    }
}
