using Netfloor.History.Judging;
using Netfloor.History.Observing;
using Netfloor.History.Storage;

namespace Netfloor.History.Tests.Judging;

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
            using var scratch = new Scratch();
            var (random, judgement) = (new Random(seed), new Judgement());
            var observations = Observations(random).Take(150).ToList();
            observations.ForEach(judgement.Take);
            var histories = judgement.Histories(observations[^1].At);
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
                    .. observations.Select(observation => new Observed(observation)),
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
            Says("a", 110, Signal.Down),
            Says("a", 120, Signal.Up),
            Stop(90),
            Says("a", 500, Signal.Up),
            Says("b", 500, Signal.Up)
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
                new Observation[] { Says("a", second, Signal.Down), Says("b", second, Signal.Down), Stop(second) }
            ),
            Says("a", 500, Signal.Up),
            Says("b", 500, Signal.Up),
        ]);
        Assert.Equal(
            seconds.Select(second => new Period(At(second), At(second))),
            history.Observed.Within(Assert.Single(history.Outages).Period)
        );
        var tally = new CountingRules(Period.Always).Apply(default, history, default).Tally;
        Assert.Equal((1, 0, 90 + 100), (tally.Incidents, tally.DownSeconds, tally.UpSeconds));
    }

    private static DateTimeOffset At(int second) => SimulatedHistory.Zero.AddSeconds(second);

    private static Pause Stop(int second) => new(null, At(second));

    private static Answer Says(string device, int second, Signal state) =>
        new(device, At(Math.Max(0, second - 10)), At(second))
        {
            Traits = new DeviceTraits(true, true, 120, false, null, null),
            Ports = new() { ["p"] = new PortFacts(state) },
            Neighbors = new() { ["key"] = true },
        };

    // The link is up from second 0, and its history is read at second 600.
    private static ComponentHistory HistoryOfLink(params Observation[] story)
    {
        PolledEnd End(string device, string other) =>
            new(device, "p", new Dictionary<string, string> { ["key"] = other });
        var judgement = new Judgement();
        Array.ForEach(
            [
                new LinkFound("l", [End("a", "b"), End("b", "a")], null, At(0)),
                Says("a", 0, Signal.Up),
                Says("b", 0, Signal.Up),
                .. story,
            ],
            judgement.Take
        );
        return judgement.Histories(At(600))[Reliability.ComponentId.Link("l")];
    }

    private static IEnumerable<Observation> Observations(Random random)
    {
        var at = SimulatedHistory.Zero;
        LinkFound Link(int number) =>
            number < 3
                ? new($"l{number}", [End(number, "p1", number + 1), End(number + 1, "p2", number)], null, at)
                : new($"l{number}", [End(number, "p3", number + 1, number + 2)], "segment", at);
        PolledEnd End(int device, string port, params int[] hears) =>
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
            Signal Any() => random.Next(2) == 0 ? Signal.Up : (Signal)random.Next(5);
            yield return random.Next(30) switch
            {
                0 or 1 or 2 => new Silence(device, since, at),
                3 => new Pause(random.Next(2) == 0 ? null : device, since),
                4 => new Pause(null, at = at.AddDays(random.Next(-40, 40)), IsClockSet: true),
                5 => new LinkRetired($"l{random.Next(6)}", at, MayReturn: random.Next(2) == 0),
                6 or 7 => Link(random.Next(6)),
                _ => new Answer(device, since, at)
                {
                    Traits = new DeviceTraits(random.Next(9) > 0, random.Next(5) > 0, 120, false, null, null),
                    Restart = random.Next(8) == 0 ? new Restart(since, random.Next(2) == 0 ? null : true) : null,
                    Ports = new()
                    {
                        [port] =
                            random.Next(4) == 0
                                ? new PortFacts(Any(), "ae0", Any(), random.Next(3) > 0)
                                : new PortFacts(Any()),
                    },
                    ChangedAt = random.Next(3) == 0 ? new() { [port] = since.AddSeconds(1) } : null,
                    Neighbors = Devices.ToDictionary(other => port + other, _ => (bool?)(random.Next(4) > 0)),
                },
            };
        }
    }
}
