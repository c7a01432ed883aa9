using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;
using static Netfloor.History.Tests.Storage.SampleHistory;

namespace Netfloor.History.Tests.Evaluation;

/// <summary>Tests how the evaluator keeps routing facts and conditions. Times are in seconds.</summary>
public class RoutingObservationTests
{
    private const string Adjacency = "adjacency(a:1--b:1)";

    private readonly LinkStateEvaluator _evaluator = new();

    /// <param name="steps">Each is a state with its start and the time of its report, a pause or a step.</param>
    /// <param name="expected">The observed periods, the outages and the doubtful periods.</param>
    [Theory]
    [InlineData("Up 0 0, Down 90 100, Up 200 210", "0..1000 | Polled 90..200 | ")]
    [InlineData("Up 0 0, Down 90 100", "0..1000 | Polled 90..1000 | ")]
    [InlineData("Up 0 0, Unknown 90 100, Up 150 150", "0..90 150..1000 |  | 90..150")]
    [InlineData("Up 0 0, Unknown 90 100, Down 90 190, Up 300 300", "0..1000 | Polled 90..300 | ")]
    [InlineData("Up 0 0, Down 90 100, Unknown 200 200, Removed 300 300", "0..200 | Polled 90..200 | 200..300")]
    [InlineData("Up 0 0, Down 90 100, Up 200 200, Down 150 210", "0..1000 | Polled 90..200 Polled 200..1000 | ")]
    [InlineData("Up 0 0, pause 100, Down 50 500", "0..100 500..1000 | Polled 500..1000 | ")]
    [InlineData("Down 0 0, pause 100, Down 500 500, Up 600 600", "0..100 500..1000 | Polled 0..600 | 100..500")]
    [InlineData("Down 0 0, pause 100, Up 500 500", "0..100 500..1000 | Polled 0..100 | 100..500")]
    [InlineData("Down 600 600, step 700, Down 0 100, Up 200 200", "100..1000 | Polled 100..200 Polled 600..700 | ")]
    public void A_condition_has_an_outage_while_down_and_doubtful_time_while_unknown(string steps, string expected)
    {
        foreach (var words in steps.Split(", ").Select(step => step.Split(' ')))
        {
            var times = words.Skip(1).Select(word => At(int.Parse(word))).ToList();
            _evaluator.Apply(
                Enum.TryParse<ConditionState>(words[0], out var state)
                    ? new ConditionChanged(Adjacency, state, times[0], times[1])
                    : new PollingPaused(Device: null, times[0], IsClockStep: words[0] == "step")
            );
        }

        var (records, doubtful) = _evaluator.GetCondition(Adjacency).BuildHistory(At(1000));
        Assert.Equal(expected, $"{Format(records)} | {string.Join(' ', doubtful.Select(Format))}");
    }

    [Fact]
    public void Only_a_pause_of_all_polling_pauses_a_condition_and_removal_takes_it_off_the_list()
    {
        _evaluator.Apply(new ConditionChanged(Adjacency, ConditionState.Up, At(0), At(0)));
        var conditions = _evaluator.Conditions;
        _evaluator.Apply(new PollingPaused("c", At(10)));
        Assert.Same(conditions, _evaluator.Conditions);
        _evaluator.Apply(new PollingPaused(Device: null, At(20)));
        Assert.Equal(ConditionState.Paused, _evaluator.Clone().Conditions[Adjacency]);
        _evaluator.Apply(new ConditionChanged(Adjacency, ConditionState.Removed, At(30), At(30)));
        Assert.Empty(_evaluator.Conditions);
        Assert.True(_evaluator.GetCondition(Adjacency).HasBeenUp);
    }

