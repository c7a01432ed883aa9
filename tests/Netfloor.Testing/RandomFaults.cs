using System.Collections.Concurrent;
using Netfloor.Demo;
using Netfloor.History;
using Netfloor.History.Observations;
using Netfloor.History.Postgres;
using Netfloor.History.Storage;

namespace Netfloor.Testing;

/// <summary>Kills and freezes instances and restarts PostgreSQL while links fail and mend, and then holds the history against what really happened.</summary>
internal sealed class RandomFaults(ClusterRig rig, int seed)
{
    // Agents count in hundredths of a second.
    private static readonly TimeSpan Precision = TimeSpan.FromMilliseconds(30);

    private readonly Random _random = new(seed);
    private readonly ConcurrentQueue<(string Link, Period Surely, Period AtMost)> _cuts = [];
    private readonly ConcurrentDictionary<(string Link, DateTimeOffset Start), bool> _listed = [];
    private readonly ConcurrentDictionary<string, double> _counted = [];
    private readonly List<string> _faults = [];

    /// <returns>What was done and found, in words.</returns>
    public async Task<string> RunAsync(int faults)
    {
        using var done = new CancellationTokenSource();
        Task[] beside =
        [
            .. rig.Cables.Select(port => FlapAsync(port, new Random(_random.Next()), done.Token)),
            .. rig.Instances.Select(instance => WatchAsync(instance, done.Token)),
        ];
        var kinds = Enumerable.Range(0, faults).Select(n => n % 6).ToArray();
        _random.Shuffle(kinds);
        foreach (var kind in kinds)
        {
            await Task.Delay(_random.Next(500, 4000));
            await CauseAsync(kind);
        }

        await done.CancelAsync();
        await Task.WhenAll(beside);
        await Eventually.Passes(() =>
            Assert.All(rig.Cables, port =>
                Assert.True(rig.ReadLinkHistory(port).Observed[^1].End > _cuts.Max(cut => cut.AtMost.End))
            )
        );
        await rig.WaitUntilHealthyAsync(rig.Cables.Count);
        var histories = rig.Cables.Select(port => (port.Cable.Name, History: rig.ReadLinkHistory(port))).ToList();
        var answers = StoredAnswers();
        rig.Cables.Zip(histories)
            .ToList()
            .ForEach(link => Check(link.Second.Name, link.Second.History, BeforeFailures(link.First, answers)));
        Assert.NotEmpty(_listed);
        var span = (DateTimeOffset.UtcNow - histories[0].History.Observed[0].Start).TotalSeconds;
        return $"{string.Join(", ", _faults.CountBy(fault => fault).Select(kind => $"{kind.Value} x {kind.Key}"))}. {_cuts.Count} cuts, "
            + $"{histories.Sum(link => link.History.Outages.Count)} stored, {_listed.Count} seen in the API. "
            + $"{histories.Average(link => link.History.Observed.Seconds()) / span:P0} of {span:0} s observed.";
    }

    private async Task CauseAsync(int kind)
    {
        var (pause, judge) = (TimeSpan.FromMilliseconds(_random.Next(2000)), await rig.WaitForLeaderAsync());
        if (kind < 2)
        {
            _faults.Add(kind == 0 ? "restart of PostgreSQL" : "crash of PostgreSQL");
            await rig.Server.StopAsync(isCrash: kind == 1);
            await Task.Delay(2 * pause);
            await rig.Server.StartAsync();
        }
        else if (kind == 2)
        {
            _faults.Add("frozen judge");
            await judge.SetFrozenAsync(true);
            await Task.Delay(TimeSpan.FromSeconds(5) + (2 * pause));
            await judge.SetFrozenAsync(false);
        }
        else
        {
            var victim =
                kind == 3
                    ? rig.Instances.Where(other => other != judge).ElementAt(_random.Next(rig.Instances.Count - 1))
                    : judge;
            _faults.Add(victim == judge ? "killed judge" : "killed poller");
            await victim.StopAsync();
            await Task.Delay(pause);
            victim.StartProcess();
        }
    }

