using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The SNMP agent of one <see cref="PhysicalDevice"/>. It answers, or times out, without any delay.</summary>
internal sealed class SimulatedAgent(
    PhysicalDevice device,
    int deviceNumber,
    SimulatedLldp lldp,
    ISimulatedRouting routing,
    TimeProvider time,
    Random random
) : ISnmpClient
{
    private const int RequestsPerLoss = 5;
    private const byte LacpInSync = 0xBC;
    private const byte LacpOutOfSync = 0xA0;

    private static readonly TimeSpan InitialUptime = TimeSpan.FromDays(9);
    private static readonly Oid SysUpTime = Oid.Parse("1.3.6.1.2.1.1.3.0");
    private static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");
    private static readonly Oid IpForwarding = Oid.Parse("1.3.6.1.2.1.4.1.0");
    private static readonly Oid HrSystemUptime = Oid.Parse("1.3.6.1.2.1.25.1.1.0");
    private static readonly Oid IfPhysAddress = Oid.Parse("1.3.6.1.2.1.2.2.1.6");
    private static readonly Oid IfAdminStatus = Oid.Parse("1.3.6.1.2.1.2.2.1.7");
    private static readonly Oid IfOperStatus = Oid.Parse("1.3.6.1.2.1.2.2.1.8");
    private static readonly Oid IfLastChange = Oid.Parse("1.3.6.1.2.1.2.2.1.9");
    private static readonly Oid IfName = Oid.Parse("1.3.6.1.2.1.31.1.1.1.1");
    private static readonly Oid IfStackStatus = Oid.Parse("1.3.6.1.2.1.31.1.2.1.3");
    private static readonly Oid JuniperSlot = Oid.Parse("1.3.6.1.4.1.2636.3.3.2.1.1");
    private static readonly Oid LacpActorOperState = Oid.Parse("1.2.840.10006.300.43.1.2.1.1.21");

    private readonly Dictionary<PhysicalPort, StatusChange> _lastChanges = [];
    private DateTimeOffset _deviceBootedAt = time.GetUtcNow() - InitialUptime;
    private DateTimeOffset _agentStartedAt = time.GetUtcNow() - InitialUptime;
    private bool _hadPower = true;
    private bool _wasRunning = true;
    private uint _firstIfIndex = 10;
    private MibView _cachedView;
    private DateTimeOffset _cachedViewExpiresAt;

    public bool IsReachable { get; private set; }

    private DateTimeOffset Now => time.GetUtcNow();

    /// <summary>Takes note of reboots, restarts of the agent and changes of port status.</summary>
    public void Update(bool hasManagementPath)
    {
        if (device.HasPower && !_hadPower)
        {
            _deviceBootedAt = Now;
        }

        var isRunning = device.HasPower && device.AgentFaults == 0;
        if (isRunning && !_wasRunning)
        {
            // A restarted agent may number its interfaces differently, and has to learn its neighbours again.
            _agentStartedAt = Now;
            _firstIfIndex = (uint)random.Next(10, 13);
            lldp.ForgetNeighborsOf(device);
        }

        _hadPower = device.HasPower;
        _wasRunning = isRunning;
        IsReachable = isRunning && hasManagementPath;
        _cachedView = null;
        device.Ports.ForEach(RecordStatus);
    }

    public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
    {
        if (IsRequestLost())
        {
            return TimeOut<IReadOnlyList<SnmpValue>>();
        }

        var view = GetView();
        return Task.FromResult<IReadOnlyList<SnmpValue>>([.. oids.Select(oid => GetValue(view, oid))]);
    }

    public Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel) =>
        IsRequestLost() ? TimeOut<IReadOnlyList<VarBind>>() : GetView().GetNextAsync(oids, cancel);

    public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
        IReadOnlyList<Oid> columns,
        CancellationToken cancel
    ) => IsRequestLost() ? TimeOut<IReadOnlyList<IReadOnlyList<VarBind>>>() : GetView().WalkAsync(columns, cancel);

    private static Task<T> TimeOut<T>() => Task.FromException<T>(new SnmpException("no answer", isSilence: true));

    private static SnmpValue GetTimeTicks(DateTimeOffset from, DateTimeOffset to)
    {
        var hundredths = to > from ? (uint)((to - from).Ticks / (10 * TimeSpan.TicksPerMillisecond)) : 0;
        return SnmpValue.Of(hundredths, SnmpType.TimeTicks);
    }

    // ifAdminStatus, ifOperStatus and ipForwarding all use 1 for yes and 2 for no.
    private static SnmpValue EncodeFlag(bool isSet) => SnmpValue.Of(isSet ? 1 : 2);

    private void RecordStatus(PhysicalPort port)
    {
        if (!_lastChanges.TryGetValue(port, out var lastChange))
        {
            _lastChanges[port] = new StatusChange(port.IsUp, At: default);
        }
        else if (lastChange.IsUp != port.IsUp)
        {
            _lastChanges[port] = new StatusChange(port.IsUp, Now);
        }
    }

    private bool IsRequestLost() => !IsReachable || (device.SnmpLossFaults > 0 && random.OneIn(RequestsPerLoss));

    // The uptimes change all the time, so they are not part of the cached view.
    private SnmpValue GetValue(MibView view, Oid oid)
    {
        if (oid.Equals(SysUpTime))
        {
            return GetTimeTicks(_agentStartedAt, Now);
        }

        if (oid.Equals(HrSystemUptime) && device.ServesHostUptime)
        {
            return GetTimeTicks(_deviceBootedAt, Now);
        }

        return view.Get(oid);
    }

    // The view is valid until the network changes, or until a neighbour is due to appear or to expire.
    private MibView GetView()
    {
        if (_cachedView is not null && _cachedViewExpiresAt > Now)
        {
            return _cachedView;
        }

        _cachedView = new MibView([
            new(SysName, SnmpValue.Of(device.Name)),
            new(IpForwarding, EncodeFlag(!device.IsHost)),
            .. device.Ports.SelectMany(GetPortVariables),
            .. routing.GetVariables(device, GetIfIndex, Now),
            .. lldp.GetVariables(device, Now),
        ]);
        var lldpChanges = lldp.GetNeighborLifetimes(device).Select(lifetime => lifetime.FindNextChange(Now));
        _cachedViewExpiresAt = lldpChanges.Append(routing.FindNextChange(device, Now)).Min() ?? DateTimeOffset.MaxValue;
        return _cachedView;
    }

    private uint GetIfIndex(PhysicalPort port) => _firstIfIndex + (uint)device.Ports.IndexOf(port);

    private List<VarBind> GetPortVariables(PhysicalPort port)
    {
        var ifIndex = GetIfIndex(port);
        byte[] macAddress = [2, 0, 0, 0, (byte)deviceNumber, (byte)device.Ports.IndexOf(port)];
        List<VarBind> variables =
        [
            new(IfName.Append(ifIndex), SnmpValue.Of(port.Name)),
            new(IfPhysAddress.Append(ifIndex), SnmpValue.Of(macAddress)),
            new(IfAdminStatus.Append(ifIndex), EncodeFlag(port.Shutdowns == 0)),
            new(IfOperStatus.Append(ifIndex), EncodeFlag(port.IsUp)),
            new(IfLastChange.Append(ifIndex), GetTimeTicks(_agentStartedAt, _lastChanges[port].At)),
        ];
        if (port.Card is { Faults: 0 } card)
        {
            variables.Add(new(JuniperSlot.Append(ifIndex), SnmpValue.Of(device.Cards.IndexOf(card) + 1)));
        }

        if (port.Medium?.Lag is { } lag)
        {
            variables.AddRange(GetLagMemberVariables(lag, ifIndex, port.Medium.CarriesTrafficEndToEnd));
        }

        return variables;
    }

    private IEnumerable<VarBind> GetLagMemberVariables(Lag lag, uint memberIfIndex, bool isMemberWorking)
    {
        if (isMemberWorking || !lag.UnlistsDeadMembers)
        {
            var lagIfIndex = GetIfIndex(device.FindLagInterface(lag));
            yield return new(IfStackStatus.Append(lagIfIndex, memberIfIndex), SnmpValue.Of(1));
        }

        var lacpState = isMemberWorking ? LacpInSync : LacpOutOfSync;
        yield return new(
            LacpActorOperState.Append(memberIfIndex),
            SnmpValue.Of([lag.ServesLacp ? lacpState : (byte)0])
        );
    }

    private sealed record StatusChange(bool IsUp, DateTimeOffset At);
}
