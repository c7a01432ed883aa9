using System.Net;
using Microsoft.Extensions.Time.Testing;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Reading;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Tests.Forwarding;

/// <summary>Tests the look-ups that a poll makes in one device's forwarding and BGP tables.</summary>
public class RouteLookupTests
{
    private const string InetCidrRouteEntry = "1.3.6.1.2.1.4.24.7.1";
    private const string IpCidrRouteEntry = "1.3.6.1.2.1.4.24.4.1";
    private const string BgpAsPath = "1.3.6.1.2.1.15.6.1.5";
    private const int RejectType = 2;
    private const int LocalType = 3;
    private const int RemoteType = 4;

    private static readonly IPAddress Target = IPAddress.Parse("10.1.2.3");

    private readonly FakeTimeProvider _time = new();
    private readonly EditableAgent _agent = new();
    private readonly DevicePoller _poller;
    private DeviceReading _reading;

    public RouteLookupTests() =>
        _poller = new DevicePoller(_agent, _time) { RouteQueries = new RouteQueries([Target], []) };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_longest_match_is_the_one_that_a_search_of_the_whole_table_finds(bool usesOldTable)
    {
        var random = new Random(1);
        IPAddress CreateAddress() => new([10, (byte)random.Next(4), (byte)random.Next(4), (byte)random.Next(256)]);
        var prefixes = Enumerable
            .Range(0, 300)
            .Select(_ => new IPNetwork(CreateAddress(), random.Next(20, 33)))
            .Where(prefix => prefix.BaseAddress.GetAddressBytes()[1] > 0)
            .Distinct()
            .ToList();
        foreach (var (position, prefix) in prefixes.Index())
        {
            AddRoute(prefix.ToString(), "192.0.2.1", ifIndex: position + 1, usesOldTable: usesOldTable);
        }

        var addresses = Enumerable.Range(0, 100).Select(_ => CreateAddress()).Distinct().ToList();
        _poller.RouteQueries = new RouteQueries(addresses, []);
        var routes = (await PollAsync()).Forwarding;

        Assert.All(addresses, address =>
        {
            var matches = prefixes.Index().Where(prefix => prefix.Item.Contains(address));
            var longest = matches.OrderByDescending(prefix => prefix.Item.PrefixLength).Take(1);
            Assert.Equal(
                longest.Select(prefix => prefix.Index + 1),
                routes[address].NextHops.Select(hop => hop.IfIndex)
            );
        });
        Assert.Equal(
            [RouteKind.NoRoute, RouteKind.Remote],
            routes.Values.Select(route => route.Kind).Distinct().Order()
        );
    }

    [Fact]
    public async Task All_equal_cost_next_hops_are_found_and_a_standby_route_is_not()
    {
        AddRoute("0.0.0.0/0", "192.0.2.9", ifIndex: 9);
        AddRoute("10.1.0.0/16", "192.0.2.1", ifIndex: 1);
        AddRoute("10.1.0.0/16", "192.0.2.2", ifIndex: 2);
        AddRoute("10.1.0.0/16", "192.0.2.3", ifIndex: 3, metric: 200);
        AddRoute("10.1.0.0/24", "192.0.2.4", ifIndex: 4);

        var route = (await PollAsync()).Forwarding[Target];

        Assert.Equal((RouteKind.Remote, 16), (route.Kind, route.PrefixLength));
        Assert.Equal([new(IPAddress.Parse("192.0.2.1"), 1), new(IPAddress.Parse("192.0.2.2"), 2)], route.NextHops);
    }

    [Theory]
    [InlineData(RejectType, 1, "Reject")]
    [InlineData(LocalType, 0, "Reject")]
    [InlineData(LocalType, 1, "Local")]
    public async Task A_route_without_a_next_hop_is_told_by_its_type_and_interface(int type, int ifIndex, string kind)
    {
        AddRoute("10.1.2.0/24", "0.0.0.0", ifIndex, type);
        Assert.Equal(kind, (await PollAsync()).Forwarding[Target].Kind.ToString());
    }

    [Fact]
    public async Task Each_address_family_needs_rows_of_its_own_to_count_as_served()
    {
        var ipv6Target = IPAddress.Parse("2001:db8::5");
        AddRoute("2001:db8::/48", "fe80::1", ifIndex: 7);
        _poller.RouteQueries = new RouteQueries([Target, ipv6Target], []);

        var routes = (await PollAsync()).Forwarding;

        Assert.Equal(RouteKind.TableNotServed, routes[Target].Kind);
        Assert.Equal([new NextHop(IPAddress.Parse("fe80::1"), 7)], routes[ipv6Target].NextHops);
        Assert.Equal(1, await CountRequestsOfPollAsync());
    }

