using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;

namespace Netfloor.Monitoring.Tracking;

/// <summary>Logs each change in the state of a link or a device once, with its reason.</summary>
internal sealed class StateChangeLogger(ILogger log)
{
    private readonly Dictionary<string, (OperState State, UnknownStateReason Reason)> _linkStates = [];
    private readonly Dictionary<string, OperState> _deviceStates = [];
    private readonly HashSet<string> _overloadedDevices = [];

    public void LogIfChanged(EvaluatedLink link)
    {
        var name = link.Definition.Name;
        var evaluation = link.Evaluation;
        var previous = _linkStates.GetValueOrDefault(name);
        if (previous.State == evaluation.State && previous.Reason == evaluation.UnknownReason)
        {
            return;
        }

        _linkStates[name] = (evaluation.State, evaluation.UnknownReason);

        // Every link goes from unknown to up at start-up, which is not worth a line each.
        var needsAttention =
            evaluation.IsDown
            || evaluation.UnknownReason
                is UnknownStateReason.NeighborProtocolOff
                    or UnknownStateReason.OutOfBundle
                    or UnknownStateReason.NoEquivalentProtocol;
        var level = previous.State == OperState.Unknown && !needsAttention ? LogLevel.Debug : LogLevel.Information;
        log.LinkChanged(level, name, evaluation.State.ToString().ToLowerInvariant() + DescribeReason(evaluation));
    }

    public void LogIfChanged(string device, OperState state, bool isOverloaded)
    {
        if (isOverloaded && _overloadedDevices.Add(device))
        {
            log.DeviceStateChanged(LogLevel.Warning, device, "in IS-IS overload, and carries no transit");
        }
        else if (!isOverloaded && _overloadedDevices.Remove(device))
        {
            log.DeviceStateChanged(LogLevel.Warning, device, "out of overload");
        }

        if (_deviceStates.GetValueOrDefault(device) == state)
        {
            return;
        }

        _deviceStates[device] = state;
        if (state == OperState.Down)
        {
            log.DeviceStateChanged(LogLevel.Warning, device, "down or cut off: it is silent, and its links are down");
        }
        else
        {
            log.DeviceStateChanged(LogLevel.Debug, device, state.ToString());
        }
    }

    private static string DescribeReason(LinkEvaluation evaluation) =>
        evaluation switch
        {
            { Cause: OutageCause.Bundle } => ": its ports are up, but its LAG is down or does not use it",
            { Cause: OutageCause.Neighbor } => ": its ports are up, but an end no longer hears the other",
            { Cause: OutageCause.Routing } => ": its ports are up, but a routing adjacency that it had is gone",
            { UnknownReason: UnknownStateReason.RoutingUnknown } =>
                ": an end has not told yet, or no longer tells, how its routing adjacency stands",
            { UnknownReason: UnknownStateReason.ProtocolLost } =>
                ": it has lost one routing protocol, and another may not have noticed a fault yet",
            { UnknownReason: UnknownStateReason.NoEquivalentProtocol } =>
                ": it has lost a routing protocol, and has no other for that address family. "
                    + "If that is meant, retire the link in the config for one reload",
            { UnknownReason: UnknownStateReason.NeighborProtocolOff } =>
                ": one of its devices hears no neighbour at all, or has LLDP off",
            { UnknownReason: UnknownStateReason.NeighborNotHeard } =>
                ": its ports are up, but its ends have not heard each other yet",
            { UnknownReason: UnknownStateReason.OutOfBundle } =>
                ": a port has left its LAG. If that is meant, retire the link in the config for one reload",
            _ => "",
        };
}
