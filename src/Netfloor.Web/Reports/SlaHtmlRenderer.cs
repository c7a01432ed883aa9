using System.Xml.Linq;
using static Netfloor.Web.Reports.HtmlBuilder;

namespace Netfloor.Web.Reports;

/// <summary>
/// Renders an SLA report as one self-contained HTML file. The file may be sent to a customer, so it shows only the
/// report's pairs and leaves out the sections about the whole network.
/// </summary>
internal static class SlaHtmlRenderer
{
    public const string ContentSecurityPolicy =
        "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

    private const string StyleSheetResource = "report.css";
    private const double MinUnobservedSecondsToMention = 60;

    public static string Render(SlaReport report)
    {
        var title = report.Pairs is [var onlyPair]
            ? $"Availability report: {TextSanitizer.Sanitize(onlyPair.Name)}"
            : "Availability report";
        var body = CreateElement(
            "body",
            CreateElement("h1", title),
            RenderPeriod(report),
            report.Pairs.Count == 1 ? null : RenderOverview(report),
            report.Pairs.Select(pair => RenderPair(report, pair)),
            RenderFooter(report)
        );
        const string Viewport = """<meta name="viewport" content="width=device-width, initial-scale=1">""";
        const string Policy = $"""<meta http-equiv="Content-Security-Policy" content="{ContentSecurityPolicy}">""";
        return $"""
            <!doctype html>
            <html lang="en"><head><meta charset="utf-8">{Viewport}
            {Policy}{CreateElement("title", title)}<style>
            {ReadStyleSheet()}</style></head>
            {body.ToString(SaveOptions.DisableFormatting)}
            </html>

            """;
    }

    private static string ReadStyleSheet()
    {
        var assembly = typeof(SlaHtmlRenderer).Assembly;
        using var reader = new StreamReader(assembly.GetManifestResourceStream(StyleSheetResource)!);
        return reader.ReadToEnd();
    }

    private static bool IsPeriodOver(SlaReport report) => report.GeneratedAt >= report.Until;

    private static XElement RenderPeriod(SlaReport report)
    {
        var ending = IsPeriodOver(report)
            ? "."
            : $". The period is not over: figures run to {report.FormatLocalTime(report.GeneratedAt)}.";
        return CreateElement("p", CreateClass("soft"), report.DescribePeriod(), ending);
    }

    private static XElement RenderFooter(SlaReport report) =>
        CreateElement(
            "footer",
            CreateClass("soft"),
            "Observed is the share of the observed time in which a working path joined the two ends. ",
            "Time that was not observed counts neither way. ",
            "Promised is a lower bound on the long-run availability, from the history up to the end of the period. ",
            "The error budget is the downtime that the target allows in the period. ",
            $"Made by netfloor on {report.FormatLocalTime(report.GeneratedAt)}."
        );

    private static XElement RenderOverview(SlaReport report)
    {
        var rows = report.Pairs.Select(pair =>
            new object[]
            {
                pair.Name,
                RenderOutcome(report, pair),
                DisplayFormat.TargetFromAvailability(pair.Target),
                FormatObservedAvailability(pair),
                DisplayFormat.LowerBoundFromAvailability(pair.LowerBound),
                DisplayFormat.Duration(pair.DownSeconds),
                DisplayFormat.Share(pair.ErrorBudgetUsed),
            }
        );
        return RenderTable(["Pair", "Outcome", "Target", "Observed", "Promised", "Down", "Budget used"], rows);
    }

    private static XElement RenderPair(SlaReport report, SlaPair pair)
    {
        // The title of a report about a single pair already names the pair.
        var name = report.Pairs.Count == 1 ? null : pair.Name;
        var section = CreateElement(
            "section",
            CreateElement("h2", name, RenderOutcome(report, pair)),
            RenderKeyFigures(pair)
        );
        if (pair.Days.Count > 0)
        {
            section.Add(CreateElement("h3", "Downtime by day"));
            section.Add(DailyDowntimeChart.Render(report, pair.Days));
        }

        if (pair.Incidents.Count == 0)
        {
            section.Add(CreateElement("h3", "No incidents"));
        }
        else
        {
            section.Add(CreateElement("h3", DisplayFormat.Count(pair.Incidents.Count, "incident")));
            section.Add(RenderIncidents(report, pair.Incidents));
        }

        return section;
    }

