using System.Collections.Concurrent;
using Netfloor.History;

namespace Netfloor.Testing;

/// <summary>
/// A chaos test of a cluster. It kills and freezes instances and restarts PostgreSQL while links fail and are repaired,
/// and then checks the stored history against what really happened.
/// </summary>
/// <remarks>
/// No downtime may be stored as uptime, no outage that an instance has shown may be lost, and none may be stored twice.
/// The only exception is a cut that the agents' own request log shows to be undetectable: see
/// <see cref="FlappingLink"/>.
/// </remarks>
internal sealed class RandomFaults(ClusterRig rig, int seed)
{
    // Agents date a change in hundredths of a second.
    private static readonly TimeSpan Tolerance = TimeSpan.FromMilliseconds(30);
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan MinFreezeDuration = TimeSpan.FromSeconds(5);

    // The faults are caused in these proportions.
    private static readonly Fault[] FaultMix =
    [
        Fault.DatabaseRestart,
        Fault.DatabaseCrash,
        Fault.FrozenLeader,
        Fault.KilledFollower,
        Fault.KilledLeader,
        Fault.KilledLeader,
    ];

    private readonly Random _random = new(seed);

    // What the instances have shown during the run. The first dictionary is used as a set.
    private readonly ConcurrentDictionary<ShownOutage, bool> _shownOutages = [];
    private readonly ConcurrentDictionary<string, double> _maxOutageCounters = [];

    private enum Fault
    {
        DatabaseRestart,
        DatabaseCrash,
        FrozenLeader,
        KilledFollower,
        KilledLeader,
    }

    /// <returns>A summary of what was done and found.</returns>
    public async Task<string> RunAsync(int faultCount)
    {
        var links = rig.Cables.Select(port => new FlappingLink(rig, port, new Random(_random.Next()))).ToList();
        var faults = Enumerable.Range(0, faultCount).Select(n => FaultMix[n % FaultMix.Length]).ToArray();
        _random.Shuffle(faults);

        await CauseFaultsWhileLinksFlapAsync(faults, links);

        var lastRepair = links.Max(link => link.Cuts[^1].Outer.End) + Tolerance;
        await Eventually.Passes(() =>
            Assert.All(links, link => Assert.True(rig.ReadLinkHistory(link.Port).Observed[^1].End > lastRepair))
        );
        await rig.WaitUntilHealthyAsync(links.Count);

        var histories = links.ConvertAll(link => rig.ReadLinkHistory(link.Port));
        foreach (var (link, history) in links.Zip(histories))
        {
            AssertNone(FindDowntimeStoredAsUptime(link, history), "downtime is stored as uptime", link, history);
            AssertNone(FindLostOutages(link, history), "a published outage is lost", link, history);
            Assert.InRange(_maxOutageCounters[link.Name], 0, history.Outages.Count);
            AssertNone(FindOutagesWithoutOwnCut(link, history), "an outage is counted twice", link, history);
        }

        return Summarize(faults, links, histories);
    }

    private static List<Period> FindDowntimeStoredAsUptime(FlappingLink link, ComponentHistory history)
    {
        var storedDowntime = Periods.Union(history.Outages.Select(outage => outage.Period));
        var storedUptime = history.Observed.SelectMany(observed => observed.Without(storedDowntime)).ToList();
        var trueDowntime = link
            .Cuts.Where(cut => !link.IsUndetectable(cut))
            .Select(cut => new Period(cut.Inner.Start + Tolerance, cut.Inner.End - Tolerance));
        var overlaps = trueDowntime.SelectMany(down => storedUptime.Select(down.Intersect)).OfType<Period>();
        return [.. overlaps.Where(overlap => overlap.Seconds > 0)];
    }

    /// <summary>Matches each stored outage with a cut of its own, and returns the outages that get none.</summary>
    private static List<Period> FindOutagesWithoutOwnCut(FlappingLink link, ComponentHistory history)
    {
        var unmatchedCuts = link
            .Cuts.Select(cut => new Period(cut.Outer.Start - Tolerance, cut.Outer.End + Tolerance))
            .ToList();
        List<Period> unmatchedOutages = [];
        foreach (var outage in history.Outages)
        {
            var possibleTime = ExtendOverPrecedingGap(outage.Period, history);
            var match = unmatchedCuts.FindIndex(cut => cut.Intersect(possibleTime) is not null);
            if (match >= 0)
            {
                unmatchedCuts.RemoveAt(match);
            }
            else
            {
                unmatchedOutages.Add(outage.Period);
            }
        }

        return unmatchedOutages;
    }

    // An outage that starts just as observation resumes may stand for a cut within the unobserved time before it.
    private static Period ExtendOverPrecedingGap(Period outage, ComponentHistory history)
    {
        foreach (var (beforeGap, afterGap) in history.Observed.Zip(history.Observed.Skip(1)))
        {
            if (afterGap.Start == outage.Start && afterGap.Seconds > 0)
            {
                return new Period(beforeGap.End, outage.End);
            }
        }

        return outage;
    }

