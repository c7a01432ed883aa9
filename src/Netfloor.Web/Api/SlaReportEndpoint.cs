using System.ComponentModel;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Reports;

namespace Netfloor.Web.Api;

/// <summary>The query parameters of <c>/api/v1/report</c>, which choose the period, pairs and format.</summary>
internal sealed record SlaReportParameters(
    [property: Description("Such as 2026-11. Default: the last 30 days."), FromQuery(Name = "month")] string? Month,
    [property: Description("A time, or a duration for that long ago."), FromQuery(Name = "since")] string? Since,
    [property: Description("The first moment that is left out."), FromQuery(Name = "until")] string? Until,
    [property: Description("In which months and days begin. Default: UTC."), FromQuery(Name = "timezone")]
        string? Timezone,
    [property: Description("Default: all. Repeatable."), FromQuery(Name = "pair")] string[]? Pair,
    [property: Description("json or html."), FromQuery(Name = "format")] string? Format
);

/// <summary>Answers <c>/api/v1/report</c>: builds the SLA report from the stored history, as JSON or HTML.</summary>
internal sealed class SlaReportEndpoint(
    CurrentConfig config,
    ReportProvider reports,
    IHistoryStore store,
    TimeProvider time
) : IDisposable
{
    private static readonly Syntax<bool> IsHtmlSyntax = Syntax.OneOf(("json", false), ("html", true));

    private readonly CostlyRequestQueue _queue = new("reports", maxWait: TimeSpan.FromMinutes(1));

    public async Task<IResult> GetReportAsync(
        SlaReportParameters parameters,
        HttpResponse response,
        CancellationToken cancellationToken
    )
    {
        var now = time.GetUtcNow();
        var period = ParsePeriod(parameters, now);
        var isHtml = IsHtmlSyntax.Read("format", NullIfBlank(parameters.Format)) ?? false;
        var pairFilter = SlaReport.CreatePairFilter(
            [.. (parameters.Pair ?? []).Where(name => !string.IsNullOrWhiteSpace(name))],
            (problem, fix) => new ApiException(StatusCodes.Status404NotFound, $"pair: {problem}. {fix}.")
        );
        reports.RequireSameConfigAsLeader();

        var report = await _queue.RunAsync(BuildReport, cancellationToken);
        if (!isHtml)
        {
            return Results.Json(report);
        }

        // The report has inline styles, which the server's usual policy forbids.
        response.Headers.ContentSecurityPolicy = SlaHtmlRenderer.ContentSecurityPolicy + "; frame-ancestors 'none'";
        return Results.Text(SlaHtmlRenderer.Render(report), "text/html; charset=utf-8");

        SlaReport BuildReport()
        {
            var network = new StoredNetwork(config.Value, store, now);
            return SlaReport.Create(
                PeriodReport.Create(network, period, pairFilter, time, threads: 1, cancellationToken)
            );
        }
    }

    public void Dispose() => _queue.Dispose();

    private static ReportPeriod ParsePeriod(SlaReportParameters parameters, DateTimeOffset now)
    {
        var zone = TimeReader.ReadZone("timezone", NullIfBlank(parameters.Timezone));
        var timeSyntax = TimeReader.CreateSyntax(new TimeSettings(zone), now);
        var since = timeSyntax.Read("since", NullIfBlank(parameters.Since));
        var until = timeSyntax.Read("until", NullIfBlank(parameters.Until));
        return ReportPeriod.Parse(NullIfBlank(parameters.Month), (since, until), zone, now, prefix: "");
    }

    // An HTML form sends its empty fields too.
    private static string? NullIfBlank(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;
}