    [Fact]
    public async Task An_unchanged_route_costs_no_request_and_a_changed_one_is_found_by_the_next_poll()
    {
        AddRoute("10.0.0.0/8", "192.0.2.8", ifIndex: 8);
        AddRoute("10.1.2.3/32", "192.0.2.1", ifIndex: 1);
        var answers = await PollAsync();
        Assert.Equal(1, await CountRequestsOfPollAsync());
        _time.Advance(TimeSpan.FromMinutes(2));
        Assert.Same(answers, await PollAsync());

        _agent.RemoveWhere(".10.1.2.3.32.");
        Assert.Equal(8, (await PollAsync()).Forwarding[Target].PrefixLength);
    }

    [Theory]
    [InlineData("there was no route")]
    [InlineData("the route discarded")]
    [InlineData("the destination is suspect")]
    [InlineData("the device is read again")]
    [InlineData("a minute has passed")]
    public async Task A_more_specific_route_is_noticed_if(string reason)
    {
        AddRoute("172.16.0.0/12", "192.0.2.8", ifIndex: 8);
        if (reason != "there was no route")
        {
            AddRoute("10.0.0.0/8", "192.0.2.8", ifIndex: 8, reason == "the route discarded" ? RejectType : RemoteType);
        }

        await PollAsync();
        AddRoute("10.1.2.3/32", "192.0.2.1", ifIndex: 1);
        if (reason == "the destination is suspect")
        {
            _poller.RouteQueries = _poller.RouteQueries with { SuspectDestinations = [Target] };
        }
        else if (reason == "the device is read again")
        {
            _reading = null;
        }
        else if (reason == "a minute has passed")
        {
            Assert.Equal(1, await CountRequestsOfPollAsync());
            _time.Advance(TimeSpan.FromSeconds(40));
        }

        Assert.Equal(32, (await PollAsync()).Forwarding[Target].PrefixLength);
    }

    [Fact]
    public async Task A_table_that_empties_is_not_taken_for_a_lost_route()
    {
        AddRoute("10.1.2.3/32", "192.0.2.1", ifIndex: 1);
        await PollAsync();
        _agent.RemoveWhere(InetCidrRouteEntry);
        Assert.Equal(RouteKind.TableNotServed, (await PollAsync()).Forwarding[Target].Kind);

        AddRoute("10.1.2.3/32", "192.0.2.1", ifIndex: 1);
        Assert.Equal(RouteKind.Remote, (await PollAsync()).Forwarding[Target].Kind);
    }

    [Fact]
    public async Task Many_destinations_are_spread_over_polls_and_all_get_their_turn()
    {
        AddRoute("172.16.0.0/12", "192.0.2.8", ifIndex: 8);
        var addresses = Enumerable.Range(0, 250).Select(host => new IPAddress([10, 0, 0, (byte)host]));
        _poller.RouteQueries = new RouteQueries([.. addresses], []);

        Assert.Equal(LookupLimiter.MaxAddressesPerPoll, (await PollAsync()).Forwarding.Count);
        await PollAsync();
        Assert.Equal(250, (await PollAsync()).Forwarding.Count);
    }

    [Fact]
    public async Task Failing_look_ups_give_no_answer_do_not_fail_the_poll_and_back_off()
    {
        AddRoute("172.16.0.0/12", "192.0.2.8", ifIndex: 8);
        await PollAsync();
        _agent.FailsGetNext = true;
        _agent.RequestCount = 0;
        const int PollCount = 20;
        for (var poll = 0; poll < PollCount; poll++)
        {
            Assert.Empty((await PollAsync()).Forwarding);
        }

        Assert.InRange(_agent.RequestCount - PollCount, 1, 6);
    }

    [Fact]
    public async Task Route_rows_that_time_out_do_not_fail_the_poll_and_are_asked_for_less_and_less()
    {
        AddRoute("10.1.2.3/32", "192.0.2.1", ifIndex: 1);
        await PollAsync();
        _agent.FailsGetOfRoutes = true;
        for (var poll = 0; poll < 60; poll++)
        {
            await PollAsync();
        }

        Assert.InRange(_agent.FailedGetCount, 2, 5);
        Assert.Empty((await PollAsync()).Forwarding);

        _agent.FailsGetOfRoutes = false;
        _time.Advance(TimeSpan.FromMinutes(16));
        Assert.Equal(RouteKind.Remote, (await PollAsync()).Forwarding[Target].Kind);
    }

