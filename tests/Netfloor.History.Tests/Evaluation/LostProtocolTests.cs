using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.SampleHistory;

namespace Netfloor.History.Tests.Evaluation;

/// <summary>Tests a link from a to b that runs several routing protocols and loses some.</summary>
/// <remarks>
/// Times are in seconds. Polls are 10 apart, and the hold time is 40 for OSPF, 30 for IS-IS and 180 for BGP.
/// </remarks>
public class LostProtocolTests
{
    private static readonly string[] Devices = ["a", "b"];

    private readonly LinkStateEvaluator _evaluator = new();

    private EvaluatedLink Link => _evaluator.Links["l"];

    private OperState State => Link.Evaluation.State;

    [Theory]
    [InlineData("ospf", "isis", 30, "Ospf")]
    [InlineData("ospf", "bgp", 180, "Ospf")]
    [InlineData("bgp", "ospf", 40, "Bgp")]
    [InlineData("ospfv3", "bgp6", 180, "OspfV3")]
    [InlineData("ospf-indirect", "ospf", 40, "")]
    public void A_link_is_unknown_until_the_surviving_protocol_has_outlasted_its_own_hold_time(
        string lost,
        string survivor,
        int holdSeconds,
        string expectedLost
    )
    {
        Start(lost, survivor);
        Poll(1000, isUp: false, lost);
        Assert.Equal(UnknownStateReason.ProtocolLost, Link.Evaluation.UnknownReason);
        Assert.False(_evaluator.GetDevice("a").HasRoutingHoldExpired(At(999 + holdSeconds)));
        Poll(999 + holdSeconds, isUp: true);
        Assert.Equal(OperState.Unknown, State);
        Assert.Empty(Link.LostProtocols);

        Assert.True(_evaluator.GetDevice("a").HasRoutingHoldExpired(At(1000 + holdSeconds)));
        Poll(1000 + holdSeconds, isUp: true);
        Assert.Equal(OperState.Up, State);
        Assert.Equal(expectedLost, string.Join(' ', Link.LostProtocols));
        Assert.False(_evaluator.GetDevice("a").HasRoutingHoldExpired(At(5000)));
        Assert.Equal($"0..990 {1000 + holdSeconds}..9000 | ", FormatHistory());

        Poll(2000, isUp: true, lost);
        Assert.Empty(Link.LostProtocols);
    }

    [Fact]
    public void A_silent_fault_dates_from_the_first_protocol_that_noticed_it()
    {
        Start("ospf", "bgp");
        Poll(1000, isUp: false, "ospf");
        Poll(1140, isUp: false, "bgp");
        Assert.Equal(OperState.Down, State);
        Assert.Empty(Link.LostProtocols);

        // The first adjacency to come back has just crossed the link, so there is no wait.
        Poll(1160, isUp: true, "ospf");
        Assert.Equal(OperState.Up, State);
        Assert.Equal([RoutingProtocol.Bgp], Link.LostProtocols);
        Assert.Equal("0..9000 | Polled 810..1160", FormatHistory());
    }

    [Fact]
    public void A_protocol_that_was_taken_off_long_ago_does_not_date_a_later_fault()
    {
        Start("ospf", "isis");
        Poll(1000, isUp: false, "ospf");
        Poll(1030, isUp: true);
        Poll(5000, isUp: false, "isis");
        Assert.Equal(At(4990 - 180), Link.OpenOutage!.Period.Start);
        Assert.Equal([RoutingProtocol.Ospf], Link.LostProtocols);
    }

    [Theory]
    [InlineData("ospf", "ospfv3")]
    [InlineData("ospfv3", "ospf")]
    [InlineData("bgp", "bgp6")]
    [InlineData("ospf", "isis-indirect")]
    public void A_survivor_that_cannot_stand_in_leaves_the_link_unknown(string lost, string survivor)
    {
        Start(lost, survivor);
        Poll(1000, isUp: false, lost);
        Poll(5000, isUp: true);
        Assert.Equal(UnknownStateReason.NoEquivalentProtocol, Link.Evaluation.UnknownReason);
        Assert.Equal("0..990 | ", FormatHistory());
    }

    [Fact]
    public void An_outage_ends_when_one_address_family_is_back()
    {
        Start("ospf", "ospfv3");
        Poll(1000, isUp: false, "ospf", "ospfv3");
        Poll(2000, isUp: true, "ospf");
        Assert.Equal("0..2000 | Polled 810..2000", FormatHistory());
    }

    [Fact]
    public void A_lost_protocol_stays_lost_when_its_process_is_removed()
    {
        Start("ospf", "isis");
        Poll(1000, isUp: false, "ospf");
        Poll(2000, isUp: null, "ospf");
        Assert.Equal(OperState.Up, State);
        Assert.Equal([RoutingProtocol.Ospf], Link.LostProtocols);

        Poll(3000, isUp: false, "isis");
        Assert.Equal(OperState.Down, State);
    }

    [Fact]
    public void A_protocol_that_cannot_be_read_may_still_carry_the_traffic_of_a_lost_one()
    {
        Start("ospf", "isis");
        Poll(1000, isUp: null, "ospf");
        Assert.Equal(UnknownStateReason.RoutingUnknown, Link.Evaluation.UnknownReason);
        Poll(2000, isUp: false, "isis");
        Assert.Equal(UnknownStateReason.RoutingUnknown, Link.Evaluation.UnknownReason);
    }

    [Fact]
    public void A_failed_BFD_session_takes_the_link_down_unless_it_went_with_one_of_several_protocols()
    {
        Start("ospf", "bgp", "bfd");
        Poll(1000, isUp: false, "bfd");
        Assert.Equal(OperState.Down, State);
        Poll(1100, isUp: true, "bfd");

        Poll(2000, isUp: false, "bfd", "bgp");
        Assert.Equal(OperState.Unknown, State);
        Poll(2040, isUp: true);
        Assert.Equal(OperState.Up, State);
    }

    private static PolledLinkEnd CreateEnd(string device, string peer, string[] protocols) =>
        new(device, "p", new Dictionary<string, string>())
        {
            ExpectedPeers = protocols.ToDictionary(protocol => $"{protocol} p", _ => peer),
        };

    private void Start(params string[] protocols)
    {
        PolledLinkEnd[] ends = [CreateEnd("a", "b", protocols), CreateEnd("b", "a", protocols)];
        _evaluator.Apply(new LinkFound("l", ends, Segment: null, At(0)));
        Poll(0, isUp: true, protocols);
        Assert.Equal(OperState.Up, State);
    }

    /// <summary>Polls both ends, and finds that the given protocols have changed to a state.</summary>
    private void Poll(int second, bool? isUp, params string[] protocols)
    {
        var properties = new DeviceProperties(
            HasNeighborTable: false,
            HasAnyNeighbor: false,
            HoldSeconds: 120,
            IsHost: false,
            ChassisId: null,
            Mac: null
        )
        {
            RoutingHoldSeconds = 180,
            ProtocolHoldSeconds = new ProtocolHoldSeconds(Ospf: 40, Isis: 30, Bgp: 180),
        };
        foreach (var device in Devices)
        {
            var poll = new PollDelta(device, At(Math.Max(0, second - 10)), At(second))
            {
                Properties = properties,
                Ports = second == 0 ? new() { ["p"] = new ObservedPortState(OperState.Up) } : null,
                RoutingPeers = protocols.ToDictionary(protocol => $"{protocol} p", _ => isUp),
            };
            _evaluator.Apply(poll);
        }
    }

    private string FormatHistory() => Format(_evaluator.BuildHistories(At(9000))[ComponentId.Link("l")]);
}
