using Netfloor.Reliability;

namespace Netfloor.History.Tests.Estimation;

public class EstimatorTests
{
    private static readonly DateTimeOffset Zero = SimulatedHistory.Epoch;
    private static readonly Period Year = new(Zero, Zero.AddDays(365));

    [Fact]
    public void The_promise_holds_in_95_percent_of_simulated_histories_and_is_not_loose_after_a_year()
    {
        Assert.All(
            SimulatedHistory
                .CalibrationCases(10, 200)
                .Concat(SimulatedHistory.CalibrationCases(40).Where(history => history.Days == 365)),
            history =>
            {
                var (held, overstatement) = history.Calibrate(runs: history.LinkCount == 200 ? 100 : 200, seed: 1);
                Assert.InRange(held, 0.95, 1);
                Assert.InRange(
                    overstatement,
                    1,
                    history is { Days: 365, LinkCount: >= 40 } ? (history.HeavyTail ? 7 : 4) : double.MaxValue
                );
            }
        );
    }

    [Fact]
    public void A_little_more_time_moves_a_limit_a_little_and_the_same_history_not_at_all()
    {
        var limits = new[] { 0, 0, 1, 2, 3 }
            .Select(hours => Limit("l0", Peers(new Period(Zero, Year.End.AddHours(hours)))))
            .ToList();
        Assert.Equal(limits[0], limits[1]);
        Assert.All(limits, limit => AssertClose(limits[0], limit, 0.005));
    }

    [Fact]
    public void A_link_with_no_history_takes_after_its_network() =>
        Assert.True(Limit("new", Peers(Year, outages: 40)) > 5 * Limit("new", Peers(Year, outages: 2)));

    [Fact]
    public void A_link_is_promised_no_more_than_it_has_given_however_good_its_peers_are()
    {
        var evidence = Peers(Year);
        evidence[ComponentId.Link("bad")] = new Evidence([Year], [new Period(Zero.AddDays(10), Zero.AddDays(110))]);
        Assert.InRange(Limit("bad", evidence), 0.273, 1);
    }

    [Fact]
    public void An_open_outage_counts_for_more_than_one_that_has_ended()
    {
        double With(bool isOpen) =>
            Limit(
                "x",
                new(Peers(Year))
                {
                    [ComponentId.Link("x")] = new Evidence(
                        [Year],
                        [new Period(Year.End.AddDays(-2), Year.End)],
                        isOpen
                    ),
                }
            );
        Assert.True(With(isOpen: true) > 1.3 * With(isOpen: false));
    }

    [Fact]
    public void One_link_with_thousands_of_blips_does_not_make_the_others_repairs_look_short()
    {
        var evidence = Peers(Year);
        var before = Limit("l0", evidence);
        evidence[ComponentId.Link("blips")] = new Evidence(
            [Year],
            [.. Enumerable.Range(0, 5000).Select(i => new Period(Zero.AddHours(i), Zero.AddHours(i).AddSeconds(1)))]
        );
        Assert.True(Limit("l0", evidence) > 0.7 * before);
    }

    [Fact]
    public void A_burst_of_flaps_is_one_piece_of_evidence()
    {
        double With(Func<int, DateTimeOffset> start) =>
            Limit(
                "x",
                new()
                {
                    [ComponentId.Link("x")] = new(
                        [Year],
                        [.. Enumerable.Range(0, 300).Select(i => new Period(start(i), start(i).AddMinutes(20)))]
                    ),
                }
            );
        Assert.True(With(i => Zero.AddMinutes(30 * i)) > 2 * With(i => Zero.AddDays(1.2 * i)));
    }

    private static double Limit(string link, Dictionary<ComponentId, Evidence> evidence) =>
        new Estimator(evidence, 0.95).Of(ComponentId.Link(link)).Limit.Value;

    private static Dictionary<ComponentId, Evidence> Peers(Period observed, int outages = 3) =>
        Enumerable
            .Range(0, 30)
            .ToDictionary(
                i => ComponentId.Link($"l{i}"),
                i => new Evidence(
                    [observed],
                    [
                        .. Enumerable
                            .Range(0, outages)
                            .Select(k => new Period(
                                Zero.AddDays(9 * k),
                                Zero.AddDays(9 * k).AddHours(1 + ((i + k) % 6))
                            )),
                    ]
                )
            );
}
