using Netfloor.Web.Reports;

namespace Netfloor.Output;

/// <summary>Prints an SLA report as tables or as CSV.</summary>
internal static class SlaReportOutput
{
    private const int MaxIncidentRows = 20;

    private static readonly (string Name, Func<SlaReport, SlaPair, object?> GetValue)[] CsvColumns =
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

    /// <summary>Writes one row for each pair.</summary>
    public static void WriteCsv(Terminal terminal, SlaReport report)
    {
        var rows = report.Pairs.Select(pair => CsvColumns.Select(column => column.GetValue(report, pair)));
        CsvOutput.Write(terminal.Output, CsvColumns.Select(column => column.Name), rows);
    }

    public static void Print(Terminal terminal, SlaReport report)
    {
        terminal.WriteLine(report.DescribePeriod());
        terminal.WriteLine();
        terminal.WriteTable(
            ["Pair", "Observed", "Promised", "Target", "Incidents", "Down", "Budget used", "Unobserved"],
            report.Pairs.Select(pair => FormatPair(report, pair))
        );
        PrintIncidents(terminal, report);
        PrintMaintenanceRisks(terminal, report);
        if (report.BackTest is { Pairs.Count: > 0 } backTest)
        {
            PrintBackTest(terminal, backTest, report.FormatLocalTime(backTest.PromisedAt));
        }

        SuspectedGroupOutput.Print(terminal, report.SuspectedRiskGroups);
    }

    private static string[] FormatPair(SlaReport report, SlaPair pair) =>
        [
            pair.Name,
            pair.ObservedAvailability is { } observed ? DisplayFormat.LowerBoundFromAvailability(observed) : "-",
            DisplayFormat.LowerBoundFromAvailability(pair.LowerBound)
                + (pair.Verdict == Verdict.Unproven ? " unproven" : ""),
            DisplayFormat.TargetFromAvailability(pair.Target) + FormatTargetOutcome(report, pair),
            $"{pair.IncidentCount}",
            DisplayFormat.Duration(pair.DownSeconds),
            DisplayFormat.Share(pair.ErrorBudgetUsed),
            DisplayFormat.Duration(pair.UnobservedSeconds),
        ];

    private static string FormatTargetOutcome(SlaReport report, SlaPair pair) =>
        pair.MetTarget switch
        {
            true => " met",
            false => " MISSED",
            null when pair.Target is null => "",
            null when report.GeneratedAt < report.Until => " (not over yet)",
            null => " (too little observed)",
        };

    /// <summary>Prints the longest incidents of all pairs, in order of time.</summary>
    private static void PrintIncidents(Terminal terminal, SlaReport report)
    {
        var incidents = report
            .Pairs.SelectMany(pair => pair.Incidents, (pair, incident) => (PairName: pair.Name, Incident: incident))
            .ToList();
        if (incidents.Count == 0)
        {
            return;
        }

        var title =
            incidents.Count > MaxIncidentRows
                ? $"Longest {MaxIncidentRows} of {incidents.Count:N0} incidents"
                : "Incidents";
        var longest = incidents.OrderByDescending(entry => entry.Incident.DownSeconds).Take(MaxIncidentRows);
        var rows = longest
            .OrderBy(entry => entry.Incident.Start)
            .Select(entry =>
                new[]
                {
                    report.FormatLocalTime(entry.Incident.Start),
                    entry.PairName,
                    DisplayFormat.Duration(entry.Incident.DownSeconds),
                    string.Join(" + ", entry.Incident.Cause),
                }
            );
        terminal.WriteLine();
        terminal.WriteTable([title, "Pair", "Down", "Cause"], rows);
    }

    /// <summary>Prints the coming maintenance that would disconnect a pair or take it under its target.</summary>
    private static void PrintMaintenanceRisks(Terminal terminal, SlaReport report)
    {
        if (report.Maintenance.Count == 0)
        {
            return;
        }

        var rows = report.Maintenance.Select(risk =>
            new[]
            {
                string.Join(" + ", risk.Windows),
                report.FormatLocalTime(risk.Start),
                risk.Pair,
                risk switch
                {
                    { Disconnects: true } => "DISCONNECTED",
                    { LowerBound: 0 } => "without a certain path",
                    _ => $"under target, at {DisplayFormat.LowerBoundFromAvailability(risk.LowerBound)}",
                },
            }
        );
        terminal.WriteLine();
        terminal.WriteTable(["Planned work ahead", "From", "Pair", "Would be"], rows);
    }

    /// <summary>Prints the bounds that the earlier history gives, beside the downtime that followed.</summary>
    private static void PrintBackTest(Terminal terminal, BackTestReport backTest, string splitTime)
    {
        var historyLength = DisplayFormat.Duration((backTest.PromisedAt - backTest.Since).TotalSeconds);
        terminal.WriteLine();
        terminal.WriteLine(
            $"Back-test: what the {historyLength} up to {splitTime} would have promised, and what came after"
        );
        var rows = backTest.Pairs.Select(pair =>
            new[]
            {
                pair.Name,
                DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                DisplayFormat.LowerBoundFromAvailability(pair.ObservedAvailability),
                DisplayFormat.Duration(pair.PromisedDownSeconds),
                DisplayFormat.Duration(pair.DownSeconds),
                pair.Held ? "held" : "EXCEEDED",
            }
        );
        terminal.WriteTable(["Pair", "Promised", "Came", "Down at most", "Was down", ""], rows);

        var observedDowntime = DisplayFormat.Duration(backTest.DownSeconds);
        var promisedDowntime = DisplayFormat.Duration(backTest.PromisedDownSeconds);
        terminal.WriteLine(
            $"In all, {observedDowntime} came of {promisedDowntime} promised. "
                + "A promise is a long-run mean, so judge by this total: one long outage can exceed a single pair's."
        );
    }
}
