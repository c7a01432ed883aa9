using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The LLDP neighbour tables of all devices of a <see cref="PhysicalNetwork"/>.</summary>
/// <remarks>A neighbour appears with its next frame, and stays listed for the hold time after its last one.</remarks>
internal sealed class SimulatedLldp(PhysicalNetwork network, Random random)
{
    private const int TransmitSeconds = 30;
    private const int HoldMultiplier = 3;
    private const int TimeMarkLimit = 1 << 20;

    private static readonly Oid MessageTxInterval = Oid.Parse("1.0.8802.1.1.2.1.1.1.0");
    private static readonly Oid MessageTxHoldMultiplier = Oid.Parse("1.0.8802.1.1.2.1.1.2.0");
    private static readonly Oid LocalChassisId = Oid.Parse("1.0.8802.1.1.2.1.3.2.0");
    private static readonly Oid LocalPortId = Oid.Parse("1.0.8802.1.1.2.1.3.7.1.3");
    private static readonly Oid RemoteChassisId = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.5");
    private static readonly Oid RemotePortId = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.7");
    private static readonly Oid RemoteSysName = Oid.Parse("1.0.8802.1.1.2.1.4.1.1.9");

    // Each row is in the table of the device that receives the frames.
    private readonly Dictionary<PortDirection, NeighborRow> _rows = [];
    private uint _lastRowIndex;

    public static TimeSpan HoldTime => TimeSpan.FromSeconds(TransmitSeconds * HoldMultiplier);

    /// <summary>Schedules rows to expire where frames have stopped, and to appear where they have started.</summary>
    public void Update(DateTimeOffset now)
    {
        var flowing = network.Connections.SelectMany(connection => connection.Directions).Where(PassesLldp).ToHashSet();
        foreach (var (direction, row) in _rows.Where(entry => !flowing.Contains(entry.Key)))
        {
            if (IsFlushedAtOnce(direction.To) || row.Lifetime.AppearsAt > now)
            {
                row.Lifetime.ExpiresAt = now;
            }
            else
            {
                row.Lifetime.ExpiresAt ??= now + HoldTime - DrawTimeBetweenFrames();
            }
        }

        foreach (var direction in flowing)
        {
            if (_rows.TryGetValue(direction, out var row) && !row.Lifetime.HasExpired(now))
            {
                row.Lifetime.ExpiresAt = null;
            }
            else
            {
                _lastRowIndex++;
                _rows[direction] = new NeighborRow(_lastRowIndex, new RowLifetime(now + DrawTimeBetweenFrames()));
            }
        }
    }

    /// <summary>Lists every pending neighbour without the wait for its first frame.</summary>
    public void ListAllNeighborsFrom(DateTimeOffset now)
    {
        foreach (var row in _rows.Values)
        {
            row.Lifetime.AppearsAt = now;
        }
    }

    public void ForgetNeighborsOf(PhysicalDevice device)
    {
        foreach (var (direction, _) in GetRows(device))
        {
            _rows.Remove(direction);
        }
    }

    public IEnumerable<RowLifetime> GetNeighborLifetimes(PhysicalDevice device) =>
        GetRows(device).Select(entry => entry.Value.Lifetime);

    /// <summary>Gives the LLDP MIB as a device's agent serves it at this time.</summary>
    public IEnumerable<VarBind> GetVariables(PhysicalDevice device, DateTimeOffset now)
    {
        if (device.LldpFaults > 0 && !device.HidesThatLldpIsOff)
        {
            yield break;
        }

        yield return new(MessageTxInterval, SnmpValue.Of(TransmitSeconds));
        yield return new(MessageTxHoldMultiplier, SnmpValue.Of(HoldMultiplier));
        yield return new(LocalChassisId, GetChassisId(device));
        foreach (var port in device.Ports)
        {
            yield return new(LocalPortId.Append(GetPortNumber(port)), SnmpValue.Of(port.Name));
        }

        var timeMark = device.ChangesTimeMarks ? (uint)random.Next(TimeMarkLimit) : 0;
        foreach (
            var ((remotePort, localPort), row) in GetRows(device).Where(entry => entry.Value.Lifetime.IsListed(now))
        )
        {
            uint[] index = [timeMark, GetPortNumber(localPort), row.Index];
            yield return new(RemoteChassisId.Append(index), GetChassisId(remotePort.Device));
            yield return new(RemotePortId.Append(index), SnmpValue.Of(remotePort.Name));
            yield return new(RemoteSysName.Append(index), SnmpValue.Of(remotePort.Device.Name));
        }
    }

    private static bool PassesLldp(PortDirection direction)
    {
        var (from, to) = direction;
        return from.Device.RunsLldp
            && to.Device.RunsLldp
            && !from.Medium.BlocksLldp
            && from.Medium.PassesFrames(from, to);
    }

    private static bool IsFlushedAtOnce(PhysicalPort localPort) =>
        !localPort.Device.RunsLldp || (!localPort.IsUp && !localPort.Device.KeepsNeighborsOfDownPorts);

    private static SnmpValue GetChassisId(PhysicalDevice device) => SnmpValue.Of($"chassis of {device.OriginalName}");

    private static uint GetPortNumber(PhysicalPort port) => (uint)port.Device.Ports.IndexOf(port) + 1;

    private List<KeyValuePair<PortDirection, NeighborRow>> GetRows(PhysicalDevice device) =>
        [.. _rows.Where(entry => entry.Key.To.Device == device)];

    // A change falls at a random point of the transmit interval.
    private TimeSpan DrawTimeBetweenFrames() => TimeSpan.FromSeconds(random.Next(TransmitSeconds));

    private sealed record NeighborRow(uint Index, RowLifetime Lifetime);
}
