using Netfloor.Reliability;

namespace Netfloor.History.Tests.OutageAttribution;

/// <summary>Times are minutes. Links x and y lead from a to b and share the group g; z leads from b to c. A p marks a planned outage.</summary>
public class AttributionTests
{
    private static readonly DateTimeOffset Zero = SimulatedHistory.Epoch;
    private static readonly Period Watched = Minutes("0-1000");

    private static readonly Network Network = new(
        "abc".Select(name => new Node($"{name}")),
        [
            new Link("x", "a", "b") { RiskGroups = ["g"] },
            new Link("y", "a", "b") { RiskGroups = ["g"] },
            new Link("z", "b", "c"),
        ],
        ["g"]
    );

    [Theory]
    [InlineData("z 10-11, z 12-13, z 17-20, z 100-101", "z 10-20 100-101")]
    [InlineData("b 100-160, x 99-162, y 100-161, z 101-160", "b 99-162")]
    [InlineData("c 100-160, z 100-400", "c 100-160, z 160-400")]
    [InlineData("c 100-160, z 50-160", "c 100-160, z 50-160")]
    [InlineData("x 100-200, y 101-300, x 500-510", "g 100-200, x 500-510, y 200-300")]
    public void Each_outage_goes_to_one_component(string recorded, string attributed) =>
        Assert.Equal(attributed, Text(Attribution.Of(Network, Histories(recorded), new CountingRules(Watched), [])));

    [Fact]
    public void A_link_earns_no_uptime_while_its_node_is_down() =>
        Assert.Equal(
            600 * 60,
            Attribution
                .Of(Network, Histories("c 100-500"), new CountingRules(Watched), [])[ComponentId.Link("z")]
                .Tally.ObservedSeconds
        );

    [Fact]
    public void A_node_or_group_with_a_stated_figure_leaves_the_links_their_outages() =>
        Assert.Equal(
            "a 100-200, x 100-200, y 101-200",
            Text(
                Attribution.Of(
                    Network,
                    Histories("a 100-200, x 100-200, y 101-200"),
                    new CountingRules(Watched),
                    [ComponentId.Group("g"), ComponentId.Node("a")]
                )
            )
        );

    [Theory]
    [InlineData(true, "z 10-20 100-250", 1000)]
    [InlineData(false, "z 200-250", 880)]
    public void Planned_work_counts_as_the_setting_says_and_an_overrun_always_does(
        bool countPlanned,
        string attributed,
        int observed
    )
    {
        var evidence = Attribution.Of(
            Network,
            Histories("z p10-20, z 100-250"),
            new CountingRules(Watched, countPlanned) { Maintenance = _ => [Minutes("90-200")] },
            []
        );
        Assert.Equal(
            (attributed, observed * 60),
            (Text(evidence), evidence[ComponentId.Link("z")].Tally.ObservedSeconds)
        );
    }

    [Fact]
    public void A_shared_duct_is_found_in_a_year_and_independent_links_are_rarely_suspected()
    {
        const int Runs = 200;
        var simulation = new SimulatedHistory(LinkCount: 40, Days: 365, HeavyTail: true, FailureRateFactor: 2);
        var (network, duct, found, falseAlarms) = (
            simulation.CreateNetwork(),
            new[] { ComponentId.Link("l0"), ComponentId.Link("l3") },
            0,
            0
        );
        for (var run = 0; run < Runs; run++)
        {
            var random = SimulatedHistory.CreateRandom(3, run);
            var histories = simulation
                .GenerateHistories(random)
                .ToDictionary(link => link.Key, link => link.Value.History);
            List<CommonCause> Suspects() =>
                CommonCauses.Find(
                    network,
                    Attribution.Of(network, histories, new CountingRules(simulation.Window), [])
                );
            falseAlarms += Suspects().Count > 0 ? 1 : 0;
            foreach (var cut in Enumerable.Range(0, 4).Select(_ => Zero.AddDays(364 * random.NextDouble())))
            {
                Array.ForEach(duct, id =>
                    histories[id] = histories[id] with
                    {
                        Outages =
                        [
                            .. histories[id].Outages,
                            new Outage(new Period(cut.AddSeconds(random.Next(60)), cut.AddHours(8))),
                        ],
                    }
                );
            }

            found += Suspects().Exists(cause => !duct.Except(cause.Members).Any()) ? 1 : 0;
        }

        TestContext.Current.TestOutputHelper.WriteLine(
            $"found in {found} and falsely suspected in {falseAlarms} of {Runs}"
        );
        Assert.InRange(found, 0.97 * Runs, Runs);
        Assert.InRange(falseAlarms, 0, 0.04 * Runs);
    }

