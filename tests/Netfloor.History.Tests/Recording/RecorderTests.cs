using Netfloor.Reliability;

namespace Netfloor.History.Tests.Recording;

/// <summary>Times are seconds. A sighting is up, down, shut or lost; "crash" starts a new run on the same store.</summary>
public sealed class RecorderTests : IDisposable
{
    private static readonly DateTimeOffset Zero = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly ComponentId Link = ComponentId.Link("l");
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("up 0, up 30, down 60, down 90, up 120, up 150", "0-150", "Fault 30-120")]
    [InlineData("up 0, down 30 21, up 60 44", "0-60", "Fault 21-44")]
    [InlineData("up 0, up 30 12, up 31 13", "0-31", "Flap 0-12")]
    [InlineData("up 0, up 30, lost 0, up 90, up 120", "0-30 90-120", "")]
    [InlineData("up 0, up 30, up 500, up 530", "0-30 500-530", "")]
    [InlineData("up 0, down 30, lost 0, down 90, up 120", "0-30 90-120", "Fault 0-120")]
    [InlineData("up 0, down 30, lost 0, up 90", "0-30 90-90", "Fault 0-30")]
    [InlineData("up 0, up 30, crash 0, down 90, down 120", "0-30 90-120", "Fault 90-120 open")]
    [InlineData("up 0, down 30, down 60, crash 0, up 100, up 130", "0-60 100-130", "Fault 0-60")]
    [InlineData("up 0, down 30, shut 60, up 90", "0-90", "Fault 0-90")]
    [InlineData("up 0, shut 30, shut 60, down 90, up 120", "0-120", "Planned 0-60 Fault 60-120")]
    public void Sightings_become_observed_time_and_outages(string sightings, string observed, string outages)
    {
        using var store = SqliteHistoryStore.Open(_scratch.Folder, asService: true);
        var journal = new Journal(store);
        var recorder = new Recorder(journal, store.StartRun());
        foreach (var words in sightings.Split(", ").Select(sighting => sighting.Split(' ')))
        {
            var (at, changedAt) = (
                Zero.AddSeconds(int.Parse(words[1])),
                words.Length > 2 ? Zero.AddSeconds(int.Parse(words[2])) : (DateTimeOffset?)null
            );
            Action step = words[0] switch
            {
                "up" => () => recorder.SawUp(Link, at, changedAt),
                "lost" => () => recorder.LostSight(Link),
                "crash" => () => recorder = new Recorder(journal, store.StartRun()),
                _ => () =>
                    recorder.SawDown(Link, at, words[0] == "shut" ? OutageKind.Planned : OutageKind.Fault, changedAt),
            };
            step();
            recorder.Beat();
            journal.Flush();
        }

        var history = store.Read(Period.Always)[Link];
        Assert.Equal(observed, string.Join(' ', history.Observed.Select(Text)));
        Assert.Equal(
            outages,
            string.Join(
                ' ',
                history.Outages.Select(outage => $"{outage.Kind} {Text(outage.Period)}{(outage.IsOpen ? " open" : "")}")
            )
        );
    }

    private static string Text(Period period) =>
        $"{(period.Start - Zero).TotalSeconds:0}-{(period.End - Zero).TotalSeconds:0}";
}
