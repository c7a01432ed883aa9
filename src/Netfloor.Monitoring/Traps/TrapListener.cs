using System.Collections.Concurrent;
using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Logging;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Traps;

/// <summary>Turns traps into polls. A trap can be lost, doubled or forged, so it is the poll that decides the state.</summary>
internal sealed class TrapListener : BackgroundService
{
    private static readonly Oid NeighborsChanged = Oid.Parse("1.0.8802.1.1.2.0.0.1");

    // OSPF, OSPFv3, IS-IS, BGP with its older numbers, and BFD, each in the standard's and the vendors' trees.
    private static readonly Oid[] RoutingTraps =
    [
        .. new[] { "14.16.2", "191.0", "138.0", "15.0", "15.7", "222.0" }.Select(arcs =>
            Oid.Parse($"1.3.6.1.2.1.{arcs}")
        ),
        .. new[]
        {
            "2636.5.4.1.0",
            "9.10.118.0",
            "9.9.187.0",
            "30065.4.1.0",
            "2636.5.1.1.1.0",
            "9.10.137.0",
            "2636.5.3.1.0",
        }.Select(arcs => Oid.Parse($"1.3.6.1.4.1.{arcs}")),
    ];

    // Some agents send the trap seconds before their tables show the change.
    private static readonly TimeSpan[] RepollDelays = [TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(2.5)];

    private readonly ConcurrentDictionary<IPollableDevice, bool> _watching = [];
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
        (_devices, _time) = (devices, time);
        if (config.Traps is not { } settings)
        {
            return;
        }

        try
        {
            var (id, boots) = store.StartEngine();
            Receiver = new TrapReceiver(settings.Listen, settings.Accepted, id, boots, time);
            log.ReceivingTraps(Receiver.Address.ToString(), Convert.ToHexString(id));
        }
        catch (SocketException refused)
        {
            throw new IOException(
                $"cannot receive traps on {settings.Listen}: {refused.Message}. A port under 1024 needs CAP_NET_BIND_SERVICE, and no other receiver may have it."
            );
        }
    }

    /// <summary>Null while traps are off.</summary>
    public TrapReceiver? Receiver { get; }

    /// <summary>Takes the credentials of a reloaded config.</summary>
    public void ApplySettings(TrapSettings? settings) => Receiver?.Accept(settings?.Accepted ?? []);

    public override void Dispose()
    {
        base.Dispose();
        Receiver?.Dispose();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // A trap from an address that is not polled may be any device's. Asking them all is limited by how many they are.
        var everyone = new CoalescingRunner(
            () => _devices.PollAllAsync(stoppingToken),
            TimeSpan.FromSeconds(Math.Max(0.5, _devices.All.Count / 100.0)),
            _time,
            stoppingToken
        );
        return Receiver?.RunAsync(trap => React(trap, everyone, stoppingToken), stoppingToken) ?? Task.CompletedTask;
    }

    private void React(Notification trap, CoalescingRunner everyone, CancellationToken stop)
    {
        var isAboutState = trap.IsAboutState || Array.Exists(RoutingTraps, root => trap.Kind?.IsUnder(root) == true);
        var senders = _devices
            .All.Where(device => device.Address is { } address && trap.Senders.Contains(address))
            .ToList();
        if (senders.Count == 0 && isAboutState)
        {
            everyone.RequestRun();
        }

        foreach (var device in senders)
        {
            device.PollSoon();
            if (NeighborsChanged.Equals(trap.Kind))
            {
                device.ReadSoon();
            }
            else if (isAboutState && _watching.TryAdd(device, true))
            {
                _ = RepollAsync(device, stop);
            }
        }
    }

    private async Task RepollAsync(IPollableDevice device, CancellationToken stop)
    {
        foreach (var pause in RepollDelays)
        {
            await Task.Delay(pause, _time, stop);
            device.PollSoon();
        }

        _watching.TryRemove(device, out _);
    }
}
