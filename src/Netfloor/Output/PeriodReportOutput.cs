using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Review;

namespace Netfloor.Output;

/// <summary>A period's report as a table, as JSON and as CSV.</summary>
internal sealed class PeriodReportOutput(PeriodReport report)
{
    private const int IncidentsShown = 20;

    public static object Describe(MaintenanceRisk risk) =>
        new
        {
            risk.Windows,
            risk.Period.Start,
            risk.Period.End,
            Pair = risk.Pair.Name,
            LowerBound = risk.Unavailability.LowerAvailability,
            risk.Disconnects,
        };

    public void WriteJson(Terminal terminal) =>
        terminal.Json(
            new
            {
                Since = report.Period.Start,
                Until = report.Period.End,
                Pairs = report.Rows.Select(row =>
                    Figures(row)
                        .Append(
                            (
                                "incidents",
                                row.Record.Incidents.Select(incident => new
                                {
                                    incident.Period.Start,
                                    incident.Period.End,
                                    incident.DownSeconds,
                                    Cause = incident.Cause.Select(id => $"{id}"),
                                })
                            )
                        )
                        .ToDictionary()
                ),
                BackTest = report.BackTest is { } test ? BackTestOutput.Describe(test) : null,
                SuspectedRiskGroups = report.Suspects.Select(SuspectOutput.Describe),
                Maintenance = report.Risks.Select(Describe),
                Components = EvidenceOutput.Describe(report.Model),
            }
        );

    public void WriteCsv(Terminal terminal) =>
        CsvOutput.Write(
            terminal.Output,
            Figures(new PeriodReport.Row(new Pair(""), new PairRecord(0, 0, 0, []), Bounds.Unknown)).Select(figure => figure.Name).Concat(["since", "until"]),
            report.Rows.Select(row => Figures(row).Select(figure => figure.Value).Concat([report.Period.Start, report.Period.End]))
        );

    public void Print(Terminal terminal)
    {
        terminal.Line($"From {Readable.Minute(report.Period.Start)} to {Readable.Minute(report.Period.End)}");
        terminal.Line();
        terminal.Table(
            ["Pair", "Observed", "Promised", "Target", "Incidents", "Down", "Unobserved"],
            report.Rows.Select(row =>
                (string[])
                    [
                        row.Pair.Name,
                        row.Record.Unavailability is { } down ? Readable.LowerBound(down) : "-",
                        Readable.LowerBound(row.Promise.Max),
                        Readable.Target(row.Pair.TargetUnavailability)
                            + report.MetTarget(row) switch
                            {
                                true => " met",
                                false => " MISSED",
                                null => row.Pair.TargetUnavailability is null ? "" : " (too little observed)",
                            },
                        $"{row.Record.Incidents.Count}",
                        Readable.Duration(row.Record.DownSeconds),
                        Readable.Duration(report.Unobserved(row)),
                    ]
            )
        );
        var incidents = report.Rows.SelectMany(row => row.Record.Incidents, (row, incident) => (row.Pair, Incident: incident)).ToList();
        if (incidents.Count > 0)
        {
            terminal.Line();
            terminal.Table(
                [incidents.Count > IncidentsShown ? $"Longest {IncidentsShown} of {incidents.Count:N0} incidents" : "Incidents", "Pair", "Down", "Cause"],
                incidents
                    .OrderByDescending(entry => entry.Incident.DownSeconds)
                    .Take(IncidentsShown)
                    .OrderBy(entry => entry.Incident.Period.Start)
                    .Select(entry =>
                        (string[])
                            [
                                Readable.Minute(entry.Incident.Period.Start),
                                entry.Pair.Name,
                                Readable.Duration(entry.Incident.DownSeconds),
                                Readable.Set(entry.Incident.Cause),
                            ]
                    )
            );
        }

        if (report.Risks.Count > 0)
        {
            terminal.Line();
            terminal.Table(
                ["Planned work ahead", "From", "Pair", "Would be"],
                report.Risks.Select(risk =>
                    (string[])
                        [
                            risk.Name,
                            Readable.Minute(risk.Period.Start),
                            risk.Pair.Name,
                            risk.Disconnects ? "DISCONNECTED" : $"under target, at {Readable.LowerBound(risk.Unavailability.Max)}",
                        ]
                )
            );
        }

        if (report.BackTest is { Rows.Count: > 0 } test)
        {
            BackTestOutput.Print(terminal, test);
        }

        SuspectOutput.Print(terminal, report.Suspects, report.Model);
    }

    private (string Name, object? Value)[] Figures(PeriodReport.Row row) =>
        [
            ("name", row.Pair.Name),
            ("observed_availability", 1 - row.Record.Unavailability),
            ("lower_bound", row.Promise.LowerAvailability),
            ("target", 1 - row.Pair.TargetUnavailability),
            ("met_target", report.MetTarget(row)),
            ("incident_count", row.Record.Incidents.Count),
            ("down_seconds", Math.Round(row.Record.DownSeconds, 3)),
            ("doubtful_seconds", Math.Round(row.Record.DoubtfulSeconds, 3)),
            ("observed_seconds", Math.Round(row.Record.ObservedSeconds, 3)),
            ("unobserved_seconds", report.Unobserved(row)),
        ];
}