    private async Task FlapAsync(SimulatedPort port, Random random, CancellationToken done)
    {
        while (!done.IsCancellationRequested)
        {
            await Task.Delay(random.Next(1000, 6000), CancellationToken.None);
            var (before, cut) = (DateTimeOffset.UtcNow, Set(true));
            await Task.Delay(random.Next(200, 4000), CancellationToken.None);
            var (last, mended) = (DateTimeOffset.UtcNow, Set(false));
            _cuts.Enqueue(
                (port.Cable.Name, new(cut + Precision, last - Precision), new(before - Precision, mended + Precision))
            );
        }

        DateTimeOffset Set(bool isCut)
        {
            rig.SetCut(port, isCut);
            return DateTimeOffset.UtcNow;
        }
    }

    private async Task WatchAsync(ClusterRigInstance instance, CancellationToken done)
    {
        for (; !done.IsCancellationRequested; await Task.Delay(300, CancellationToken.None))
        {
            try
            {
                var scrape = await MetricsScrape.FetchAsync(instance.Url);
                foreach (var link in scrape.FirstLabelValues("link_outages_total"))
                {
                    _counted.AddOrUpdate(link, 0, (_, most) =>
                        Math.Max(most, scrape["link_outages_total", link].Value)
                    );
                }

                foreach (var outage in (await instance.QueryApiAsync("outages?limit=50"))["outages"].Items())
                {
                    _listed[((string)outage["component"], (DateTimeOffset)outage["start"])] = true;
                }
            }
            catch (HttpRequestException)
            {
                // It is dead, or its database is.
            }
        }
    }

    private List<PollDelta> StoredAnswers()
    {
        using var store = PostgresHistory.Open(PostgresServer.ParseAddress(rig.ConnectionString));
        return store.Read(database =>
        {
            List<Observation> all = [];
            database.ForEachObservation(0, (_, observation) => all.Add(observation));
            return all.OfType<PollDelta>().ToList();
        });
    }

    // An agent dates only a port's last change, so from a poll to a failure that the next one finds, a whole cut cannot be seen.
    private static List<Period> BeforeFailures(SimulatedPort port, List<PollDelta> answers) =>
        [
            .. from end in port.Cable.Ports
            from answer in answers
            where answer.Device == end.Device && answer.PortChangedAt?.ContainsKey(end.Port) == true
            where answer.Ports?.GetValueOrDefault(end.Port)?.State == OperState.Down
            select new Period(answer.PreviousAnswerAt, answer.PortChangedAt[end.Port]),
        ];

    private void Check(string link, ComponentHistory history, List<Period> unseeable)
    {
        var (cuts, stored) = (
            _cuts.Where(cut => cut.Link == link).ToList(),
            history.Outages.Select(outage => outage.Period).ToList()
        );
        static string Text(IEnumerable<Period> periods) =>
            string.Join(' ', periods.Select(period => $"{period.Start:mm:ss.ff}-{period.End:mm:ss.ff}"));
        void Holds(IEnumerable<Period> wrong, string what) =>
            Assert.True(
                !wrong.Any(),
                $"{link}: {what}: {Text(wrong)}\ncuts {Text(cuts.Select(cut => cut.AtMost))}\nstored {Text(stored)}\nobserved {Text(history.Observed)}"
            );

        var up = history.Observed.SelectMany(period => period.Without(Periods.Union(stored))).ToList();
        var seeable = cuts.Where(cut => !unseeable.Exists(gap => gap.Intersect(cut.Surely) == cut.Surely));
        Holds(
            seeable.SelectMany(cut => up.Select(cut.Surely.Intersect)).OfType<Period>().Where(both => both.Seconds > 0),
            "downtime is stored as uptime"
        );

        // The API gives whole seconds.
        var listed = _listed
            .Keys.Where(outage => outage.Link == $"link:{link}")
            .Select(outage => new Period(outage.Start, outage.Start.AddSeconds(1)));
        Holds(
            listed.Where(start => !stored.Exists(outage => outage.Intersect(start) is not null)),
            "a published outage is lost"
        );
        Assert.InRange(_counted[link], 0, stored.Count);

        // Each stored outage must have a cut of its own. One that was found at the end of a blind time may be of a cut within that.
        Period Reach(Period outage) =>
            history.Observed.Zip(history.Observed.Skip(1)).FirstOrDefault(gap => gap.Second.Start == outage.Start)
                is { Second.Seconds: > 0 } blind
                ? new(blind.First.End, outage.End)
                : outage;
        var unused = cuts.ConvertAll(cut => cut.AtMost);
        Holds(
            [.. stored.Where(outage => !unused.Remove(unused.Find(cut => cut.Intersect(Reach(outage)) is not null)))],
            "an outage is counted twice"
        );
    }
}
