using System.Collections.Concurrent;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Traps;

/// <summary>Receives SNMP traps and informs, and has their senders polled at once.</summary>
/// <remarks>A trap can be lost, repeated or forged, so it never changes a state itself. The poll does.</remarks>
internal sealed class TrapListener : BackgroundService
{
    // Rounds over all devices start at least this far apart, and further on a large network.
    private const double MinSecondsBetweenRounds = 0.5;
    private const double DevicesPerSecondBetweenRounds = 100;

    private static readonly Oid LldpRemoteTablesChange = Oid.Parse("1.0.8802.1.1.2.0.0.1");

    // Each of these is the root of a MIB's notifications.
    private static readonly Oid[] RoutingTrapRoots =
    [
        Oid.Parse("1.3.6.1.2.1.14.16.2"), // OSPF
        Oid.Parse("1.3.6.1.2.1.191.0"), // OSPFv3
        Oid.Parse("1.3.6.1.2.1.138.0"), // IS-IS
        Oid.Parse("1.3.6.1.2.1.15.0"), // BGP
        Oid.Parse("1.3.6.1.2.1.15.7"), // BGP, as first numbered
        Oid.Parse("1.3.6.1.2.1.222.0"), // BFD
        Oid.Parse("1.3.6.1.4.1.2636.5.4.1.0"), // Juniper OSPFv3
        Oid.Parse("1.3.6.1.4.1.9.10.118.0"), // Cisco IS-IS
        Oid.Parse("1.3.6.1.4.1.9.9.187.0"), // Cisco BGP
        Oid.Parse("1.3.6.1.4.1.30065.4.1.0"), // Arista BGP
        Oid.Parse("1.3.6.1.4.1.2636.5.1.1.1.0"), // Juniper BGP
        Oid.Parse("1.3.6.1.4.1.9.10.137.0"), // Cisco BFD
        Oid.Parse("1.3.6.1.4.1.2636.5.3.1.0"), // Juniper BFD
    ];

    // Some agents send a trap seconds before their tables show the change, so the poll is repeated after these delays.
    private static readonly TimeSpan[] RepollDelays = [TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(2.5)];

    private readonly ConcurrentDictionary<IPollableDevice, bool> _devicesBeingRepolled = [];
    private readonly IPollableDevices _devices;
    private readonly TimeProvider _time;

    public TrapListener(
        ServiceConfig config,
        IPollableDevices devices,
        IHistoryStore store,
        TimeProvider time,
        ILogger<TrapListener> log
    )
    {
        _devices = devices;
        _time = time;
        if (config.Traps is not { } settings)
        {
            return;
        }

        try
        {
            var (engineId, engineBoots) = store.StartEngine();
            Receiver = new TrapReceiver(settings.Listen, settings.Accepted, engineId, engineBoots, time);
            log.ReceivingTraps(Receiver.Address.ToString(), Convert.ToHexString(engineId));
        }
        catch (SocketException failure)
        {
            throw new IOException(
                $"cannot receive traps on {settings.Listen}: {failure.Message}. "
                    + "A port under 1024 needs CAP_NET_BIND_SERVICE, and no other receiver may have it."
            );
        }
    }

    /// <summary>The socket's receiver, or null if the config has no <c>traps</c> section.</summary>
    public TrapReceiver? Receiver { get; }

    /// <summary>Accepts the credentials of a reloaded config from now on.</summary>
    public void ApplySettings(TrapSettings? settings) => Receiver?.Accept(settings?.Accepted ?? []);

    public override void Dispose()
    {
        base.Dispose();
        Receiver?.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (Receiver is null)
        {
            return Task.CompletedTask;
        }

        var seconds = Math.Max(MinSecondsBetweenRounds, _devices.All.Count / DevicesPerSecondBetweenRounds);
        var fullRounds = new CoalescingRunner(
            () => _devices.PollAllAsync(stoppingToken),
            TimeSpan.FromSeconds(seconds),
            _time,
            stoppingToken
        );
        return Receiver.RunAsync(trap => OnTrap(trap, fullRounds, stoppingToken), stoppingToken);
    }

    private static bool IsAboutRouting(Notification trap) =>
        trap.Kind is { } kind && Array.Exists(RoutingTrapRoots, kind.IsUnder);

    private void OnTrap(Notification trap, CoalescingRunner fullRounds, CancellationToken stop)
    {
        var isAboutState = trap.IsAboutState || IsAboutRouting(trap);
        var senders = _devices
            .All.Where(device => device.Address is { } address && trap.Senders.Contains(address))
            .ToList();

        // A router may send traps from another address than the one that is polled, so this may be any device's.
        if (senders.Count == 0 && isAboutState)
        {
            fullRounds.RequestRun();
        }

        foreach (var device in senders)
        {
            device.PollSoon();
            if (LldpRemoteTablesChange.Equals(trap.Kind))
            {
                device.ReadSoon();
            }
            else if (isAboutState && _devicesBeingRepolled.TryAdd(device, true))
            {
                _ = RepollAsync(device, stop);
            }
        }
    }

    private async Task RepollAsync(IPollableDevice device, CancellationToken stop)
    {
        foreach (var delay in RepollDelays)
        {
            await Task.Delay(delay, _time, stop);
            device.PollSoon();
        }

        _devicesBeingRepolled.TryRemove(device, out _);
    }
}
