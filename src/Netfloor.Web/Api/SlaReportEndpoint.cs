using System.ComponentModel;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Review;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Reports;

namespace Netfloor.Web.Api;

internal sealed record SlaReportParameters(
    [property: Description("Such as 2026-11. Default: the last 30 days."), FromQuery(Name = "month")] string? Month,
    [property: Description("A time, or a duration for that long ago."), FromQuery(Name = "since")] string? Since,
    [property: Description("The first moment that is left out."), FromQuery(Name = "until")] string? Until,
    [property: Description("In which months and days begin. Default: UTC."), FromQuery(Name = "timezone")]
        string? Timezone,
    [property: Description("Default: all. Repeatable."), FromQuery(Name = "pair")] string[]? Pair,
    [property: Description("json or html."), FromQuery(Name = "format")] string? Format
);

/// <summary>Makes the SLA report from the service's history.</summary>
internal sealed class SlaReportEndpoint(
    CurrentConfig config,
    ReportQueries readings,
    IHistoryStore store,
    TimeProvider time
) : IDisposable
{
    private readonly CostlyRequestQueue _turns = new("reports", TimeSpan.FromMinutes(1));

    public async Task<IResult> GetReportAsync(
        SlaReportParameters question,
        HttpResponse response,
        CancellationToken cancel
    )
    {
        // A form sends its empty fields too.
        static string? Given(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;
        var (now, zone) = (time.GetUtcNow(), TimeReader.ReadZone("timezone", Given(question.Timezone)));
        var times = TimeReader.CreateSyntax(new TimeSettings(zone), now);
        var period = ReportPeriod.Parse(
            Given(question.Month),
            (times.Read("since", Given(question.Since)), times.Read("until", Given(question.Until))),
            zone,
            now,
            prefix: ""
        );
        var isHtml = Syntax.OneOf(("json", false), ("html", true)).Read("format", Given(question.Format)) == true;
        var choose = SlaReport.CreatePairFilter(
            [.. (question.Pair ?? []).Select(Given).OfType<string>()],
            (what, fix) => new ApiException(StatusCodes.Status404NotFound, $"pair: {what}. {fix}.")
        );
        readings.RequireSameConfigAsLeader();
        var report = await _turns.RunAsync(
            () =>
                SlaReport.Create(
                    PeriodReport.Create(
                        new StoredNetwork(config.Value, store, now),
                        period,
                        choose,
                        time,
                        threads: 1,
                        cancel
                    )
                ),
            cancel
        );
        if (!isHtml)
        {
            return Results.Json(report);
        }

        response.Headers.ContentSecurityPolicy = SlaHtmlRenderer.ContentSecurityPolicy + "; frame-ancestors 'none'";
        return Results.Text(SlaHtmlRenderer.Render(report), "text/html; charset=utf-8");
    }

    public void Dispose() => _turns.Dispose();
}