    private static void AssertNone(
        List<Period> wrongPeriods,
        string problem,
        FlappingLink link,
        ComponentHistory history
    )
    {
        static string Format(IEnumerable<Period> periods) =>
            string.Join(' ', periods.Select(period => $"{period.Start:mm:ss.ff}-{period.End:mm:ss.ff}"));

        Assert.True(
            wrongPeriods.Count == 0,
            $"""
            {link.Name}: {problem}: {Format(wrongPeriods)}
            cuts {Format(link.Cuts.Select(cut => cut.Outer))}
            stored {Format(history.Outages.Select(outage => outage.Period))}
            observed {Format(history.Observed)}
            """
        );
    }

    private List<Period> FindLostOutages(FlappingLink link, ComponentHistory history)
    {
        // The API gives an outage's start in whole seconds.
        var shownStarts = _shownOutages
            .Keys.Where(shown => shown.Component == $"link:{link.Name}")
            .Select(shown => new Period(shown.Start, shown.Start.AddSeconds(1)));
        return [.. shownStarts.Where(start => history.Outages.All(stored => stored.Period.Intersect(start) is null))];
    }

    private async Task CauseFaultsWhileLinksFlapAsync(Fault[] faults, List<FlappingLink> links)
    {
        using var done = new CancellationTokenSource();
        Task[] background =
        [
            .. links.Select(link => link.RunAsync(done.Token)),
            .. rig.Instances.Select(instance => WatchAsync(instance, done.Token)),
        ];
        try
        {
            foreach (var fault in faults)
            {
                await Task.Delay(_random.Next(500, 4000));
                await CauseAsync(fault);
            }

            // The check for lost outages means nothing until the instances have shown some.
            await Eventually.Passes(() =>
            {
                Assert.NotEmpty(_shownOutages);
                Assert.All(links, link => Assert.True(_maxOutageCounters.ContainsKey(link.Name)));
            });
        }
        finally
        {
            await done.CancelAsync();
        }

        await Task.WhenAll(background);
    }

    /// <summary>Causes a fault, lets it last for a random time, and then undoes it.</summary>
    private async Task CauseAsync(Fault fault)
    {
        var duration = TimeSpan.FromMilliseconds(_random.Next(2000));
        var leader = await rig.WaitForLeaderAsync();
        switch (fault)
        {
            case Fault.DatabaseRestart or Fault.DatabaseCrash:
                await rig.Server.StopAsync(isCrash: fault == Fault.DatabaseCrash);
                await Task.Delay(2 * duration);
                await rig.Server.StartAsync();
                break;
            case Fault.FrozenLeader:
                // Some freezes end before the leader's lock times out, and some after.
                await leader.SetFrozenAsync(true);
                await Task.Delay(MinFreezeDuration + (2 * duration));
                await leader.SetFrozenAsync(false);
                break;
            case Fault.KilledFollower:
                var followers = rig.Instances.Where(instance => instance != leader).ToList();
                await KillAndRestartAsync(followers[_random.Next(followers.Count)], duration);
                break;
            case Fault.KilledLeader:
                await KillAndRestartAsync(leader, duration);
                break;
        }
    }

    private static async Task KillAndRestartAsync(ClusterRigInstance instance, TimeSpan downtime)
    {
        await instance.StopAsync();
        await Task.Delay(downtime);
        instance.StartProcess();
    }

    /// <summary>Records the outages and outage counters that an instance shows, until the run is done.</summary>
    private async Task WatchAsync(ClusterRigInstance instance, CancellationToken done)
    {
        while (!done.IsCancellationRequested)
        {
            try
            {
                await RecordShownOutagesAsync(instance);
            }
            catch (HttpRequestException)
            {
                // The instance has been killed, or the database is down.
            }

            await Task.Delay(WatchInterval, CancellationToken.None);
        }
    }

    private async Task RecordShownOutagesAsync(ClusterRigInstance instance)
    {
        var scrape = await MetricsScrape.FetchAsync(instance.Url);
        foreach (var link in scrape.FirstLabelValues("link_outages_total"))
        {
            var count = scrape["link_outages_total", link].Value;
            _maxOutageCounters.AddOrUpdate(link, count, (_, max) => Math.Max(max, count));
        }

        var answer = await instance.QueryApiAsync("outages?limit=50");
        foreach (var outage in answer["outages"].Items())
        {
            _shownOutages[new ShownOutage((string)outage["component"], (DateTimeOffset)outage["start"])] = true;
        }
    }

    private string Summarize(Fault[] faults, List<FlappingLink> links, List<ComponentHistory> histories)
    {
        var faultCounts = faults.CountBy(fault => fault).Select(count => $"{count.Value} x {count.Key}");
        var cutCount = links.Sum(link => link.Cuts.Count);
        var undetectableCount = links.Sum(link => link.Cuts.Count(link.IsUndetectable));
        var storedCount = histories.Sum(history => history.Outages.Count);
        var totalSeconds = (DateTimeOffset.UtcNow - histories[0].Observed[0].Start).TotalSeconds;
        var observedShare = histories.Average(history => history.Observed.Seconds()) / totalSeconds;
        return $"{string.Join(", ", faultCounts)}. {cutCount} cuts, {undetectableCount} undetectable, "
            + $"{storedCount} stored, {_shownOutages.Count} seen in the API. "
            + $"{observedShare:P0} of {totalSeconds:0} s observed.";
    }

    /// <summary>An outage that an instance has listed in its API.</summary>
    private readonly record struct ShownOutage(string Component, DateTimeOffset Start);
}
