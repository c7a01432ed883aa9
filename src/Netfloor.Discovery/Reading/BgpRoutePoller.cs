using System.Net;
using System.Net.Sockets;
using Netfloor.Discovery.Forwarding;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>Keeps track of the BGP routes that one device has received for some addresses, from poll to poll.</summary>
/// <remarks>
/// The look-ups are repeated when the addresses change, after each full reading of the device, and when a routing peer
/// comes or goes. A new session takes a while to bring its routes, so in the last case they are also repeated at
/// doubling intervals for a short time.
/// </remarks>
internal sealed class BgpRoutePoller(ISnmpClient client, TimeProvider time)
{
    private static readonly TimeSpan ConvergenceTime = TimeSpan.FromMinutes(1);

    private readonly LookupLimiter _limiter = new(time);

    // These addresses wait for a look-up, the longest wait first, so that the rate limit starves none of them.
    private List<IPAddress> _queue = [];
    private IReadOnlyList<IPAddress> _addresses = [];
    private DeviceReading? _reading;
    private DateTimeOffset _peersChangedAt;
    private DateTimeOffset _repeatAt = DateTimeOffset.MaxValue;

    /// <summary>The latest answer for each address. It is replaced and never edited.</summary>
    public IReadOnlyDictionary<IPAddress, BgpRoutes> Routes { get; private set; } = RouteAnswers.None.Bgp;

    /// <summary>Makes the look-ups that are due.</summary>
    public async Task UpdateAsync(IReadOnlyList<IPAddress> addresses, DeviceReading reading, CancellationToken cancel)
    {
        var isListChanged = !ReferenceEquals(addresses, _addresses) && !addresses.SequenceEqual(_addresses);
        _addresses = addresses;
        if (isListChanged)
        {
            Routes = addresses.Where(Routes.ContainsKey).ToDictionary(address => address, address => Routes[address]);
        }

        if (IsRepeatDue(reading) || isListChanged)
        {
            var unanswered = addresses.Where(address => !Routes.ContainsKey(address));
            _queue = [.. unanswered.Union(_queue.Intersect(addresses)).Union(addresses)];
        }

        if (_queue.Count > 0)
        {
            await _limiter.TryRunAsync([.. _queue], batch => LookUpAsync(batch, cancel), cancel);
        }
    }

    private bool IsRepeatDue(DeviceReading reading)
    {
        var now = time.GetUtcNow();
        var previous = _reading;
        _reading = reading;
        var havePeersChanged =
            previous is null
            || (
                !ReferenceEquals(previous.Routing, reading.Routing)
                && !previous.Routing.HasSamePeerStatesAs(reading.Routing)
            );
        if (havePeersChanged)
        {
            _peersChangedAt = now;
            _repeatAt = now;
        }

        if (now < _repeatAt)
        {
            return !ReferenceEquals(previous?.Ports, reading.Ports);
        }

        var sinceChange = now - _peersChangedAt;
        _repeatAt = sinceChange < ConvergenceTime ? now + sinceChange : DateTimeOffset.MaxValue;
        return true;
    }

    private async Task LookUpAsync(IPAddress[] batch, CancellationToken cancel)
    {
        var now = time.GetUtcNow();
        var routes = new Dictionary<IPAddress, BgpRoutes>(Routes);
        foreach (var address in batch)
        {
            routes[address] = new BgpRoutes(IsTableServed: false, [], now);
        }

        var ipv4Addresses = Array.FindAll(batch, address => address.AddressFamily == AddressFamily.InterNetwork);
        if (ipv4Addresses.Length > 0)
        {
            var found = await BgpPathTable.Instance.LookUpAsync(client, ipv4Addresses, now, cancel);
            foreach (var (address, answer) in ipv4Addresses.Zip(found))
            {
                routes[address] = answer;
            }
        }

        Routes = routes;
        _queue.RemoveAll(batch.Contains);
    }
}
