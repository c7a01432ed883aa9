using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery;

/// <summary>The answers to one poll, before they are compared with any earlier poll.</summary>
/// <param name="Poll">The states of the ports, without times of change.</param>
/// <param name="ExtraValues">The values of the extra OIDs, in the order in which they were requested.</param>
/// <param name="Timestamps">The agent's uptime and the ports' times of last change.</param>
internal sealed record PortFetchResult(PortPoll Poll, SnmpValue[] ExtraValues, AgentTimestamps Timestamps);

/// <summary>Polls the state of some ports of one device with SNMP GETs. Polls must not overlap.</summary>
public sealed class PortPoller(ISnmpClient client, TimeProvider time)
{
    // These are the positions of one port's values, in the order of GetPortOids.
    private const int NameOffset = 0;
    private const int AdminStatusOffset = 1;
    private const int OperStatusOffset = 2;
    private const int LastChangeOffset = 3;
    private const int ValuesPerPort = 4;

    private AgentTimestamps? _previousTimestamps;

    /// <summary>Fetches the ports' states, with the time of each change since the previous call.</summary>
    /// <exception cref="SnmpException">The device did not answer.</exception>
    public async Task<PortPoll> PollAsync(IReadOnlyList<Port> ports, CancellationToken cancel)
    {
        var fetched = await FetchAsync(ports, extraOids: [], cancel);
        var poll = fetched.Timestamps.AddChangeTimes(fetched.Poll, _previousTimestamps);
        _previousTimestamps = fetched.Timestamps;
        return poll;
    }

    /// <summary>Fetches the ports' states and some extra values together, without regard to earlier polls.</summary>
    internal async Task<PortFetchResult> FetchAsync(
        IReadOnlyList<Port> ports,
        IReadOnlyList<Oid> extraOids,
        CancellationToken cancel
    )
    {
        // The uptime is requested last, so that no ifLastChange can be later than it.
        var requestedAt = time.GetUtcNow();
        var values = await client.GetAsync([.. ports.SelectMany(GetPortOids), .. extraOids, IfMib.SysUpTime], cancel);
        var answeredAt = time.GetUtcNow();

        var isRenumbered = false;
        var states = new Dictionary<string, PortState>();
        var lastChangeTicks = new Dictionary<string, long>();
        foreach (var (port, portValues) in ports.Zip(values.Chunk(ValuesPerPort)))
        {
            // The name is checked at every poll, since an ifIndex can pass to another port without a restart.
            if (DeviceText.DecodeText(portValues[NameOffset]) != (port.IfName ?? port.Description))
            {
                isRenumbered = true;
                continue;
            }

            if (portValues[LastChangeOffset].Number is { } ticks)
            {
                lastChangeTicks[port.Name] = ticks;
            }

            var status = IfMib.ToPortStatus(
                port,
                portValues[AdminStatusOffset].Number,
                portValues[OperStatusOffset].Number
            );
            states[port.Name] = new PortState(status);
        }

        return new PortFetchResult(
            new PortPoll(answeredAt, states, MustReadAgain: isRenumbered),
            ExtraValues: [.. values.Skip(ValuesPerPort * ports.Count).Take(extraOids.Count)],
            new AgentTimestamps(requestedAt, answeredAt, UptimeTicks: values[^1].Number, lastChangeTicks)
        );
    }

    private static Oid[] GetPortOids(Port port)
    {
        if (port.IfIndex is null)
        {
            throw new ArgumentException($"Port {port.Name} has no ifIndex.", nameof(port));
        }

        var ifIndex = (uint)port.IfIndex.Value;
        var nameOid = port.IfName is null
            ? IfMib.IfEntry.Append(IfMib.IfDescr, ifIndex)
            : IfMib.IfXEntry.Append(IfMib.IfName, ifIndex);
        return
        [
            nameOid,
            IfMib.IfEntry.Append(IfMib.IfAdminStatus, ifIndex),
            IfMib.IfEntry.Append(IfMib.IfOperStatus, ifIndex),
            IfMib.IfEntry.Append(IfMib.IfLastChange, ifIndex),
        ];
    }
}
