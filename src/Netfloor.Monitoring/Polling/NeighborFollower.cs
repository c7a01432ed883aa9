using System.Collections.Concurrent;
using System.Net;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Monitoring.Polling;

/// <summary>Finds more devices to poll at the management addresses that LLDP and CDP neighbours advertise.</summary>
/// <remarks>A neighbour can advertise any address, so only those in the configured ranges are contacted.</remarks>
/// <param name="settings">The config's <c>discovery.follow</c>, or null if following is off.</param>
/// <param name="time">The clock.</param>
internal sealed class NeighborFollower(FollowSettings? settings, TimeProvider time)
{
    private const byte FirstMulticastOctet = 224;
    private static readonly Oid SysUpTime = Oid.Parse("1.3.6.1.2.1.1.3.0");
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMinutes(5);

    private readonly Dictionary<IPAddress, long> _lastTryTimestamps = [];
    private int _foundCount;

    /// <summary>Recreates a followed device from its stored key, or gives null if it may not be followed.</summary>
    public DeviceConfig? RestoreDevice(string key)
    {
        if (settings is null || key.Split('/', 2) is not [var hostAndPort, var authName])
        {
            return null;
        }

        if (HostPort.FromText(hostAndPort, 0) is not { } target || target.Port != settings.Port)
        {
            return null;
        }

        if (!IPAddress.TryParse(target.Host, out var address) || !MayContact(address, settings))
        {
            return null;
        }

        return CreateCandidates(address, settings).FirstOrDefault(device => device.Auth == authName);
    }

    /// <summary>Tries each new address with each of the configured credentials.</summary>
    /// <returns>The devices that answer. The rest are left out, since phones and servers advertise too.</returns>
    public async Task<IReadOnlyList<DeviceConfig>> FollowAsync(
        IEnumerable<IPAddress> advertised,
        IEnumerable<DeviceConfig> known,
        CancellationToken cancel
    )
    {
        if (settings is null)
        {
            return [];
        }

        var knownTargets = known.Select(device => device.Target.Address).ToHashSet();
        var addresses = advertised
            .Select(address => address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address)
            .Distinct()
            .Where(address => MayContact(address, settings) && !WasTriedRecently(address))
            .Where(address => !knownTargets.Contains(new HostPort(address.ToString(), settings.Port)))
            .Take(settings.MaxDevices - _foundCount)
            .ToList();
        foreach (var address in addresses)
        {
            _lastTryTimestamps[address] = time.GetTimestamp();
        }

        var found = new ConcurrentBag<DeviceConfig>();
        Task TryAsync(IPAddress address) =>
            AddFirstThatAnswersAsync(CreateCandidates(address, settings), found, cancel);
        await PollRound.RunAsync(addresses, TryAsync, time, cancel);
        _foundCount += found.Count;
        return [.. found.OrderBy(device => device.Key, StringComparer.Ordinal)];
    }

    // Even within a range, 0.0.0.0/8, multicast and broadcast addresses are never contacted.
    private static bool MayContact(IPAddress address, FollowSettings settings) =>
        settings.Ranges.Any(range => range.Contains(address))
        && !address.IsIPv6Multicast
        && address.GetAddressBytes() is not [0 or >= FirstMulticastOctet, _, _, _];

    private static IEnumerable<DeviceConfig> CreateCandidates(IPAddress address, FollowSettings settings)
    {
        var hostAndPort = new HostPort(address.ToString(), settings.Port);
        return settings.Auths.Select(auth => new DeviceConfig(
            new SnmpTarget(hostAndPort, auth.Value, settings.Limits),
            auth.Key
        ));
    }

    private bool WasTriedRecently(IPAddress address) =>
        _lastTryTimestamps.TryGetValue(address, out var timestamp) && time.GetElapsedTime(timestamp) <= RetryInterval;

    private async Task AddFirstThatAnswersAsync(
        IEnumerable<DeviceConfig> candidates,
        ConcurrentBag<DeviceConfig> found,
        CancellationToken cancel
    )
    {
        foreach (var candidate in candidates)
        {
            try
            {
                await new SnmpClient(candidate.Target, time).GetAsync([SysUpTime], cancel);
                found.Add(candidate);
                return;
            }
            catch (SnmpException)
            {
                // The next credentials may work.
            }
        }
    }
}
