using System.Net;
using Netfloor.Analysis.Views;
using Netfloor.Cluster.Messages;
using Netfloor.Discovery;
using Netfloor.Discovery.Forwarding;
using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Reading;
using Netfloor.Discovery.Routing;
using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Forwarding;
using Netfloor.Monitoring.Tracking.Specs;
using Netfloor.Reliability;
using Netfloor.Snmp;

namespace Netfloor.Cluster.Tests.Messages;

/// <summary>One serialized message of each type. Between them they use every field of the wire format.</summary>
internal static class SampleMessages
{
    private const string Adjacency = "adjacency(a:eth1--b:eth2)";

    private static readonly DateTimeOffset Noon = new(2026, 1, 2, 12, 0, 0, TimeSpan.Zero);
    private static readonly Cable Cable = new(new LinkEnd("a", "eth1"), new LinkEnd("b", "eth2"));
    private static readonly ComponentId Link = ComponentId.Link(Cable.Name);
    private static readonly ComponentId Node = ComponentId.Node("a");
    private static readonly ComponentId Group = ComponentId.Group("duct");
    private static readonly WatchedPort WatchedPort = new("eth1", ["lldp eth1 b eth2"], "ae0", ["ospf eth1 b"]);

    /// <summary>Serializes the samples, by the name of their serializer in <see cref="MessageSerializer"/>.</summary>
    public static Dictionary<string, byte[]> SerializeAll() =>
        new()
        {
            [nameof(MessageSerializer.PollResults)] = MessageSerializer.PollResults.Serialize(CreatePollResults()),
            [nameof(MessageSerializer.Reading)] = MessageSerializer.Reading.Serialize(CreateReading()),
            [nameof(MessageSerializer.WatchList)] = MessageSerializer.WatchList.Serialize(CreateWatchList()),
            [nameof(MessageSerializer.Forwarding)] = MessageSerializer.Forwarding.Serialize(CreateForwarding()),
            [nameof(MessageSerializer.LinkStates)] = MessageSerializer.LinkStates.Serialize([
                new LinkState(Cable, Cable.Name, PortStatus.Shut, Outages: 3),
            ]),
            [nameof(MessageSerializer.DeviceStates)] = MessageSerializer.DeviceStates.Serialize([CreateDeviceState()]),
            [nameof(MessageSerializer.StateHeader)] = MessageSerializer.StateHeader.Serialize(
                new NetworkStateHeader(2, 1, [new UnroutedCable(Cable.Name, "no adjacency")])
                {
                    Conditions = [new(Adjacency, PortStatus.Down)],
                }
            ),
            [nameof(MessageSerializer.DiscoveredNetwork)] = MessageSerializer.DiscoveredNetwork.Serialize(
                CreateDiscoveredNetwork()
            ),
            [nameof(MessageSerializer.PairReport)] = MessageSerializer.PairReport.Serialize(CreatePairReport()),
            [nameof(MessageSerializer.ReportHeader)] = MessageSerializer.ReportHeader.Serialize(CreateReportHeader()),
            [nameof(MessageSerializer.Heartbeat)] = MessageSerializer.Heartbeat.Serialize(CreateHeartbeat()),
        };

    public static DeviceReading CreateReading()
    {
        var port = new Port(101, "eth1")
        {
            Status = PortStatus.Up,
            Type = 6,
            IfName = "eth1",
            Description = "Ethernet 1",
            Alias = "to b",
            Mac = "02:00:00:00:01:01",
            IsOutOfBand = true,
        };
        var table = new PortTable([port], new InterfaceStack([(200, 101)], [(201, 101)], [101]));
        var resolver = new LocalPortResolver(table, new() { [1] = new("Eth1", "port 1") }, new() { [7] = 101 });
        var neighbor = new Neighbor(Neighbor.Lldp, port)
        {
            RemoteName = "b",
            RemoteChassis = "02:00:00:00:00:02",
            RemoteDeviceId = "b.example",
            RemotePort = "eth2",
            RemotePortDescription = "to a",
            ManagementAddresses = [IPAddress.Parse("2001:db8::2")],
            RowIndex = new Oid(0, 1, 1),
            IdentityVarBinds = [new VarBind(new Oid(1, 0, 8802), SnmpValue.Of("b"))],
        };
        return new DeviceReading(resolver)
        {
            Names = ["a"],
            ChassisId = "02:00:00:00:00:01",
            BridgeMac = "02:00:00:00:01:00",
            HardwareByIfIndex = new Dictionary<int, PortHardware> { [101] = new("slot 1", "member 2", true, false) },
            Neighbors = [neighbor],
            KnowsNeighbors = true,
            HoldTime = TimeSpan.FromMinutes(2),
            Protocols = new HashSet<string> { "lldp", "ospf" },
            Routing = CreateRouting(port),
            HasHostUptime = true,
            Warnings = ["no CDP table"],
        };
    }

