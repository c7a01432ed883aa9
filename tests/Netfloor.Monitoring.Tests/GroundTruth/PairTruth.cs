using Netfloor.History;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Keeps the true history of one pair of devices, and of how much of it netfloor could have known.</summary>
/// <remarks>
/// A hidden fault is one that leaves ports up, so that it shows only when an LLDP neighbour or an adjacency expires.
/// </remarks>
internal sealed class PairTruth(PhysicalNetwork network, Watcher watcher, PhysicalDevice from, PhysicalDevice to)
{
    /// <summary>The time within which netfloor must notice a fault that takes a port down.</summary>
    public static readonly TimeSpan PortFaultDelay = 2 * Watcher.Poll;

    /// <summary>The time within which netfloor must notice a hidden fault.</summary>
    public static readonly TimeSpan HiddenFaultDelay = SimulatedLldp.HoldTime + PortFaultDelay;

    private readonly FaultVisibility _visibility = new(network, watcher);
    private readonly List<StateInterval> _intervals = [];

    // A connection that was removed by a move stays in here for good.
    private readonly Dictionary<PortConnection, Failure> _failures = [];
    private HashSet<PortConnection> _installed = [.. network.Connections];

    public PhysicalDevice From => from;

    public PhysicalDevice To => to;

    /// <summary>For how long the reachable devices showed the pair to be cut, less the time to notice.</summary>
    public double VisiblyCutSeconds => SumSettledSeconds(interval => interval.IsVisiblyCut);

    /// <summary>For how long nothing at all was wrong, less the time to notice.</summary>
    public double HealthySeconds => SumSettledSeconds(interval => interval.IsHealthy);

    public List<PortConnection> GetWorking() => [.. _installed.Where(connection => connection.IsWorking)];

    /// <summary>Gives the connections that work, or that failed too recently for netfloor to have to know.</summary>
    public List<PortConnection> GetWorkingOrJustFailed() =>
        GetAllExcept(failure => failure.MustBeNoticedBy <= watcher.Now);

    /// <summary>Gives the connections that have worked at some moment since this time.</summary>
    /// <remarks>On a segment, it is enough that each of the two ports has worked with some other port.</remarks>
    public List<PortConnection> GetWorkingSince(DateTimeOffset time)
    {
        var worked = GetAllExcept(failure => failure.StartedAt < time);
        var workedPorts = worked.SelectMany(connection => new[] { connection.One, connection.Other }).ToHashSet();
        var onSegments = _installed.Where(connection =>
            connection.Medium.Kind == MediumKind.Segment && workedPorts.IsSupersetOf([connection.One, connection.Other])
        );
        return [.. worked.Union(onSegments)];
    }

    /// <summary>Gives the periods in which the pair was cut.</summary>
    /// <remarks>
    /// The first moments of a hidden fault are left out if another change came before the fault could show, or if SNMP
    /// requests were being lost.
    /// </remarks>
    public IEnumerable<Period> GetCutPeriods()
    {
        var intervals = GetIntervals();
        var cuts = Periods.Union(intervals.Where(interval => interval.IsCut).Select(interval => interval.Period));
        var excused = Periods.Union(
            intervals
                .Where(HasUndatableStart)
                .Select(interval => new Period(interval.Start, interval.Start + HiddenFaultDelay))
        );
        return cuts.SelectMany(cut => cut.Without(excused));
    }

    /// <summary>Records the network's state. Call this after every change, once the agents are updated.</summary>
    public void Update(bool hasEventsInProgress)
    {
        var previouslyInstalled = _installed;
        _installed = [.. network.Connections];
        var hasNewHiddenFault = UpdateFailures(previouslyInstalled);
        _visibility.Update(_installed, removed: previouslyInstalled.Except(_installed));

        var hasPath = PhysicalNetwork.HasPath(GetWorking(), from, to);
        var seemsToHavePath = PhysicalNetwork.HasPath(_visibility.GetNotVisiblyBroken(_installed), from, to);
        _intervals.Add(
            new StateInterval(watcher.Now)
            {
                IsCut = !hasPath,
                IsVisiblyCut = watcher.IsRunning && !seemsToHavePath,
                IsHealthy = !hasEventsInProgress && hasPath && network.Devices.TrueForAll(watcher.Agents.IsReachable),
                StartsWithHiddenFault = hasNewHiddenFault,
                HasSnmpLoss = network.Devices.Exists(device => device.SnmpLossFaults > 0),
            }
        );
    }

    private static bool HasUndatableStart(StateInterval interval) =>
        interval.StartsWithHiddenFault
        && (interval.Period.Seconds < HiddenFaultDelay.TotalSeconds || interval.HasSnmpLoss);

    /// <returns>Whether a connection has just failed in a way that the port at one end or both may not show.</returns>
    private bool UpdateFailures(HashSet<PortConnection> previouslyInstalled)
    {
        var hasNewHiddenFault = false;
        foreach (var connection in previouslyInstalled.Union(_installed))
        {
            if (_installed.Contains(connection) && connection.IsWorking)
            {
                _failures.Remove(connection);
            }
            else if (!_failures.ContainsKey(connection))
            {
                var areBothPortsUp = connection.One.IsUp && connection.Other.IsUp;
                hasNewHiddenFault |= areBothPortsUp || connection.Medium.Kind != MediumKind.Cable;
                var delay = areBothPortsUp ? HiddenFaultDelay : PortFaultDelay;
                _failures[connection] = previouslyInstalled.Contains(connection)
                    ? new Failure(watcher.Now, watcher.Now + delay)
                    : Failure.NeverWorked;
            }
        }

        return hasNewHiddenFault;
    }

    private List<PortConnection> GetAllExcept(Func<Failure, bool> isExcluded) =>
        [
            .. _installed
                .Union(_failures.Keys)
                .Where(connection => !_failures.TryGetValue(connection, out var failure) || !isExcluded(failure)),
        ];

    // Each interval ends where the next begins, and the last one at the present.
    private List<StateInterval> GetIntervals()
    {
        var ends = _intervals.Skip(1).Select(interval => interval.Start).Append(watcher.Now);
        return [.. _intervals.Zip(ends, (interval, end) => interval with { End = end })];
    }

    private double SumSettledSeconds(Func<StateInterval, bool> isCounted)
    {
        var secondsToSettle = 3 * HiddenFaultDelay.TotalSeconds;
        return GetIntervals().Where(isCounted).Sum(interval => Math.Max(0, interval.Period.Seconds - secondsToSettle));
    }

    private sealed record Failure(DateTimeOffset StartedAt, DateTimeOffset MustBeNoticedBy)
    {
        public static readonly Failure NeverWorked = new(DateTimeOffset.MinValue, DateTimeOffset.MinValue);
    }

    /// <summary>The state of the pair between one change and the next.</summary>
    private sealed record StateInterval(DateTimeOffset Start)
    {
        public DateTimeOffset End { get; init; }

        public Period Period => new(Start, End);

        public bool IsCut { get; init; }

        /// <summary>Whether netfloor was running, and the reachable devices showed that the pair was cut.</summary>
        public bool IsVisiblyCut { get; init; }

        public bool IsHealthy { get; init; }

        public bool StartsWithHiddenFault { get; init; }

        public bool HasSnmpLoss { get; init; }
    }
}
