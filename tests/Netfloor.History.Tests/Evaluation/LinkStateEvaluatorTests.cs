using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Tests.Evaluation;

/// <summary>Tests the histories that <see cref="LinkStateEvaluator"/> derives. Times are in seconds.</summary>
public class LinkStateEvaluatorTests
{
    /// <summary>
    /// Every start of the service replays all observations, so one sequence that made the evaluator throw would make a
    /// database unusable for good.
    /// </summary>
    [Fact]
    public void Any_sequence_of_observations_gives_an_ordered_history_and_the_same_one_from_the_store()
    {
        var outageCount = 0;
        foreach (var seed in Enumerable.Range(1, 150))
        {
            var observations = new RandomObservations(seed).Generate().Take(150).ToList();
            var evaluator = new LinkStateEvaluator();
            observations.ForEach(evaluator.Apply);
            var histories = evaluator.BuildHistories(observations[^1].At);
            foreach (var (name, condition) in evaluator.AllConditions)
            {
                histories[ComponentId.Group(name)] = condition.BuildHistory(observations[^1].At).Records;
            }

            foreach (var history in histories.Values)
            {
                var consecutive = history.Observed.Zip(history.Observed.Skip(1));
                Assert.All(consecutive, periods => Assert.True(periods.First.End <= periods.Second.Start));
                outageCount += history.Outages.Count;
            }

            if (seed % 10 == 0)
            {
                AssertStoreGivesSameHistories(observations, histories);
            }
        }

        Assert.InRange(outageCount, 1000, int.MaxValue);
    }

    [Fact]
    public void An_outage_that_one_end_showed_after_the_other_was_last_polled_still_counts()
    {
        var history = EvaluateLink(
            Poll("a", 110, OperState.Down),
            Poll("a", 120, OperState.Up),
            Pause(90),
            Poll("a", 500, OperState.Up),
            Poll("b", 500, OperState.Up)
        );
        var outage = Assert.Single(history.Outages);
        Assert.Equal(20, history.Observed.Within(outage.Period).Seconds());
        Assert.Equal(100 + 20 + 100, history.Observed.Seconds());
    }

    [Theory]
    [InlineData(200)]
    [InlineData(200, 300)]
    public void An_outage_that_only_single_polls_between_pauses_have_shown_is_observed_at_those_instants(
        params int[] seconds
    )
    {
        var singlePolls = seconds.SelectMany(second =>
            new Observation[] { Poll("a", second, OperState.Down), Poll("b", second, OperState.Down), Pause(second) }
        );
        var history = EvaluateLink([
            Pause(90),
            .. singlePolls,
            Poll("a", 500, OperState.Up),
            Poll("b", 500, OperState.Up),
        ]);

        var outage = Assert.Single(history.Outages);
        Assert.Equal(
            seconds.Select(second => new Period(At(second), At(second))),
            history.Observed.Within(outage.Period)
        );
        var tally = new CountingRules(Period.Always).Apply(component: default, history, bridge: TimeSpan.Zero).Tally;
        Assert.Equal((1, 0, 90 + 100), (tally.Incidents, tally.DownSeconds, tally.UpSeconds));
    }

    private static void AssertStoreGivesSameHistories(
        List<Observation> observations,
        Dictionary<ComponentId, ComponentHistory> expected
    )
    {
        using var scratch = new ScratchFolder();
        using var store = SqliteHistoryStore.Open(scratch.Folder, asService: false);
        store.Apply([
            .. observations.Select(observation => new ObservationAppended(observation)),
            new Heartbeat(observations[^1].At),
        ]);
        Assert.All(expected, entry => Assert.Equal(entry.Value.Observed, store.Read(entry.Key).Observed));
        Assert.All(expected, entry => Assert.Equal(entry.Value.Outages, store.Read(entry.Key).Outages));
    }

    private static DateTimeOffset At(int second) => SimulatedHistory.Epoch.AddSeconds(second);

    private static PollingPaused Pause(int second) => new(Device: null, At(second));

    /// <summary>Creates a poll that finds the port in a given state, ten seconds after the previous poll.</summary>
    private static PollDelta Poll(string device, int second, OperState state) =>
        new(device, At(Math.Max(0, second - 10)), At(second))
        {
            Properties = new DeviceProperties(
                HasNeighborTable: true,
                HasAnyNeighbor: true,
                HoldSeconds: 120,
                IsHost: false,
                ChassisId: null,
                Mac: null
            ),
            Ports = new() { ["p"] = new ObservedPortState(state) },
            Neighbors = new() { ["key"] = true },
        };

    private static PolledLinkEnd CreateEnd(string device, string neighbor) =>
        new(device, "p", new Dictionary<string, string> { ["key"] = neighbor });

    /// <summary>Returns the history, at second 600, of a link from a to b that is up from second 0.</summary>
    private static ComponentHistory EvaluateLink(params Observation[] laterObservations)
    {
        var evaluator = new LinkStateEvaluator();
        evaluator.Apply(new LinkFound("l", [CreateEnd("a", "b"), CreateEnd("b", "a")], Segment: null, At(0)));
        evaluator.Apply(Poll("a", 0, OperState.Up));
        evaluator.Apply(Poll("b", 0, OperState.Up));
        Array.ForEach(laterObservations, evaluator.Apply);
        return evaluator.BuildHistories(At(600))[ComponentId.Link("l")];
    }
}
