namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Works out which broken connections the SNMP agents show, so that netfloor must record them.</summary>
internal sealed class FaultVisibility(PhysicalNetwork network, Watcher watcher)
{
    private readonly Dictionary<PortConnection, DateTimeOffset> _lastVisiblyWorkingAt = [];

    // An unreachable device stays in here, since it cannot say that its LLDP is back on.
    private readonly HashSet<PhysicalDevice> _devicesLastSeenWithoutLldp = [];

    // These were moved while they were not visibly working, so netfloor need not know that they are gone.
    private readonly HashSet<PortConnection> _removedUnseen = [];
    private List<PortConnection> _visiblyWorking = [];
    private HashSet<PortConnection> _visiblyBroken = [];

    /// <summary>Gives the connections that netfloor has no evidence against.</summary>
    public List<PortConnection> GetNotVisiblyBroken(IEnumerable<PortConnection> installed) =>
        [.. installed.Except(_visiblyBroken), .. _removedUnseen];

    /// <summary>Takes note of a change to the network.</summary>
    /// <param name="installed">All connections that exist after the change.</param>
    /// <param name="removed">The connections that the change has removed.</param>
    public void Update(IReadOnlySet<PortConnection> installed, IEnumerable<PortConnection> removed)
    {
        _removedUnseen.UnionWith(removed.Except(_visiblyWorking));
        _devicesLastSeenWithoutLldp.RemoveWhere(watcher.Agents.IsReachable);
        _devicesLastSeenWithoutLldp.UnionWith(network.Devices.Where(device => device.LldpFaults > 0));
        foreach (var connection in _visiblyWorking)
        {
            _lastVisiblyWorkingAt[connection] = watcher.Now;
        }

        _visiblyWorking = [.. installed.Where(IsVisiblyWorking)];
        _visiblyBroken = [.. installed.Where(IsStillPolled).Where(IsVisiblyBroken)];
    }

    private bool IsVisiblyWorking(PortConnection connection) =>
        connection.IsWorking && ServesAllTables(connection.One.Device) && ServesAllTables(connection.Other.Device);

    private bool ServesAllTables(PhysicalDevice device) =>
        watcher.Agents.IsReachable(device) && device.LldpFaults == 0 && device.OspfAgentFaults == 0;

    // A link that has been out of sight for retire_after is no longer polled, so a new fault on it goes unseen.
    private bool IsStillPolled(PortConnection connection) =>
        _visiblyBroken.Contains(connection)
        || watcher.Now - _lastVisiblyWorkingAt.GetValueOrDefault(connection, watcher.Now) < Watcher.RetireAfter;

    private bool IsVisiblyBroken(PortConnection connection) =>
        ShowsFault(connection, connection.One, connection.Other)
        || ShowsFault(connection, connection.Other, connection.One);

    /// <summary>Whether the agent at the near end shows a fault, by the port's status or by any protocol.</summary>
    private bool ShowsFault(PortConnection connection, PhysicalPort near, PhysicalPort far)
    {
        if (!watcher.Agents.IsReachable(near.Device) || near.Device.SnmpLossFaults > 0)
        {
            return false;
        }

        var medium = connection.Medium;
        var lagShowsFault = medium.Lag is { } lag && (lag.Faults > 0 || (lag.ServesLacp && !connection.IsWorking));
        var ospfShowsFault =
            medium.Lag is null && connection.IsRouted && near.Device.OspfAgentFaults == 0 && !connection.IsWorking;
        var isLldpExpected = !medium.BlocksLldp && !_devicesLastSeenWithoutLldp.Overlaps([near.Device, far.Device]);
        var lldpShowsFault = isLldpExpected && !medium.PassesFrames(far, near);
        return !near.IsUp || lagShowsFault || ospfShowsFault || lldpShowsFault;
    }
}
