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
        terminal.WriteLine(report.DescribePeriod());
        terminal.WriteLine();
        terminal.WriteTable(
            ["Pair", "Observed", "Promised", "Target", "Incidents", "Down", "Budget used", "Unobserved"],
            report.Pairs.Select(pair =>
                (string[])
                    [
                        pair.Name,
                        pair.ObservedAvailability is { } had ? DisplayFormat.LowerBoundFromAvailability(had) : "-",
                        DisplayFormat.LowerBoundFromAvailability(pair.LowerBound)
                            + (pair.Verdict == Verdict.Unproven ? " unproven" : ""),
                        DisplayFormat.TargetFromAvailability(pair.Target)
                            + pair.MetTarget switch
                            {
                                true => " met",
                                false => " MISSED",
                                null => pair.Target is null ? ""
                                : report.GeneratedAt < report.Until ? " (not over yet)"
                                : " (too little observed)",
                            },
                        $"{pair.IncidentCount}",
                        DisplayFormat.Duration(pair.DownSeconds),
                        DisplayFormat.Share(pair.ErrorBudgetUsed),
                        DisplayFormat.Duration(pair.UnobservedSeconds),
                    ]
            )
        );
        PrintIncidents(terminal, report);
        if (report.Maintenance.Count > 0)
        {
            terminal.WriteLine();
            terminal.WriteTable(
                ["Planned work ahead", "From", "Pair", "Would be"],
                report.Maintenance.Select(risk =>
                    (string[])
                        [
                            string.Join(" + ", risk.Windows),
                            report.FormatLocalTime(risk.Start),
                            risk.Pair,
                            risk.Disconnects
                                ? "DISCONNECTED"
                                : $"under target, at {DisplayFormat.LowerBoundFromAvailability(risk.LowerBound)}",
                        ]
                )
            );
        }

        if (report.BackTest is { Pairs.Count: > 0 } test)
        {
            Print(terminal, test, report.FormatLocalTime(test.PromisedAt));
        }

        SuspectedGroupOutput.Print(terminal, report.SuspectedRiskGroups);
    }

    private static void PrintIncidents(Terminal terminal, SlaReport report)
    {
        var incidents = report
            .Pairs.SelectMany(pair => pair.Incidents, (pair, incident) => (pair.Name, Incident: incident))
            .ToList();
        if (incidents.Count > 0)
        {
            terminal.WriteLine();
            terminal.WriteTable(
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
                                report.FormatLocalTime(entry.Incident.Start),
                                entry.Name,
                                DisplayFormat.Duration(entry.Incident.DownSeconds),
                                string.Join(" + ", entry.Incident.Cause),
                            ]
                    )
            );
        }
    }

    private static void Print(Terminal terminal, BackTestReport test, string at)
    {
        terminal.WriteLine();
        terminal.WriteLine(
            $"Back-test: what the {DisplayFormat.Duration((test.PromisedAt - test.Since).TotalSeconds)} up to {at} would have promised, and what came after"
        );
        terminal.WriteTable(
            ["Pair", "Promised", "Came", "Down at most", "Was down", ""],
            test.Pairs.Select(pair =>
                (string[])
                    [
                        pair.Name,
                        DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                        DisplayFormat.LowerBoundFromAvailability(pair.ObservedAvailability),
                        DisplayFormat.Duration(pair.PromisedDownSeconds),
                        DisplayFormat.Duration(pair.DownSeconds),
                        pair.Held ? "held" : "EXCEEDED",
                    ]
            )
        );
        terminal.WriteLine(
            $"In all, {DisplayFormat.Duration(test.DownSeconds)} came of {DisplayFormat.Duration(test.PromisedDownSeconds)} promised. "
                + "A promise is a long-run mean, so judge by this total: one long outage can exceed a single pair's."
        );
    }
}
