using Netfloor.Formats.Input;
using Netfloor.Formats.OutageLogs;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.Importing;

/// <param name="Subject">As the log has it.</param>
/// <param name="Rows">How many rows are about it.</param>
/// <param name="Line">Of the first.</param>
internal sealed record UnmatchedSubject(string Subject, int Rows, int Line);

/// <summary>A log as histories of our components. A list of outages does not say when nothing was wrong, so that is settled here.</summary>
/// <param name="Histories">What it adds.</param>
/// <param name="Period">What it covers. Null if it is empty.</param>
/// <param name="Unmatched">What it names that the network lacks.</param>
internal sealed record ImportPlan(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    Period? Period,
    IReadOnlyList<UnmatchedSubject> Unmatched
)
{
    private const int MostListed = 50;

    /// <summary>The components that get no clean time, because a row that matches nothing may be about them.</summary>
    public IReadOnlyCollection<ComponentId> DoubtfulComponents { get; init; } = [];

    public bool CoversNodes => Histories.Keys.Any(id => id.Kind == ComponentKind.Node);

    /// <param name="log">The records.</param>
    /// <param name="finder">Matches them.</param>
    /// <param name="since">Given, the log is taken to have every outage of every link from then on. Otherwise it speaks only for those that it names.</param>
    /// <param name="until">Default: the log's last time.</param>
    /// <param name="openUntil">Without <paramref name="until"/>, how long an outage that starts at a given time and has no end has lasted.</param>
    /// <param name="ignoresUnmatched">The user vouches that rows which match nothing are about nothing in the network.</param>
    /// <param name="problems">Where errors go.</param>
    public static ImportPlan Create(
        OutageLog log,
        ComponentFinder finder,
        DateTimeOffset? since,
        DateTimeOffset? until,
        Func<ComponentId, DateTimeOffset, DateTimeOffset> openUntil,
        bool ignoresUnmatched,
        ProblemCollector problems
    )
    {
        until = log.CompleteUntil is { } complete && !(until < complete) ? complete : until;
        var subjects = log
            .Rows.GroupBy(row => row.Subject)
            .Select(rows => (Rows: rows, Id: finder.Find(rows.Key)))
            .ToList();
        List<UnmatchedSubject> unmatched =
        [
            .. subjects
                .Where(subject => subject.Id is null)
                .Select(subject => new UnmatchedSubject(
                    $"{subject.Rows.Key}",
                    subject.Rows.Count(),
                    subject.Rows.First().Line
                )),
        ];
        Check(log, finder, subjects.Count, unmatched, problems);

        // A row that is left out must not stretch the time that counts as clean.
        var matched = subjects.Where(subject => subject.Id is not null).SelectMany(subject => subject.Rows);
        var (first, last) = (
            matched.Min(row => (DateTimeOffset?)row.Start),
            matched.Max(row => (DateTimeOffset?)(row.End ?? row.Start))
        );
        if (
            (since is null || (log.MayBeTruncated && !(first <= since)) ? first : since) is not { } start
            || (until ?? last) is not { } end
            || end < start
        )
        {
            return new ImportPlan(new Dictionary<ComponentId, ComponentHistory>(), null, unmatched);
        }

        var period = new Period(start, end);
        var rowsOf = subjects
            .Where(subject => subject.Id is not null)
            .ToLookup(subject => subject.Id!.Value, subject => subject.Rows);
        var namesNodes = rowsOf.Any(rows => rows.Key.Kind == ComponentKind.Node);
        var unnamed = finder.Components.Where(id =>
            since is not null
            && !log.HasObservedPeriods
            && (
                id.Kind == ComponentKind.Link
                    ? !finder.RetiredLinks.Contains(id.Name)
                    : id.Kind == ComponentKind.Node && namesNodes
            )
        );
        var named = rowsOf.Select(rows => rows.Key).ToHashSet();
        var strays = subjects
            .Where(subject => subject.Id is null && !ignoresUnmatched && !log.HasObservedPeriods)
            .Select(subject => subject.Rows.Key);
        var inDoubt = UnmatchedRows.FindPossiblyAffected([.. strays], finder, named);
        inDoubt.IntersectWith(named.Union(unnamed));
        return new ImportPlan(
            rowsOf.Select(rows => rows.Key).Union(unnamed.Except(inDoubt)).ToDictionary(id => id, HistoryOf),
            period,
            unmatched
        )
        {
            DoubtfulComponents = inDoubt,
        };

        ComponentHistory HistoryOf(ComponentId id)
        {
            var rows = rowsOf[id].SelectMany(rows => rows).ToLookup(row => row.Kind);
            var stated = Periods.Union(
                rows[LogRowKind.Observed].Select(row => new Period(row.Start, row.End ?? row.Start))
            );
            var limits = new Period(start, until ?? DateTimeOffset.MaxValue);
            List<Outage> outages =
            [
                .. from row in rows[LogRowKind.Down].Concat(rows[LogRowKind.Planned])
                let stop = row.End ?? until ?? (stated is [.., var seen] ? seen.End : openUntil(id, row.Start))
                let part = new Period(row.Start, stop > row.Start ? stop : row.Start).Intersect(limits)
                where part is not null && (part.Value.Seconds > 0 || limits.Contains(row.Start))
                select new Outage(
                    part.Value,
                    IsPlanned(row, rows[LogRowKind.Planned]) ? OutageKind.Planned : OutageKind.Fault,
                    Source.Imported
                )
                {
                    IsOpen = !(row.End <= limits.End),
                },
            ];

            // Where each end has its own record, the link was seen up only while both were seen.
            var unseen = rows[LogRowKind.Observed]
                .GroupBy(row => finder.FindHost(row.Subject), row => new Period(row.Start, row.End ?? row.Start))
                .Select(end => Periods.Union(end))
                .SelectMany(seen => stated.SelectMany(known => known.Without(seen)))
                .Where(gap => gap.Seconds > 0);
            var blind = Periods.Union(unseen);
            var down = outages.Select(outage => outage.Period);
            return new ComponentHistory(
                stated.Count > 0
                    ? Periods.Union(
                        stated
                            .Within(limits)
                            .SelectMany(known => known.Without(blind))
                            .Concat(down.SelectMany(stated.Within).Where(_ => blind.Count > 0))
                    )
                    : Periods.Union(down.Concat(log.HasObservedPeriods || inDoubt.Contains(id) ? [] : [period])),
                [.. outages.OrderBy(outage => outage.Period.Start)]
            );
        }
    }

    /// <summary>Lines for a terminal.</summary>
    public IEnumerable<string> DescribeUnmatched(string source) =>
        Unmatched
            .Take(MostListed)
            .Select(entry =>
                $"{source}{(entry.Line > 0 ? $":{entry.Line}" : "")}: {Spelling.Quote(entry.Subject)} matches no component, so it is left out ({DisplayFormat.Count(entry.Rows, "row")})."
            )
            .Concat(
                Unmatched.Count > MostListed
                    ? [$"... and {Unmatched.Count - MostListed:N0} more, which --json lists."]
                    : []
            )
            .Concat(DoubtfulComponents.Count == 0 ? [] : [DescribeDoubt(source)]);

    private string DescribeDoubt(string source) =>
        $"{source}: those rows may be about {string.Join(", ", DoubtfulComponents.Take(5))}{(DoubtfulComponents.Count > 5 ? $" and {DoubtfulComponents.Count - 5:N0} more" : "")}, "
        + "so no clean time is counted there. Correct the rows and try again, or pass --ignore-unmatched if they are about something else.";

    // A port that is shut looks like a fault from the far end.
    private static bool IsPlanned(LogRow row, IEnumerable<LogRow> planned) =>
        row.Kind == LogRowKind.Planned
        || (
            row.Subject.IsHost
            && planned.Any(other =>
                other.Subject != row.Subject
                && (other.Start - row.Start).Duration() <= CountingRules.SameEvent
                && !(row.End - other.End > CountingRules.SameEvent)
                && (row.End is not null || other.End is null)
            )
        );

    private static void Check(
        OutageLog log,
        ComponentFinder finder,
        int subjects,
        List<UnmatchedSubject> unmatched,
        ProblemCollector problems
    )
    {
        foreach (var row in log.Rows.Where(row => row.End < row.Start))
        {
            problems.AddError(row.Line, "this outage ends before it starts", "Check its two times");
        }

        foreach (var entry in unmatched.Where(entry => finder.IsAmbiguous(new LogSubject(entry.Subject))))
        {
            problems.AddError(
                entry.Line,
                $"'{entry.Subject}' names more than one component",
                "Put link:, node: or group: before it"
            );
        }

        // Otherwise every link would be credited with a clean record, on the word of a file about some other network.
        foreach (var entry in unmatched.Count == subjects && problems.ErrorCount == 0 ? unmatched.Take(MostListed) : [])
        {
            problems.AddError(
                entry.Line,
                $"{Spelling.Quote(entry.Subject)} matches no component, and nor does any other row",
                Spelling.Suggest(
                    entry.Subject,
                    finder.Components.Select(id => id.Name),
                    "check that this is the right network, and that its links have been discovered"
                )
            );
        }

        if (subjects == 0 && log.IgnoredRowCount > 0 && problems.ErrorCount == 0)
        {
            problems.AddError(
                0,
                $"none of its {DisplayFormat.Count(log.IgnoredRowCount, "row")} is an outage of a port or a host in {log.Format}'s stock wording",
                "Check the export, or convert it to 'component,start,end'"
            );
        }

        problems.ThrowIfErrors();
    }
}