    private static RoutingReading CreateRouting(Port port)
    {
        var process = new RoutingProcess("ospf", "ospf3", "198.51.100.1");
        var peer = new RoutingPeer(process, LocalPort: null, IPAddress.Parse("192.0.2.2"), "198.51.100.2", IsUp: true)
        {
            StateVarBinds = [new VarBind(new Oid(1, 3, 14), SnmpValue.Of(8))],
            HoldSeconds = 40,
            OspfArea = 7,
            IsisLevels = IsisLevels.Both,
            RemoteAsn = 4_200_000_002,
        };
        return new RoutingReading([new InterfaceAddress(IPAddress.Parse("192.0.2.1"), 30, port)], [process], [peer])
        {
            IsisLevelStates = [new VarBind(new Oid(1, 3, 138), SnmpValue.Empty(SnmpType.NoSuchInstance))],
            Asn = 4_200_000_001,
            OwnAddress = IPAddress.Parse("198.51.100.1"),
            OwnAddressAreas = [new DiscoveredArea("ospf", 0), new DiscoveredArea("isis", Number: null)],
            DefaultOnlyAreas = [new DiscoveredArea("ospf", 7)],
            SummarizedAreas = [new DiscoveredArea("ospfv3", 8)],
            AreaVarBinds = [new VarBind(new Oid(1, 3, 14, 4), SnmpValue.Of(2))],
            Warnings = ["no BGP table"],
        };
    }

    private static PollResultMessage[] CreatePollResults()
    {
        var portStates = new Dictionary<string, PortState> { ["eth1"] = new(PortStatus.Down, Noon.AddSeconds(-5)) };
        var poll = new DevicePoll(
            new PortPoll(Noon, portStates, MustReadAgain: true),
            new Dictionary<string, LagMembership> { ["eth1"] = new("ae0", new PortState(PortStatus.Up), false) },
            new HashSet<string> { "lldp eth1 b eth2" },
            CreateReading(),
            new AgentTimestamps(Noon.AddTicks(-1), Noon, 9000, new Dictionary<string, long> { ["eth1"] = 8500 })
        )
        {
            HostUptime = TimeSpan.FromDays(1),
            Routes = CreateRouteAnswers(),
        };
        var answered = new PollOutcome([WatchedPort], poll, Failure: null, TimeSpan.FromMilliseconds(4));
        var unanswered = new PollOutcome([], Poll: null, "timeout", TimeSpan.FromSeconds(3)) { FailedAt = Noon };
        return
        [
            new("a", Noon)
            {
                Outcome = answered,
                ReadingVersion = 7,
                SerializedReading = [1, 2, 3],
            },
            new("b", Noon) { Outcome = unanswered },
            new("c", Noon) { ReadFailure = "timeout" },
            new("d", Noon) { IsAborted = true },
        ];
    }

    private static WatchList CreateWatchList()
    {
        IPAddress[] destinations = [IPAddress.Parse("198.51.100.2"), IPAddress.Parse("2001:db8::2")];
        var queries = new RouteQueries(destinations, [destinations[0]]) { SuspectDestinations = [destinations[1]] };
        return new WatchList([WatchedPort], queries);
    }

    private static RouteAnswers CreateRouteAnswers()
    {
        var peer = IPAddress.Parse("192.0.2.2");
        var forwarding = new Dictionary<IPAddress, ForwardingRoute>
        {
            [IPAddress.Parse("198.51.100.2")] = new(RouteKind.Remote, 32, [new NextHop(peer, 101)], Noon),
            [IPAddress.Parse("198.51.100.3")] = new(RouteKind.Local, 31, [new NextHop(null, 101)], Noon),
            [IPAddress.Parse("198.51.100.4")] = new(RouteKind.Reject, 24, [], Noon),
            [IPAddress.Parse("203.0.113.1")] = new(RouteKind.NoRoute, 0, [], Noon),
            [IPAddress.Parse("2001:db8::2")] = new(RouteKind.TableNotServed, 0, [], Noon),
        };
        var bgp = new BgpRoutes(IsTableServed: true, [new BgpPath(peer, 24, [64512, 4200000000])], Noon);
        return new RouteAnswers(forwarding, new Dictionary<IPAddress, BgpRoutes> { [forwarding.Keys.First()] = bgp });
    }

