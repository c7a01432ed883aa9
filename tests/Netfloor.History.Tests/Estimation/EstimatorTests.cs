using Netfloor.Reliability;

namespace Netfloor.History.Tests.Estimation;

/// <summary>Tests the calibration of <see cref="Estimator"/>, and how its limits respond to a history.</summary>
public class EstimatorTests
{
    private static readonly DateTimeOffset Start = SimulatedHistory.Epoch;
    private static readonly Period Year = new(Start, Start.AddDays(365));

    [Fact]
    public void The_bound_holds_in_95_percent_of_simulated_histories_and_is_not_loose_after_a_year()
    {
        var yearsOf40Links = SimulatedHistory.CalibrationCases(40).Where(history => history.Days == 365);
        Assert.All(SimulatedHistory.CalibrationCases(10, 200).Concat(yearsOf40Links), history =>
        {
            var (coverage, overstatement) = history.Calibrate(runs: history.LinkCount == 200 ? 100 : 200, seed: 1);
            Assert.InRange(coverage, 0.95, 1);
            Assert.InRange(overstatement, 1, GetMaxOverstatement(history));
        });
    }

    [Fact]
    public void A_little_more_time_moves_a_limit_a_little_and_the_same_history_not_at_all()
    {
        int[] extraHours = [0, 0, 1, 2, 3];
        var limits = extraHours
            .Select(hours => EstimateLimit("l0", CreatePool(new Period(Start, Year.End.AddHours(hours)))))
            .ToList();
        Assert.Equal(limits[0], limits[1]);
        Assert.All(limits, limit => AssertClose(limits[0], limit, 0.005));
    }

    [Fact]
    public void A_link_with_no_history_is_estimated_from_its_pool()
    {
        var inUnreliablePool = EstimateLimit("new", CreatePool(Year, outagesPerLink: 40));
        var inReliablePool = EstimateLimit("new", CreatePool(Year, outagesPerLink: 2));
        Assert.True(inUnreliablePool > 5 * inReliablePool);
    }

    [Fact]
    public void A_limit_is_never_below_the_measured_unavailability_however_good_the_pool_is()
    {
        var evidence = CreatePool(Year);
        evidence[ComponentId.Link("bad")] = new Evidence([Year], [new Period(Start.AddDays(10), Start.AddDays(110))]);
        Assert.InRange(EstimateLimit("bad", evidence), 0.273, 1);
    }

    [Fact]
    public void An_open_outage_counts_for_more_than_one_that_has_ended()
    {
        Assert.True(EstimateWithFinalOutage(isOpen: true) > 1.3 * EstimateWithFinalOutage(isOpen: false));

        static double EstimateWithFinalOutage(bool isOpen)
        {
            var evidence = CreatePool(Year);
            evidence[ComponentId.Link("x")] = new Evidence(
                [Year],
                [new Period(Year.End.AddDays(-2), Year.End)],
                isOpen
            );
            return EstimateLimit("x", evidence);
        }
    }

    [Fact]
    public void One_link_with_thousands_of_brief_outages_does_not_make_other_repairs_look_short()
    {
        var evidence = CreatePool(Year);
        var before = EstimateLimit("l0", evidence);
        evidence[ComponentId.Link("blips")] = CreateEvidence(5000, i => Start.AddHours(i), TimeSpan.FromSeconds(1));
        Assert.True(EstimateLimit("l0", evidence) > 0.7 * before);
    }

    [Fact]
    public void A_burst_of_flaps_is_one_piece_of_evidence()
    {
        // The downtime is the same, but one large episode leaves more uncertainty than 300 small ones.
        var inOneBurst = EstimateWithOutagesAt(i => Start.AddMinutes(30 * i));
        var spreadOut = EstimateWithOutagesAt(i => Start.AddDays(1.2 * i));
        Assert.True(inOneBurst > 2 * spreadOut);

        static double EstimateWithOutagesAt(Func<int, DateTimeOffset> getStart) =>
            EstimateLimit(
                "x",
                new() { [ComponentId.Link("x")] = CreateEvidence(300, getStart, TimeSpan.FromMinutes(20)) }
            );
    }

    /// <summary>Returns the largest acceptable ratio of the bound's downtime to the true downtime.</summary>
    private static double GetMaxOverstatement(SimulatedHistory history) =>
        history switch
        {
            { Days: 365, LinkCount: >= 40, HeavyTail: true } => 7,
            { Days: 365, LinkCount: >= 40 } => 4,
            _ => double.MaxValue,
        };

    private static double EstimateLimit(string link, Dictionary<ComponentId, Evidence> evidence) =>
        new Estimator(evidence, confidence: 0.95).Of(ComponentId.Link(link)).Limit.Value;

    private static Evidence CreateEvidence(int outageCount, Func<int, DateTimeOffset> getStart, TimeSpan length)
    {
        var outages = Enumerable
            .Range(0, outageCount)
            .Select(getStart)
            .Select(start => new Period(start, start + length));
        return new Evidence([Year], [.. outages]);
    }

    /// <summary>Creates 30 links whose outages are nine days apart and last from one to six hours.</summary>
    private static Dictionary<ComponentId, Evidence> CreatePool(Period observed, int outagesPerLink = 3)
    {
        var evidence = new Dictionary<ComponentId, Evidence>();
        foreach (var link in Enumerable.Range(0, 30))
        {
            var outages = new List<Period>();
            foreach (var outage in Enumerable.Range(0, outagesPerLink))
            {
                var start = Start.AddDays(9 * outage);
                outages.Add(new Period(start, start.AddHours(1 + ((link + outage) % 6))));
            }

            evidence[ComponentId.Link($"l{link}")] = new Evidence([observed], outages);
        }

        return evidence;
    }
}
