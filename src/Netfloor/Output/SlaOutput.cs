using Netfloor.Web.Reports;

namespace Netfloor.Output;

/// <summary>A period's report as tables and as CSV.</summary>
internal static class SlaOutput
{
    private const int IncidentsShown = 20;

    private static readonly (string Name, Func<SlaReport, SlaPair, object?> Value)[] Columns =
    [
        ("name", (_, pair) => pair.Name),
        ("observed_availability", (_, pair) => pair.ObservedAvailability),
        ("lower_bound", (_, pair) => pair.LowerBound),
        ("target", (_, pair) => pair.Target),
        ("met_target", (_, pair) => pair.MetTarget),
        ("incident_count", (_, pair) => pair.IncidentCount),
        ("down_seconds", (_, pair) => pair.DownSeconds),
        ("doubtful_seconds", (_, pair) => pair.DoubtfulSeconds),
        ("observed_seconds", (_, pair) => pair.ObservedSeconds),
        ("unobserved_seconds", (_, pair) => pair.UnobservedSeconds),
        ("since", (report, _) => report.Since),
        ("until", (report, _) => report.Until),
        ("error_budget_seconds", (_, pair) => pair.ErrorBudgetSeconds),
        ("error_budget_used", (_, pair) => pair.ErrorBudgetUsed),
    ];

    public static void WriteCsv(Terminal terminal, SlaReport report) =>
        CsvOutput.Write(
            terminal.Output,
            Columns.Select(column => column.Name),
            report.Pairs.Select(pair => Columns.Select(column => column.Value(report, pair)))
        );

    public static void Print(Terminal terminal, SlaReport report)
    {
        terminal.Line(report.Span());
        terminal.Line();
        terminal.Table(
            ["Pair", "Observed", "Promised", "Target", "Incidents", "Down", "Budget used", "Unobserved"],
            report.Pairs.Select(pair =>
                (string[])
                    [
                        pair.Name,
                        pair.ObservedAvailability is { } had ? Readable.AtLeast(had) : "-",
                        Readable.AtLeast(pair.LowerBound) + (pair.Verdict == Verdict.Unproven ? " unproven" : ""),
                        Readable.Aim(pair.Target)
                            + pair.MetTarget switch
                            {
                                true => " met",
                                false => " MISSED",
                                null => pair.Target is null ? ""
                                : report.GeneratedAt < report.Until ? " (not over yet)"
                                : " (too little observed)",
                            },
                        $"{pair.IncidentCount}",
                        Readable.Duration(pair.DownSeconds),
                        Readable.Share(pair.ErrorBudgetUsed),
                        Readable.Duration(pair.UnobservedSeconds),
                    ]
            )
        );
        PrintIncidents(terminal, report);
        if (report.Maintenance.Count > 0)
        {
            terminal.Line();
            terminal.Table(
                ["Planned work ahead", "From", "Pair", "Would be"],
                report.Maintenance.Select(risk =>
                    (string[])
                        [
                            string.Join(" + ", risk.Windows),
                            report.Local(risk.Start),
                            risk.Pair,
                            risk.Disconnects ? "DISCONNECTED" : $"under target, at {Readable.AtLeast(risk.LowerBound)}",
                        ]
                )
            );
        }

        if (report.BackTest is { Pairs.Count: > 0 } test)
        {
            Print(terminal, test, report.Local(test.PromisedAt));
        }

        SuspectOutput.Print(terminal, report.SuspectedRiskGroups);
    }

    private static void PrintIncidents(Terminal terminal, SlaReport report)
    {
        var incidents = report
            .Pairs.SelectMany(pair => pair.Incidents, (pair, incident) => (pair.Name, Incident: incident))
            .ToList();
        if (incidents.Count > 0)
        {
            terminal.Line();
            terminal.Table(
                [
                    incidents.Count > IncidentsShown
                        ? $"Longest {IncidentsShown} of {incidents.Count:N0} incidents"
                        : "Incidents",
                    "Pair",
                    "Down",
                    "Cause",
                ],
                incidents
                    .OrderByDescending(entry => entry.Incident.DownSeconds)
                    .Take(IncidentsShown)
                    .OrderBy(entry => entry.Incident.Start)
                    .Select(entry =>
                        (string[])
                            [
                                report.Local(entry.Incident.Start),
                                entry.Name,
                                Readable.Duration(entry.Incident.DownSeconds),
                                string.Join(" + ", entry.Incident.Cause),
                            ]
                    )
            );
        }
    }

    private static void Print(Terminal terminal, BackTestReport test, string at)
    {
        terminal.Line();
        terminal.Line(
            $"Back-test: what the {Readable.Duration((test.PromisedAt - test.Since).TotalSeconds)} up to {at} would have promised, and what came after"
        );
        terminal.Table(
            ["Pair", "Promised", "Came", "Down at most", "Was down", ""],
            test.Pairs.Select(pair =>
                (string[])
                    [
                        pair.Name,
                        Readable.AtLeast(pair.LowerBound),
                        Readable.AtLeast(pair.ObservedAvailability),
                        Readable.Duration(pair.PromisedDownSeconds),
                        Readable.Duration(pair.DownSeconds),
                        pair.Held ? "held" : "EXCEEDED",
                    ]
            )
        );
        terminal.Line(
            $"In all, {Readable.Duration(test.DownSeconds)} came of {Readable.Duration(test.PromisedDownSeconds)} promised. "
                + "A promise is a long-run mean, so judge by this total: one long outage can exceed a single pair's."
        );
    }
}
