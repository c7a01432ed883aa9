using System.Net;
using System.Net.Sockets;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Forwarding;

/// <summary>Keeps track of one device's routes to some destinations, from poll to poll.</summary>
/// <remarks>
/// The rows of a route that has been found are requested with the poll's other values, so an unchanged route needs no
/// request of its own. The table is searched again when such a row changes or goes, while the device has no route or
/// discards the packets, while the destination is suspect, and after each full reading of the device. No row
/// shows that a longer match has appeared, so any route but a host route is also searched for about once a minute.
/// </remarks>
internal sealed class ForwardingPoller(ISnmpClient client, TimeProvider time)
{
    // With more rows than this, a route is confirmed by its first next hop alone. That keeps the poll small, and still
    // shows every route that goes or moves as a whole.
    private const int MaxRowsForAllNextHops = 20;

    private static readonly TimeSpan LongerMatchSearchInterval = TimeSpan.FromMinutes(1);

    private readonly LookupLimiter _limiter = new(time);
    private readonly SlowTableBackOff _backOff = new(time);
    private readonly Dictionary<IPAddress, FoundRoute> _routes = [];

    // A null value means that the agent serves no table for the family.
    private readonly Dictionary<AddressFamily, ForwardingTable?> _tablesByFamily = [];

    // These destinations wait for a search, the longest wait first, so that the rate limit starves none of them.
    private readonly List<IPAddress> _queue = [];
    private RouteQueries _queries = RouteQueries.None;
    private PortTable? _ports;
    private VarBind[] _rows = [];
    private bool _haveRoutesChanged;

    /// <summary>The OIDs whose values <see cref="UpdateAsync"/> needs. Several routes may share a row.</summary>
    public IReadOnlyList<Oid> RowOids { get; private set; } = [];

    /// <summary>The routes that the latest update found or confirmed. It is replaced and never edited.</summary>
    public IReadOnlyDictionary<IPAddress, ForwardingRoute> Routes { get; private set; } = RouteAnswers.None.Forwarding;

    /// <summary>Confirms the known routes, and searches for those that are due.</summary>
    /// <param name="queries">The destinations that are wanted.</param>
    /// <param name="ports">The device's interfaces. A new table shows that the device has been read again.</param>
    /// <param name="rowValues">The values that this poll got for <see cref="RowOids"/>.</param>
    /// <param name="cancel">Cancels the requests.</param>
    public async Task UpdateAsync(
        RouteQueries queries,
        PortTable ports,
        ArraySegment<SnmpValue> rowValues,
        CancellationToken cancel
    )
    {
        if (_backOff.IsPaused)
        {
            return;
        }

        DropUnwantedRoutes(queries);
        DropChangedRoutes(rowValues);
        var isNewReading = !ReferenceEquals(ports, _ports);
        if (isNewReading)
        {
            _ports = ports;
            _tablesByFamily.Clear();
        }

        EnqueueDueDestinations(isNewReading);
        if (_queue.Count > 0 && !await _limiter.TryRunAsync([.. _queue], batch => LookUpAsync(batch, cancel), cancel))
        {
            // Answers that cannot be renewed must not pass for current ones.
            var unanswered = _queue.ToHashSet();
            DropRoutes(route => unanswered.Contains(route.Key));
        }

        PublishRoutes();
    }

    /// <summary>Forgets all routes after a request for their rows has failed, and backs off if that recurs.</summary>
    public void OnRowsFailed()
    {
        _backOff.RecordFailure();
        DropRoutes(_ => true);
        PublishRoutes();
    }

    // A time in the future is from before the clock was set back.
    private static bool MayHaveLongerMatch(IPAddress destination, ForwardingRoute route, DateTimeOffset now) =>
        route.Kind is RouteKind.Local or RouteKind.Remote
        && !route.IsHostRouteTo(destination)
        && (now - route.LookedUpAt).Duration() >= LongerMatchSearchInterval;

    private void DropUnwantedRoutes(RouteQueries queries)
    {
        if (ReferenceEquals(queries, _queries))
        {
            return;
        }

        _queries = queries;
        var wanted = queries.Destinations.ToHashSet();
        DropRoutes(route => !wanted.Contains(route.Key));
        _queue.RemoveAll(destination => !wanted.Contains(destination));
    }