    private static Dictionary<string, PairForwarding> CreateForwarding() =>
        new()
        {
            ["p"] = PairForwarding.Working,
            ["q"] = new(ForwardingStatus.Broken, "a", "the route ends at a"),
            ["r"] = new(ForwardingStatus.NeverWorked, "b", "the route loops at b"),
        };

    private static DeviceState CreateDeviceState() =>
        new("a", "192.0.2.1", PortStatus.Unknown, false, TimeSpan.FromSeconds(3), "timeout") { IsOverloaded = true };

    private static DiscoveredNetwork CreateDiscoveredNetwork()
    {
        var lineage = ComponentLineage.Empty.WithReplacement(ComponentId.Link("old"), Link, true, Noon.AddDays(-1));
        var retiredLinks = new HashSet<string> { "old" };
        var hosts = new HashSet<string> { "b" };
        var network = new DiscoveredNetwork(["a", "b"], [Cable], retiredLinks, hosts, lineage, Noon);
        return network with
        {
            HasUnnamedDevices = true,
            PortLocations = network.PortLocations.Add(("a", "eth1"), new PortHardwareLocation("1", "slot 2", "unit 3")),
            ConfirmedUntil = Noon.AddSeconds(-1),
            Routing = new HashSet<RoutingFact> { new LinkArea(Cable.Name, RoutingArea.Level2) },
            Conditions = [Adjacency],
        };
    }

    private static PairReport CreatePairReport()
    {
        var pair = new Pair("p")
        {
            From = ["a"],
            To = ["b"],
            Among = ["c"],
            MaxHops = 4,
            ExcludeEndpoints = true,
            TargetUnavailability = 1e-5,
            Allowance = 1e-7,
            Weight = 2,
        };
        var designResult = new PairResult(new Bounds(1e-300, 0.5), 0.25, Exact: false, WithinTolerance: true);
        var liveResult = new PairResult(new Bounds(0.1, 0.6), 0.2, Exact: true, WithinTolerance: false)
        {
            Note = "out of time",
            Gap = 0.01,
            Margin = new Margin(0.2, 0.3, 0.1) { HasFailedTogether = true },
            ObservedUnavailability = 0.15,
            CommonCauseAllowance = 0.05,
        };
        var live = new ViewReport(liveResult, 1)
        {
            Redundancy = new RedundancyLevel(0.2, [Group]),
            IsExplainedByMaintenance = true,
            Cuts = new ComponentSets([new ComponentSet([Link, Group], 0.125)], Complete: true),
            SinglePointsOfFailure = [Node],
            LeftOutPaths = [new LeftOutPathReport(["a", "c", "b"], "c passes on no routes", "Vouch for c")],
            Dependence = new Dependence([new Importance(Node, 0.9, 0.4)], double.PositiveInfinity, 3600),
            DegradedBy =
            [
                (Link, Standing.Up),
                (Link, Standing.Down),
                (Link, Standing.Unknown),
                (Link, Standing.Maintenance),
                (Link, Standing.Unpolled),
                (Node, Standing.Overloaded),
            ],
        };
        return new PairReport(pair, new ViewReport(designResult, null), live) { HasLostRedundancy = true };
    }

    private static ReportHeader CreateReportHeader()
    {
        var faults = new LiveFaults([Link], [ComponentId.Node("b")], [Group], [Node]);
        var version = new InputVersion
        {
            Leadership = 1,
            Config = 2,
            Imports = 3,
            Topology = 4,
            Losses = 5,
            States = 6,
        };
        return new ReportHeader(["p"], faults, Noon, version, ModelVersion: version with { Topology = 3, Losses = 0 });
    }

    private static LeaderHeartbeat CreateHeartbeat() =>
        new(
            "nms-a",
            Noon,
            new Dictionary<string, DateTimeOffset?> { ["poll"] = Noon.AddSeconds(-1), ["analysis"] = null },
            new Dictionary<string, string> { ["pairs"] = "cd80da1755d02c80" }
        );
}
