using Netfloor.Formats.Input;
using Netfloor.Formats.OutageLogs;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.Importing;

/// <summary>A name in an outage log that matches no component of the network.</summary>
/// <param name="Subject">The name as the log has it.</param>
/// <param name="Rows">The number of rows with that name.</param>
/// <param name="Line">The line of the first such row.</param>
internal sealed record UnmatchedSubject(string Subject, int Rows, int Line);

/// <summary>The component histories that an outage log yields once its rows are matched to the network.</summary>
/// <remarks>
/// A list of outages does not say when components were up, so the plan decides which time counts as uptime. It errs
/// towards less: a component gets no uptime if a row that matches nothing may be about it.
/// </remarks>
/// <param name="Histories">The history to add for each component.</param>
/// <param name="Period">The period that the import covers, or null if it covers nothing.</param>
/// <param name="Unmatched">The names in the log that the network lacks.</param>
internal sealed record ImportPlan(
    IReadOnlyDictionary<ComponentId, ComponentHistory> Histories,
    Period? Period,
    IReadOnlyList<UnmatchedSubject> Unmatched
)
{
    private const int MaxListedSubjects = 50;
    private const int MaxListedComponents = 5;

    /// <summary>
    /// Gets the components that are credited with no uptime, because a row that matches nothing may be about them.
    /// </summary>
    public IReadOnlyCollection<ComponentId> DoubtfulComponents { get; init; } = [];

    public bool CoversNodes => Histories.Keys.Any(id => id.Kind == ComponentKind.Node);

    /// <param name="log">The outage log.</param>
    /// <param name="finder">Matches the rows to components.</param>
    /// <param name="since">
    /// If it is given, the log is taken to have every outage of every link from this time on. Otherwise the log counts
    /// only for the components that it names.
    /// </param>
    /// <param name="until">The end of the import. The default is the last time in the log.</param>
    /// <param name="getOpenOutageEnd">
    /// Returns the time up to which an outage without an end counts, given its component and its start. It is used only
    /// without <paramref name="until"/>.
    /// </param>
    /// <param name="ignoresUnmatched">
    /// Whether the user has confirmed that rows which match nothing are about nothing in the network.
    /// </param>
    /// <param name="problems">Receives the errors.</param>
    /// <exception cref="InputException">The log has errors, or none of its rows matches a component.</exception>
    public static ImportPlan Create(
        OutageLog log,
        ComponentFinder finder,
        DateTimeOffset? since,
        DateTimeOffset? until,
        Func<ComponentId, DateTimeOffset, DateTimeOffset> getOpenOutageEnd,
        bool ignoresUnmatched,
        ProblemCollector problems
    )
    {
        var subjects = log
            .Rows.GroupBy(row => row.Subject)
            .Select(rows => new SubjectRows(rows.Key, finder.Find(rows.Key), rows))
            .ToList();
        var matchedSubjects = subjects.FindAll(subject => subject.Component is not null);
        var unmatchedSubjects = subjects.FindAll(subject => subject.Component is null);
        var unmatched = unmatchedSubjects.ConvertAll(subject => new UnmatchedSubject(
            subject.Subject.ToString(),
            subject.Rows.Count(),
            subject.Rows.First().Line
        ));
        Validate(log, finder, unmatched, hasMatches: matchedSubjects.Count > 0, problems);

        if (log.CompleteUntil is { } completeUntil && (until is null || until >= completeUntil))
        {
            until = completeUntil;
        }

        // Only matched rows count here, because a row that is left out must not lengthen the assumed uptime.
        var matchedRows = matchedSubjects.SelectMany(subject => subject.Rows);
        if (FindCoveredPeriod(matchedRows, since, until, log.MayBeTruncated) is not { } period)
        {
            return new ImportPlan(new Dictionary<ComponentId, ComponentHistory>(), Period: null, unmatched);
        }

        var subjectsByComponent = matchedSubjects.ToLookup(subject => subject.Component!.Value);
        var namedComponents = subjectsByComponent.Select(group => group.Key).ToList();
        var assumesUptime = !log.HasObservedPeriods;
        var impliedComponents =
            assumesUptime && since is not null ? FindImpliedComponents(finder, namedComponents) : [];
        HashSet<ComponentId> doubtfulComponents = [];
        if (assumesUptime && !ignoresUnmatched)
        {
            doubtfulComponents = UnmatchedRows.FindPossiblyAffected(
                unmatchedSubjects.ConvertAll(subject => subject.Subject),
                finder,
                namedComponents.ToHashSet()
            );
            doubtfulComponents.IntersectWith(namedComponents.Union(impliedComponents));
        }

        var builder = new ImportedHistoryBuilder(finder, period.Start, until, getOpenOutageEnd);
        var histories = new Dictionary<ComponentId, ComponentHistory>();
        foreach (var component in namedComponents.Union(impliedComponents.Except(doubtfulComponents)))
        {
            var rows = subjectsByComponent[component].SelectMany(subject => subject.Rows);
            var getsUptime = assumesUptime && !doubtfulComponents.Contains(component);
            histories.Add(component, builder.Build(component, rows, assumedObserved: getsUptime ? period : null));
        }

        return new ImportPlan(histories, period, unmatched) { DoubtfulComponents = doubtfulComponents };
    }

    /// <summary>
    /// Returns lines for a terminal that list the unmatched names and the components they cast doubt on.
    /// </summary>
    public IEnumerable<string> DescribeUnmatched(string source)
    {
        foreach (var entry in Unmatched.Take(MaxListedSubjects))
        {
            var location = entry.Line > 0 ? $"{source}:{entry.Line}" : source;
            yield return $"{location}: {Spelling.Quote(entry.Subject)} matches no component, "
                + $"so it is left out ({DisplayFormat.Count(entry.Rows, "row")}).";
        }

        if (Unmatched.Count > MaxListedSubjects)
        {
            yield return $"... and {Unmatched.Count - MaxListedSubjects:N0} more, which --json lists.";
        }

        if (DoubtfulComponents.Count > 0)
        {
            var names = DoubtfulComponents.Select(id => id.ToString()).ToList();
            yield return $"{source}: those rows may be about {DisplayFormat.ShortList(names, MaxListedComponents)}, "
                + "so no clean time is counted there. Correct the rows and try again, "
                + "or pass --ignore-unmatched if they are about something else.";
        }
    }

    private static Period? FindCoveredPeriod(
        IEnumerable<LogRow> rows,
        DateTimeOffset? since,
        DateTimeOffset? until,
        bool mayBeTruncated
    )
    {
        var firstTime = rows.Min(row => (DateTimeOffset?)row.Start);
        var lastTime = rows.Max(row => (DateTimeOffset?)(row.End ?? row.Start));

        // A log that may have lost its oldest rows is trusted from 'since' only if it has a row from that far back.
        var canStartAtSince = since is not null && (!mayBeTruncated || firstTime <= since);
        var start = canStartAtSince ? since : firstTime;
        var end = until ?? lastTime;
        if (start is null || end is null || end < start)
        {
            return null;
        }

        return new Period(start.Value, end.Value);
    }

    /// <summary>
    /// Returns the components that a complete log covers even without naming them. These are the links in use, and also
    /// the nodes if the log names any node.
    /// </summary>
    private static List<ComponentId> FindImpliedComponents(ComponentFinder finder, List<ComponentId> namedComponents)
    {
        var coversNodes = namedComponents.Exists(id => id.Kind == ComponentKind.Node);
        return [.. finder.Components.Where(IsImplied)];

        bool IsImplied(ComponentId id) =>
            id.Kind switch
            {
                ComponentKind.Link => !finder.RetiredLinks.Contains(id.Name),
                ComponentKind.Node => coversNodes,
                _ => false,
            };
    }

    private static void Validate(
        OutageLog log,
        ComponentFinder finder,
        List<UnmatchedSubject> unmatched,
        bool hasMatches,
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

        if (!hasMatches && problems.ErrorCount == 0)
        {
            ReportThatNothingMatches(log, finder, unmatched, problems);
        }

        problems.ThrowIfErrors();
    }

    // Without these errors, a file about some other network would credit every link with a record free of outages.
    private static void ReportThatNothingMatches(
        OutageLog log,
        ComponentFinder finder,
        List<UnmatchedSubject> unmatched,
        ProblemCollector problems
    )
    {
        var knownNames = finder.Components.Select(id => id.Name);
        foreach (var entry in unmatched.Take(MaxListedSubjects))
        {
            problems.AddError(
                entry.Line,
                $"{Spelling.Quote(entry.Subject)} matches no component, and nor does any other row",
                Spelling.Suggest(
                    entry.Subject,
                    knownNames,
                    "check that this is the right network, and that its links have been discovered"
                )
            );
        }

        if (unmatched.Count == 0 && log.IgnoredRowCount > 0)
        {
            problems.AddError(
                line: 0,
                $"none of its {DisplayFormat.Count(log.IgnoredRowCount, "row")} is an outage of a port or a host "
                    + $"in {log.Format}'s stock wording",
                "Check the export, or convert it to 'component,start,end'"
            );
        }
    }

    /// <summary>The rows about one subject, and the component that the subject matches, if any.</summary>
    private sealed record SubjectRows(LogSubject Subject, ComponentId? Component, IEnumerable<LogRow> Rows);
}
