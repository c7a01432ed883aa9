using System.Collections.Concurrent;
using System.Net;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Finds more devices at the addresses that neighbours advertise. Anyone can advertise any, so only listed ranges are contacted.</summary>
internal sealed class NeighborFollower(FollowSettings? settings, TimeProvider time)
{
    private static readonly Oid SysUpTime = Oid.Parse("1.3.6.1.2.1.1.3.0");
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(5);

    private readonly Dictionary<IPAddress, long> _tried = [];
    private int _found;

    /// <summary>The device under a key that an earlier run stored, if it may be followed now.</summary>
    public DeviceConfig? RestoreDevice(string key) =>
        key.Split('/', 2) is [var written, var auth]
        && HostPort.FromText(written, 0) is { } address
        && address.Port == settings?.Port
        && IPAddress.TryParse(address.Host, out var ip)
        && MayContact(ip)
            ? Candidates(ip).FirstOrDefault(device => device.Auth == auth)
            : null;

    /// <summary>Those that answer. One that does not is no device, since phones and servers advertise addresses too.</summary>
    public async Task<IReadOnlyList<DeviceConfig>> FollowAsync(
        IEnumerable<IPAddress> advertised,
        IEnumerable<DeviceConfig> known,
        CancellationToken cancel
    )
    {
        var polled = known.Select(device => device.Target.Address).ToHashSet();
        var fresh = advertised
            .Select(address => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address)
            .Distinct()
            .Where(address => MayContact(address) && !polled.Contains(new HostPort(address.ToString(), settings!.Port)))
            .Where(address => !_tried.TryGetValue(address, out var last) || time.GetElapsedTime(last) > RetryAfter)
            .Take((settings?.MaxDevices ?? 0) - _found)
            .ToList();
        fresh.ForEach(address => _tried[address] = time.GetTimestamp());
        var found = new ConcurrentBag<DeviceConfig>();
        await PollRound.RunAsync(fresh, address => ProbeAsync(address, found, cancel), time, cancel);
        _found += found.Count;
        return [.. found.OrderBy(device => device.Key, StringComparer.Ordinal)];
    }

    private bool MayContact(IPAddress address) =>
        settings is not null
        && settings.Ranges.Any(range => range.Contains(address))
        && !address.IsIPv6Multicast
        && address.GetAddressBytes() is not [0 or >= 224, _, _, _];

    private IEnumerable<DeviceConfig> Candidates(IPAddress address) =>
        settings!.Auths.Select(auth => new DeviceConfig(
            new SnmpTarget(new HostPort(address.ToString(), settings.Port), auth.Value, settings.Limits),
            auth.Key
        ));

    private async Task ProbeAsync(IPAddress address, ConcurrentBag<DeviceConfig> found, CancellationToken cancel)
    {
        foreach (var device in Candidates(address))
        {
            try
            {
                await new SnmpClient(device.Target, time).GetAsync([SysUpTime], cancel);
                found.Add(device);
                return;
            }
            catch (SnmpException)
            {
                continue;
            }
        }
    }
}
