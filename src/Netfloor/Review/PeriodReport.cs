using Netfloor.Analysis;
using Netfloor.History;
using Netfloor.Maintenance;
using Netfloor.Output;
using Netfloor.Reliability;

namespace Netfloor.Review;

/// <summary>What each pair had in a period, beside its promise, in three forms.</summary>
internal sealed record PeriodReport(
    Period Period,
    IReadOnlyList<PeriodReport.Row> Rows,
    IReadOnlyList<Suspect> Suspects,
    IReadOnlyList<MaintenanceRisk> Risks,
    NetworkModel Model
)
{
    private const int IncidentsShown = 20;
    private const double ObservedShare = 0.9;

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
                Since = Period.Start,
                Until = Period.End,
                Pairs = Rows.Select(row =>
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
                SuspectedRiskGroups = Suspects.Select(SuspectOutput.Describe),
                Maintenance = Risks.Select(Describe),
                Components = EvidenceOutput.Describe(Model),
            }
        );

    public void WriteCsv(Terminal terminal) =>
        CsvOutput.Write(
            terminal.Output,
            Figures(new Row(new Pair(""), new PairRecord(0, 0, 0, []), Bounds.Unknown)).Select(figure => figure.Name).Concat(["since", "until"]),
            Rows.Select(row => Figures(row).Select(figure => figure.Value).Concat([Period.Start, Period.End]))
        );

    public void Print(Terminal terminal)
    {
        terminal.Line($"From {Readable.Minute(Period.Start)} to {Readable.Minute(Period.End)}");
        terminal.Line();
        terminal.Table(
            ["Pair", "Observed", "Promised", "Target", "Incidents", "Down", "Unobserved"],
            Rows.Select(row =>
                (string[])
                    [
                        row.Pair.Name,
                        row.Record.Unavailability is { } down ? Readable.LowerBound(down) : "-",
                        Readable.LowerBound(row.Promise.Max),
                        Readable.Target(row.Pair.TargetUnavailability)
                            + MetTarget(row) switch
                            {
                                true => " met",
                                false => " MISSED",
                                null => row.Pair.TargetUnavailability is null ? "" : " (too little observed)",
                            },
                        $"{row.Record.Incidents.Count}",
                        Readable.Duration(row.Record.DownSeconds),
                        Readable.Duration(Unobserved(row)),
                    ]
            )
        );
        var incidents = Rows.SelectMany(row => row.Record.Incidents, (row, incident) => (row.Pair, Incident: incident)).ToList();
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

        if (Risks.Count > 0)
        {
            terminal.Line();
            terminal.Table(
                ["Planned work ahead", "From", "Pair", "Would be"],
                Risks.Select(risk =>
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

        SuspectOutput.Print(terminal, Suspects);
    }

    // A clean record of a small part of the period says nothing of the whole.
    private bool? MetTarget(Row row) =>
        (row.Record.Unavailability - row.Pair.TargetUnavailability) switch
        {
            > 0 => false,
            not null when row.Record.ObservedSeconds >= ObservedShare * Period.Seconds => true,
            _ => null,
        };

    private double Unobserved(Row row) => Math.Max(0, Math.Round(Period.Seconds - row.Record.ObservedSeconds, 3));

    private (string Name, object? Value)[] Figures(Row row) =>
        [
            ("name", row.Pair.Name),
            ("observed_availability", 1 - row.Record.Unavailability),
            ("lower_bound", row.Promise.LowerAvailability),
            ("target", 1 - row.Pair.TargetUnavailability),
            ("met_target", MetTarget(row)),
            ("incident_count", row.Record.Incidents.Count),
            ("down_seconds", Math.Round(row.Record.DownSeconds, 3)),
            ("doubtful_seconds", Math.Round(row.Record.DoubtfulSeconds, 3)),
            ("observed_seconds", Math.Round(row.Record.ObservedSeconds, 3)),
            ("unobserved_seconds", Unobserved(row)),
        ];

    public sealed record Row(Pair Pair, PairRecord Record, Bounds Promise);
}