    private static XElement RenderOutcome(SlaReport report, SlaPair pair)
    {
        var (colourClass, text) = pair switch
        {
            { MetTarget: true } => ("good", "✓ Target met"),
            { MetTarget: false } => ("bad", "× Target missed"),
            { Target: null } => ("soft", "No target"),
            { ObservedSeconds: > 0 } when !IsPeriodOver(report) => ("soft", "Within budget so far"),
            _ => ("soft", "Too little was observed to tell"),
        };
        return CreateElement("span", CreateClass($"outcome {colourClass}"), text);
    }

    private static XElement RenderKeyFigures(SlaPair pair)
    {
        var observedNote =
            pair.UnobservedSeconds >= MinUnobservedSecondsToMention
                ? $"{DisplayFormat.Duration(pair.UnobservedSeconds)} not observed"
                : "over the whole time";
        var budgetNote = pair.ErrorBudgetSeconds is { } budgetSeconds
            ? $"{DisplayFormat.Duration(pair.DownSeconds)} of {DisplayFormat.Duration(budgetSeconds)}"
            : $"{DisplayFormat.Duration(pair.DownSeconds)} down";
        var promiseNote = pair.Verdict == Verdict.Unproven ? "low for want of history" : "at least, in the long run";
        return CreateElement(
            "dl",
            RenderKeyFigure("Target", DisplayFormat.TargetFromAvailability(pair.Target), note: ""),
            RenderKeyFigure("Observed", FormatObservedAvailability(pair), observedNote),
            RenderKeyFigure("Error budget used", DisplayFormat.Share(pair.ErrorBudgetUsed), budgetNote),
            RenderKeyFigure("Promised", DisplayFormat.LowerBoundFromAvailability(pair.LowerBound), promiseNote)
        );
    }

    private static XElement RenderKeyFigure(string name, string value, string note) =>
        CreateElement("div", CreateElement("dt", name), CreateElement("dd", value), CreateElement("small", note));

    private static XElement RenderIncidents(SlaReport report, IReadOnlyList<SlaIncident> incidents)
    {
        var rows = incidents.Select(incident =>
            new object[]
            {
                report.FormatLocalTime(incident.Start),
                report.FormatLocalTime(incident.End),
                DisplayFormat.Duration(incident.DownSeconds),
                DescribeCause(incident),
            }
        );
        return RenderTable(["From", "To", "Down", "Cause"], rows);
    }

    private static XElement RenderTable(string[] headings, IEnumerable<object[]> rows) =>
        CreateElement(
            "table",
            CreateElement("thead", RenderRow("th", headings)),
            CreateElement("tbody", rows.Select(row => RenderRow("td", row)))
        );

    private static XElement RenderRow(string cellTag, IEnumerable<object> cells) =>
        CreateElement("tr", cells.Select(cell => CreateElement(cellTag, cell)));

    private static string FormatObservedAvailability(SlaPair pair) =>
        pair.ObservedAvailability is { } availability ? DisplayFormat.LowerBoundFromAvailability(availability) : "-";

    private static string DescribeCause(SlaIncident incident) =>
        incident.Cause.Count == 0
            ? "An end was out of reach"
            : string.Join(" and ", incident.Cause.Select(DescribeComponent)) + " down";

    /// <summary>Turns an id such as "node:paris" into words such as "router paris".</summary>
    private static string DescribeComponent(string id) =>
        id.Split(':', 2) switch
        {
            ["node", var name] => $"router {name}",
            [var kind, var name] => $"{kind} {name}",
            _ => id,
        };
}