    [Fact]
    public async Task BGP_gives_the_longest_prefix_of_each_peer_and_is_asked_again_after_a_reading()
    {
        _poller.RouteQueries = new RouteQueries([], [Target]);
        Assert.False((await PollAsync()).Bgp[Target].IsTableServed);

        _agent.Set($"{BgpAsPath}.0.0.0.0.0.192.0.2.1", SnmpValue.Of([2, 1, 0, 1]));
        _agent.Set($"{BgpAsPath}.0.0.0.0.0.192.0.2.2", SnmpValue.Of([2, 1, 0, 2]));
        _agent.Set($"{BgpAsPath}.10.1.2.0.24.192.0.2.2", SnmpValue.Of([2, 2, 0, 2, 0, 3]));
        _agent.Set($"{BgpAsPath}.10.1.2.4.32.192.0.2.3", SnmpValue.Of([2, 1, 0, 4]));
        var paths = (await PollAsync()).Bgp[Target].Paths;
        Assert.Equal(
            ["192.0.2.2 /24 2 3", "192.0.2.1 /0 1"],
            paths.Select(path => $"{path.Peer} /{path.PrefixLength} {string.Join(' ', path.AsPath)}")
        );

        _time.Advance(TimeSpan.FromMinutes(2));
        await PollAsync();
        Assert.Equal(1, await CountRequestsOfPollAsync());
        _reading = null;
        Assert.Equal((await PollAsync()).Bgp[Target].LookedUpAt, _time.GetUtcNow());
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("0202fde8fde9", "65000 65001")]
    [InlineData("02020000fde80000fde9", "65000 65001")]
    [InlineData("0201fa56ea00", "4200000000")]
    [InlineData("0201fde80102fde9fdea", "65000 65001 65002")]
    [InlineData("0203fde8", null)]
    public void An_AS_path_is_read_with_numbers_of_either_size(string hex, string? expected)
    {
        var path = BgpPathTable.DecodeAsPath(Convert.FromHexString(hex));
        Assert.Equal(expected, path is null ? null : string.Join(' ', path));
    }

    private static string ToTypedArcs(IPAddress address) =>
        (address.GetAddressBytes().Length == 4 ? "1.4." : "2.16.") + FakeDevice.ToOidArcs(address.ToString());

    private void AddRoute(
        string prefix,
        string nextHop,
        int ifIndex,
        int type = RemoteType,
        int metric = 20,
        bool usesOldTable = false
    )
    {
        var network = IPNetwork.Parse(prefix);
        if (usesOldTable)
        {
            var mask = new IPNetwork(IPAddress.Broadcast, network.PrefixLength).BaseAddress;
            var oldIndex = $"{network.BaseAddress}.{mask}.0.{nextHop}";
            _agent.Set($"{IpCidrRouteEntry}.5.{oldIndex}", SnmpValue.Of(ifIndex));
            _agent.Set($"{IpCidrRouteEntry}.6.{oldIndex}", SnmpValue.Of(type));
            return;
        }

        var index =
            $"{ToTypedArcs(network.BaseAddress)}.{network.PrefixLength}.2.0.0.{ToTypedArcs(IPAddress.Parse(nextHop))}";
        _agent.Set($"{InetCidrRouteEntry}.7.{index}", SnmpValue.Of(ifIndex));
        _agent.Set($"{InetCidrRouteEntry}.8.{index}", SnmpValue.Of(type));
        _agent.Set($"{InetCidrRouteEntry}.12.{index}", SnmpValue.Of(metric));
    }

    private async Task<RouteAnswers> PollAsync()
    {
        _time.Advance(TimeSpan.FromSeconds(10));
        _reading ??= (await new FakeDevice("a").AddPort("p").ReadAsync()).Reading;
        return (await _poller.PollAsync(_reading, watched: [], default)).Routes;
    }

    private async Task<int> CountRequestsOfPollAsync()
    {
        _agent.RequestCount = 0;
        await PollAsync();
        return _agent.RequestCount;
    }

    /// <summary>An agent whose values a test can change. It counts requests, and must never be walked.</summary>
    private sealed class EditableAgent : ISnmpClient
    {
        private readonly List<VarBind> _values = [];

        public int RequestCount { get; set; }

        public bool FailsGetNext { get; set; }

        public bool FailsGetOfRoutes { get; set; }

        public int FailedGetCount { get; private set; }

        public void Set(string oid, SnmpValue value) => _values.Add(new VarBind(Oid.Parse(oid), value));

        public void RemoveWhere(string part) => _values.RemoveAll(value => value.Oid.ToString().Contains(part));

        public Task<IReadOnlyList<SnmpValue>> GetAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
        {
            RequestCount++;

            // Only the poll's own request mixes route rows with other values.
            var routeRowCount = oids.Count(oid => oid.ToString().Contains(InetCidrRouteEntry));
            if (FailsGetOfRoutes && routeRowCount > 0 && routeRowCount < oids.Count)
            {
                FailedGetCount++;
                throw new SnmpException("no answer", isSilence: true);
            }

            return new MibView(_values).GetAsync(oids, cancel);
        }

        public Task<IReadOnlyList<VarBind>> GetNextAsync(IReadOnlyList<Oid> oids, CancellationToken cancel)
        {
            RequestCount++;
            return FailsGetNext
                ? throw new SnmpException("no answer")
                : new MibView(_values).GetNextAsync(oids, cancel);
        }

        public Task<IReadOnlyList<IReadOnlyList<VarBind>>> WalkAsync(
            IReadOnlyList<Oid> columns,
            CancellationToken cancel
        ) => throw new InvalidOperationException("A routing table must not be walked.");
    }
}
