using Netfloor.Reliability;

namespace Netfloor.History.Tests.Recording;

// The recorder is obsolete, but it is public and must keep working.
#pragma warning disable CS0618

/// <summary>Tests the records that <see cref="Recorder"/> stores for a sequence of reports about one link.</summary>
/// <remarks>
/// A report is a word, its time in seconds, and optionally the time of the change. The word is "up", "down", "shut" or
/// "lost" for the link's state, or "crash" to start a new run on the same store.
/// </remarks>
public sealed class RecorderTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(2026, 1, 1, 0, 0, 0, TimeSpan.Zero);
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
    public void Reports_become_observed_time_and_outages(string reports, string observed, string outages)
    {
        using var store = SqliteHistoryStore.Open(_scratch.Folder, asService: true);
        var journal = new Journal(store);
        var recorder = new Recorder(journal, store.StartRun());
        foreach (var words in reports.Split(", ").Select(report => report.Split(' ')))
        {
            var at = ParseTime(words[1]);
            DateTimeOffset? changedAt = words.Length > 2 ? ParseTime(words[2]) : null;
            switch (words[0])
            {
                case "up":
                    recorder.SawUp(Link, at, changedAt);
                    break;
                case "down":
                    recorder.SawDown(Link, at, OutageKind.Fault, changedAt);
                    break;
                case "shut":
                    recorder.SawDown(Link, at, OutageKind.Planned, changedAt);
                    break;
                case "lost":
                    recorder.LostSight(Link);
                    break;
                case "crash":
                    recorder = new Recorder(journal, store.StartRun());
                    break;
            }

            recorder.Beat();
            journal.Flush();
        }

        var history = store.Read(Period.Always)[Link];
        Assert.Equal(observed, string.Join(' ', history.Observed.Select(FormatPeriod)));
        Assert.Equal(outages, string.Join(' ', history.Outages.Select(FormatOutage)));
    }

    private static DateTimeOffset ParseTime(string seconds) => Start.AddSeconds(int.Parse(seconds));

    private static string FormatPeriod(Period period) =>
        $"{(period.Start - Start).TotalSeconds:0}-{(period.End - Start).TotalSeconds:0}";

    private static string FormatOutage(Outage outage) =>
        $"{outage.Kind} {FormatPeriod(outage.Period)}{(outage.IsOpen ? " open" : "")}";
}