    [Theory]
    [InlineData("x 100-200, y 150-300, z 500-510, z 512-520", false, 68, 0, "150-200 link:x+link:y, 500-520 link:z")]
    [InlineData("b 100-130, c 200-260, z 200-260", false, 90, 0, "100-130 node:b, 200-260 link:z")]
    [InlineData("b 100-130, c 200-260, z 200-260", true, 30, 60, "100-130 node:b")]
    public void A_replay_gives_a_pairs_downtime_and_its_causes(
        string recorded,
        bool excludeEnds,
        int down,
        int unobserved,
        string incidents
    )
    {
        var record = new Replay(Network, Histories(recorded), new CountingRules(Watched)).Of(
            new Pair("p")
            {
                From = ["a"],
                To = ["c"],
                ExcludeEndpoints = excludeEnds,
            },
            default
        );
        Assert.Equal((down * 60, (1000 - unobserved) * 60), (record.DownSeconds, record.ObservedSeconds));
        Assert.Equal(
            incidents,
            string.Join(
                ", ",
                record.Incidents.Select(incident => $"{Text(incident.Period)} {string.Join('+', incident.Cause)}")
            )
        );
    }

    [Fact]
    public void In_a_replay_a_backup_that_was_not_observed_does_not_save_the_pair_and_blind_time_counts_neither_way()
    {
        var histories = Histories("x 100-200");
        histories[ComponentId.Link("y")] = ComponentHistory.Empty;
        histories[ComponentId.Link("z")] = new ComponentHistory([Minutes("0-600")], []);
        var record = new Replay(Network, histories, new CountingRules(Watched)).Of(
            new Pair("p") { From = ["a"], To = ["c"] },
            default
        );
        Assert.Equal((500 * 60, 100 * 60, 100 * 60), (record.UpSeconds, record.DownSeconds, record.DoubtfulSeconds));
    }

    private static Period Minutes(string text) =>
        new(
            Zero.AddMinutes(int.Parse(text.Split('-')[0].TrimStart('p'))),
            Zero.AddMinutes(int.Parse(text.Split('-')[1]))
        );

    private static string Text(Period period) =>
        $"{(period.Start - Zero).TotalMinutes}-{(period.End - Zero).TotalMinutes}";

    private static string Text(Dictionary<ComponentId, Evidence> evidence) =>
        string.Join(
            ", ",
            evidence
                .Where(entry => entry.Value.Incidents.Count > 0)
                .Select(entry => $"{entry.Key.Name} {string.Join(' ', entry.Value.Incidents.Select(Text))}")
                .Order()
        );

    private static Dictionary<ComponentId, ComponentHistory> Histories(string recorded) =>
        Network
            .Components.Where(id => id.Kind != ComponentKind.Group)
            .ToDictionary(
                id => id,
                id => new ComponentHistory(
                    [Watched],
                    [
                        .. recorded
                            .Split(", ")
                            .Where(row => row[..1] == id.Name)
                            .Select(row => new Outage(
                                Minutes(row[2..]),
                                row[2] == 'p' ? OutageKind.Planned : OutageKind.Fault
                            )),
                    ]
                )
            );
}
