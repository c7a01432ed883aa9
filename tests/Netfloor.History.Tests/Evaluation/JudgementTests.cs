using Netfloor.History.Evaluation;
using Netfloor.History.Observations;
using Netfloor.History.Storage;

namespace Netfloor.History.Tests.Evaluation;

public class JudgementTests
{
    private static readonly string[] Devices = ["a", "b", "c"];

    /// <summary>Every start judges the whole past again, so one sequence that the judge could not take would lock a database for good.</summary>
    [Fact]
    public void Any_sequence_of_observations_gives_an_orderly_history_and_the_same_one_from_the_store()
    {
        var outages = 0;
        foreach (var seed in Enumerable.Range(1, 150))
        {
            using var scratch = new ScratchFolder();
            var (random, judgement) = (new Random(seed), new LinkStateEvaluator());
            var observations = Observations(random).Take(150).ToList();
            observations.ForEach(judgement.Apply);
            var histories = judgement.BuildHistories(observations[^1].At);
            foreach (var history in histories.Values)
            {
                Assert.All(history.Observed.Zip(history.Observed.Skip(1)), two =>
                    Assert.True(two.First.End <= two.Second.Start)
                );
                outages += history.Outages.Count;
            }

            if (seed % 10 == 0)
            {
                using var store = SqliteHistoryStore.Open(scratch.Folder, asService: false);
                store.Apply([
                    .. observations.Select(observation => new ObservationAppended(observation)),
                    new Heartbeat(observations[^1].At),
                ]);
                Assert.All(histories, history =>
                    Assert.Equal(history.Value.Observed, store.Read(history.Key).Observed)
                );
                Assert.All(histories, history => Assert.Equal(history.Value.Outages, store.Read(history.Key).Outages));
            }
        }

        Assert.InRange(outages, 1000, int.MaxValue);
    }

    [Fact]
    public void An_outage_that_one_end_showed_after_the_other_was_last_asked_still_counts()
    {
        var history = HistoryOfLink(
            Says("a", 110, OperState.Down),
            Says("a", 120, OperState.Up),
            Stop(90),
            Says("a", 500, OperState.Up),
            Says("b", 500, OperState.Up)
        );
        Assert.Equal(
            (20, 100 + 20 + 100),
            (history.Observed.Within(Assert.Single(history.Outages).Period).Seconds(), history.Observed.Seconds())
        );
    }

    [Theory]
    [InlineData(200)]
    [InlineData(200, 300)]
    public void An_outage_that_only_single_polls_between_stops_have_shown_is_observed_at_those_instants(
        params int[] seconds
    )
    {
        var history = HistoryOfLink([
            Stop(90),
            .. seconds.SelectMany(second =>
                new Observation[] { Says("a", second, OperState.Down), Says("b", second, OperState.Down), Stop(second) }
            ),
            Says("a", 500, OperState.Up),
            Says("b", 500, OperState.Up),
        ]);
        Assert.Equal(
            seconds.Select(second => new Period(At(second), At(second))),
            history.Observed.Within(Assert.Single(history.Outages).Period)
        );
        var tally = new CountingRules(Period.Always).Apply(default, history, default).Tally;
        Assert.Equal((1, 0, 90 + 100), (tally.Incidents, tally.DownSeconds, tally.UpSeconds));
    }

    private static DateTimeOffset At(int second) => SimulatedHistory.Epoch.AddSeconds(second);

    private static PollingPaused Stop(int second) => new(null, At(second));

    private static PollDelta Says(string device, int second, OperState state) =>
        new(device, At(Math.Max(0, second - 10)), At(second))
        {
            Properties = new DeviceProperties(true, true, 120, false, null, null),
            Ports = new() { ["p"] = new ObservedPortState(state) },
            Neighbors = new() { ["key"] = true },
        };

    // The link is up from second 0, and its history is read at second 600.
    private static ComponentHistory HistoryOfLink(params Observation[] story)
    {
        PolledLinkEnd End(string device, string other) =>
            new(device, "p", new Dictionary<string, string> { ["key"] = other });
        var judgement = new LinkStateEvaluator();
        Array.ForEach(
            [
                new LinkFound("l", [End("a", "b"), End("b", "a")], null, At(0)),
                Says("a", 0, OperState.Up),
                Says("b", 0, OperState.Up),
                .. story,
            ],
            judgement.Apply
        );
        return judgement.BuildHistories(At(600))[Reliability.ComponentId.Link("l")];
    }

    private static IEnumerable<Observation> Observations(Random random)
    {
        var at = SimulatedHistory.Epoch;
        LinkFound Link(int number) =>
            number < 3
                ? new($"l{number}", [End(number, "p1", number + 1), End(number + 1, "p2", number)], null, at)
                : new($"l{number}", [End(number, "p3", number + 1, number + 2)], "segment", at);
        PolledLinkEnd End(int device, string port, params int[] hears) =>
            new(
                Devices[device % 3],
                port,
                hears.ToDictionary(other => port + Devices[other % 3], other => Devices[other % 3])
            );
        foreach (var number in Enumerable.Range(0, 6))
        {
            yield return Link(number);
        }

        while (true)
        {
            at = at.AddSeconds(random.Next(-5, 200));
            var (device, since, port) = (
                Devices[random.Next(3)],
                at.AddSeconds(-random.Next(60)),
                $"p{random.Next(1, 4)}"
            );
            OperState Any() => random.Next(2) == 0 ? OperState.Up : (OperState)random.Next(5);
            yield return random.Next(30) switch
            {
                0 or 1 or 2 => new DeviceUnreachable(device, since, at),
                3 => new PollingPaused(random.Next(2) == 0 ? null : device, since),
                4 => new PollingPaused(null, at = at.AddDays(random.Next(-40, 40)), IsClockStep: true),
                5 => new LinkRetired($"l{random.Next(6)}", at, MayReturn: random.Next(2) == 0),
                6 or 7 => Link(random.Next(6)),
                _ => new PollDelta(device, since, at)
                {
                    Properties = new DeviceProperties(random.Next(9) > 0, random.Next(5) > 0, 120, false, null, null),
                    Restart = random.Next(8) == 0 ? new AgentRestart(since, random.Next(2) == 0 ? null : true) : null,
                    Ports = new()
                    {
                        [port] =
                            random.Next(4) == 0
                                ? new ObservedPortState(Any(), "ae0", Any(), random.Next(3) > 0)
                                : new ObservedPortState(Any()),
                    },
                    PortChangedAt = random.Next(3) == 0 ? new() { [port] = since.AddSeconds(1) } : null,
                    Neighbors = Devices.ToDictionary(other => port + other, _ => (bool?)(random.Next(4) > 0)),
                },
            };
        }
    }
}