    [Theory]
    [InlineData("adjacency(a:xe-0/0/0:1--b:a)", "adjacency(b:a--z:xe-0/0/0:1)")]
    [InlineData("adjacency(aa:1--b:1)", "adjacency(aa:1--b:1)")]
    [InlineData("forwarding(a--b)", "forwarding(b--z)")]
    [InlineData("forwarding(a+aa--b)", "forwarding(aa+z--b)")]
    [InlineData("forwarding(a+b+x--y)", "forwarding(b+x--y+z)")]
    [InlineData("forwarding(a--x--y)", "forwarding(x--y--z)")]
    public void A_condition_follows_the_rename_of_a_device(string oldName, string newName)
    {
        foreach (var device in new[] { "a", "aa", "b", "x--y" })
        {
            _evaluator.Apply(new PollDelta(device, At(0), At(0)));
        }

        _evaluator.Apply(new ConditionChanged(oldName, ConditionState.Down, At(0), At(0)));
        _evaluator.Apply(new DeviceRenamed("a", "z", new Dictionary<string, LinkFound>(), At(10)));
        Assert.Equal(newName, Assert.Single(_evaluator.Conditions).Key);
        Assert.Equal(At(0), _evaluator.GetCondition(newName).OpenOutage!.Period.Start);
    }

    [Fact]
    public void Past_and_present_facts_follow_the_rename_of_a_device()
    {
        var link = CreateLink("a-b");
        _evaluator.Apply(link);
        Change(0, "+adjacency_link adjacency(a:1--b:1) a-b, +asn a 1");
        Change(100, "-asn a 1");
        var links = new Dictionary<string, LinkFound> { ["a-b"] = link with { Name = "b-z" } };
        _evaluator.Apply(new DeviceRenamed("a", "z", links, At(200)));
        Assert.Equal(
            [
                "0..100 adjacency_link adjacency(b:1--z:1) b-z, asn z 1",
                "100..1000 adjacency_link adjacency(b:1--z:1) b-z",
            ],
            FormatVersions()
        );
    }

    [Fact]
    public void The_first_facts_and_retroactive_ones_apply_to_all_earlier_time()
    {
        Change(100, "+asn a 1, +unknown_transit a");
        Change(200, "+asn a 2, -asn a 1");
        Change(300, "+asn b 3, -unknown_transit a, +fact_of_a_later_release b", isRetroactive: true);
        Assert.Equal(["0..200 asn a 1, asn b 3", "200..1000 asn a 2, asn b 3"], FormatVersions());
    }

    [Fact]
    public void A_retroactive_change_does_not_undo_a_dated_one_or_the_facts_of_a_retired_link()
    {
        _evaluator.Apply(CreateLink("l"));
        Change(0, "+asn a 1, +link_area l 1");
        Change(100, "-asn a 1");
        _evaluator.Apply(new LinkRetired("l", At(200)));
        Change(200, "+asn a 1, -link_area l 1", isRetroactive: true);
        Assert.Equal(
            ["0..100 asn a 1, link_area l 1", "100..200 link_area l 1", "200..1000 asn a 1"],
            FormatVersions()
        );
    }

    [Fact]
    public void Versions_stay_in_order_when_the_clock_is_set_back()
    {
        Change(0, "+asn a 1");
        Change(500, "+asn a 2, -asn a 1");
        Change(300, "+asn a 3, -asn a 2");
        Assert.Equal(["0..300 asn a 1", "300..1000 asn a 3"], FormatVersions());
        Assert.Equal(2, _evaluator.RoutingHistory.GetVersions(Between(0, 1000))[1].Changed.Count);
    }

    private static LinkFound CreateLink(string name)
    {
        var noNeighbors = new Dictionary<string, string>();
        return new LinkFound(name, [new("a", "1", noNeighbors), new("b", "1", noNeighbors)], Segment: null, At(0));
    }

    /// <summary>Adds the facts that follow a plus sign, and removes those that follow a minus sign.</summary>
    private void Change(int second, string facts, bool isRetroactive = false)
    {
        var bySign = facts.Split(", ").ToLookup(fact => fact[0], fact => fact[1..].Split(' '));
        _evaluator.Apply(new RoutingChanged([.. bySign['+']], [.. bySign['-']], isRetroactive, At(second)));
    }

    private IEnumerable<string> FormatVersions()
    {
        foreach (var version in _evaluator.RoutingHistory.GetVersions(Between(0, 1000)))
        {
            var facts = version.Facts.Select(fact => string.Join(' ', fact.ToWords())).Order(StringComparer.Ordinal);
            yield return $"{Format(version.Period)} {string.Join(", ", facts)}";
        }
    }
}