    private void DropChangedRoutes(ArraySegment<SnmpValue> rowValues)
    {
        HashSet<Oid>? changedRows = null;
        for (var i = 0; i < _rows.Length; i++)
        {
            if (!rowValues[i].Exists || rowValues[i].Number != _rows[i].Value.Number)
            {
                changedRows ??= [];
                changedRows.Add(_rows[i].Oid);
            }
        }

        if (changedRows is not null)
        {
            DropRoutes(route => route.Value.Rows.Any(row => changedRows.Contains(row.Oid)));
        }
    }

    // No row can show that a route is still missing, or that a discarding one is still the longest match.
    private bool CanBeConfirmed(IPAddress destination, ForwardingRoute route) =>
        route.Kind switch
        {
            RouteKind.Local or RouteKind.Remote => true,
            RouteKind.TableNotServed => _tablesByFamily.GetValueOrDefault(destination.AddressFamily) is null,
            _ => false,
        };

    private void DropRoutes(Func<KeyValuePair<IPAddress, FoundRoute>, bool> isDropped)
    {
        foreach (var route in _routes)
        {
            if (isDropped(route))
            {
                _routes.Remove(route.Key);
                _haveRoutesChanged = true;
            }
        }
    }

    private void EnqueueDueDestinations(bool isNewReading)
    {
        if (_queries.Destinations.Count == 0)
        {
            return;
        }

        var unconfirmed = _queries.Destinations.Where(destination =>
            !_routes.TryGetValue(destination, out var found) || !CanBeConfirmed(destination, found.Route)
        );
        var toRefresh = isNewReading ? _queries.Destinations : _queries.SuspectDestinations;
        _queue.AddRange([.. unconfirmed.Concat(toRefresh).Except(_queue)]);

        // These take only the room that is left in this poll, so they do not hold up a route that has changed.
        var now = time.GetUtcNow();
        var mayHaveLongerMatch = _routes
            .Where(entry => MayHaveLongerMatch(entry.Key, entry.Value.Route, now))
            .OrderBy(entry => entry.Value.Route.LookedUpAt)
            .Select(entry => entry.Key);
        _queue.AddRange([.. mayHaveLongerMatch.Except(_queue).Take(LookupLimiter.MaxAddressesPerPoll - _queue.Count)]);
    }

    private async Task LookUpAsync(IPAddress[] batch, CancellationToken cancel)
    {
        // If the search fails, its destinations go to the back of the queue, and do not block the others.
        _queue.RemoveAll(batch.Contains);
        DropRoutes(route => batch.Contains(route.Key));
        foreach (var family in batch.GroupBy(destination => destination.AddressFamily))
        {
            var now = time.GetUtcNow();
            var destinations = family.ToList();
            var notServed = new FoundRoute(new ForwardingRoute(RouteKind.TableNotServed, 0, [], now), []);
            var routes = await FindTableAsync(family.Key, cancel) is { } table
                ? await table.LookUpAsync(client, destinations, now, cancel)
                : [.. destinations.Select(_ => notServed)];
            foreach (var (destination, route) in destinations.Zip(routes))
            {
                if (route is not null)
                {
                    _routes.Add(destination, route);
                }
            }

            _haveRoutesChanged = true;
        }
    }

    private async Task<ForwardingTable?> FindTableAsync(AddressFamily family, CancellationToken cancel)
    {
        if (_tablesByFamily.TryGetValue(family, out var known))
        {
            return known;
        }

        ForwardingTable[] candidates =
            family == AddressFamily.InterNetwork
                ? [InetCidrRouteTable.IPv4, IpCidrRouteTable.Instance]
                : [InetCidrRouteTable.IPv6];
        foreach (var table in candidates)
        {
            if (await table.IsServedAsync(client, cancel))
            {
                _tablesByFamily[family] = table;
                return table;
            }
        }

        _tablesByFamily[family] = null;
        return null;
    }

    private void PublishRoutes()
    {
        if (!_haveRoutesChanged)
        {
            return;
        }

        _haveRoutesChanged = false;
        Routes = _routes.ToDictionary(route => route.Key, route => route.Value.Route);

        _rows = ListRows(maxRowsPerRoute: int.MaxValue);
        if (_rows.Length > MaxRowsForAllNextHops)
        {
            _rows = ListRows(maxRowsPerRoute: 1);
        }

        RowOids = Array.ConvertAll(_rows, row => row.Oid);
    }

    // Two searches may have seen different values in one row. Both are kept, so that the older one is caught.
    private VarBind[] ListRows(int maxRowsPerRoute) =>
        [
            .. _routes
                .Values.SelectMany(route => route.Rows.Take(maxRowsPerRoute))
                .DistinctBy(row => (row.Oid, row.Value.Number)),
        ];
}
