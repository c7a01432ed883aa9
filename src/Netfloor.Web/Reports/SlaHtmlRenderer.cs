using System.Xml.Linq;
using static Netfloor.Web.Reports.HtmlBuilder;

namespace Netfloor.Web.Reports;

/// <summary>A report as one HTML file that needs nothing else. It could go to a customer, so it tells only of the pairs in it.</summary>
internal static class SlaHtmlRenderer
{
    public const string ContentSecurityPolicy =
        "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
    private const string StyleResource = "report.css";

    public static string Render(SlaReport report)
    {
        using var style = new StreamReader(typeof(SlaHtmlRenderer).Assembly.GetManifestResourceStream(StyleResource)!);
        var title = report.Pairs is [var only]
            ? $"Availability report: {TextSanitizer.Sanitize(only.Name)}"
            : "Availability report";
        var body = Tag(
            "body",
            null,
            Tag("h1", null, title),
            Tag(
                "p",
                "soft",
                report.DescribePeriod(),
                report.GeneratedAt < report.Until
                    ? $". The period is not over: figures run to {report.FormatLocalTime(report.GeneratedAt)}."
                    : "."
            ),
            report.Pairs.Count == 1 ? null : Overview(report),
            report.Pairs.Select(pair => Section(report, pair)),
            Tag(
                "footer",
                "soft",
                "Observed is the share of the observed time in which a working path joined the two ends. Time that was not observed counts neither way. ",
                "Promised is a lower bound on the long-run availability, from the history up to the end of the period. ",
                $"The error budget is the downtime that the target allows in the period. Made by netfloor on {report.FormatLocalTime(report.GeneratedAt)}."
            )
        );
        return $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{ContentSecurityPolicy}">{Tag(
                "title",
                null,
                title
            )}<style>
            {style.ReadToEnd()}</style></head>
            {body.ToString(SaveOptions.DisableFormatting)}
            </html>

            """;
    }

    private static XElement Outcome(SlaReport report, SlaPair pair) =>
        pair.MetTarget switch
        {
            true => Tag("span", "outcome good", "✓ Target met"),
            false => Tag("span", "outcome bad", "× Target missed"),
            null when pair.Target is null => Tag("span", "outcome soft", "No target"),
            null => Tag(
                "span",
                "outcome soft",
                report.GeneratedAt < report.Until && pair.ObservedSeconds > 0
                    ? "Within budget so far"
                    : "Too little was observed to tell"
            ),
        };

    private static string Observed(SlaPair pair) =>
        pair.ObservedAvailability is { } had ? DisplayFormat.LowerBoundFromAvailability(had) : "-";

    private static XElement Table(string[] headings, IEnumerable<object[]> rows) =>
        Tag(
            "table",
            null,
            Tag("thead", null, Tag("tr", null, headings.Select(heading => Tag("th", null, heading)))),
            Tag("tbody", null, rows.Select(row => Tag("tr", null, row.Select(cell => Tag("td", null, cell)))))
        );

    private static XElement Overview(SlaReport report) =>
        Table(
            ["Pair", "Outcome", "Target", "Observed", "Promised", "Down", "Budget used"],
            report.Pairs.Select(pair =>
                new object[]
                {
                    pair.Name,
                    Outcome(report, pair),
                    DisplayFormat.TargetFromAvailability(pair.Target),
                    Observed(pair),
                    DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                    DisplayFormat.Duration(pair.DownSeconds),
                    DisplayFormat.Share(pair.ErrorBudgetUsed),
                }
            )
        );

    private static XElement Section(SlaReport report, SlaPair pair)
    {
        static XElement Figure(string name, string value, string note) =>
            Tag("div", null, Tag("dt", null, name), Tag("dd", null, value), Tag("small", null, note));
        var gaps =
            pair.UnobservedSeconds >= 60
                ? $"{DisplayFormat.Duration(pair.UnobservedSeconds)} not observed"
                : "over the whole time";
        var spent = pair.ErrorBudgetSeconds is { } budget
            ? $"{DisplayFormat.Duration(pair.DownSeconds)} of {DisplayFormat.Duration(budget)}"
            : $"{DisplayFormat.Duration(pair.DownSeconds)} down";
        return Tag(
            "section",
            null,
            Tag("h2", null, report.Pairs.Count == 1 ? null : pair.Name, Outcome(report, pair)),
            Tag(
                "dl",
                null,
                Figure("Target", DisplayFormat.TargetFromAvailability(pair.Target), ""),
                Figure("Observed", Observed(pair), gaps),
                Figure("Error budget used", DisplayFormat.Share(pair.ErrorBudgetUsed), spent),
                Figure(
                    "Promised",
                    DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                    pair.Verdict == Verdict.Unproven ? "low for want of history" : "at least, in the long run"
                )
            ),
            pair.Days.Count == 0
                ? null
                : new[] { Tag("h3", null, "Downtime by day"), DailyDowntimeChart.Render(report, pair.Days) },
            Tag(
                "h3",
                null,
                pair.Incidents.Count == 0 ? "No incidents" : DisplayFormat.Count(pair.Incidents.Count, "incident")
            ),
            pair.Incidents.Count == 0
                ? null
                : Table(
                    ["From", "To", "Down", "Cause"],
                    pair.Incidents.Select(next =>
                        new object[]
                        {
                            report.FormatLocalTime(next.Start),
                            report.FormatLocalTime(next.End),
                            DisplayFormat.Duration(next.DownSeconds),
                            CauseOf(next),
                        }
                    )
                )
        );
    }

    private static string CauseOf(SlaIncident incident) =>
        incident.Cause.Count == 0
            ? "An end was out of reach"
            : string.Join(
                " and ",
                incident.Cause.Select(id =>
                    id.Split(':', 2) is [var kind, var name] ? $"{(kind == "node" ? "router" : kind)} {name}" : id
                )
            ) + " down";
}
