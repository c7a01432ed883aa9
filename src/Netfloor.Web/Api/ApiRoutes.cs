using System.ComponentModel;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Netfloor.Web.Api.Answers;
using Netfloor.Web.Reports;

namespace Netfloor.Web.Api;

/// <summary>Maps the routes under <c>/api/v1</c>, and describes them for the OpenAPI document.</summary>
/// <remarks>A handler's string parameters are bound to the query parameters of the same names.</remarks>
internal static class ApiRoutes
{
    public static void Map(WebApplication app)
    {
        app.MapOpenApi("/api/{documentName}/openapi.json");
        var api = app.MapGroup("/api/v1")
            .WithTags("netfloor")
            .AddEndpointFilter(ApiErrorHandling.CatchExpectedErrorsAsync)
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status401Unauthorized)
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);

        api.MapGet("/pairs", GetPairs)
            .WithSummary("The pairs' bounds, the worst first.")
            .ProducesProblem(StatusCodes.Status404NotFound);
        api.MapGet("/topology", GetTopology)
            .WithSummary("Nodes, links and risk groups, with their state and evidence.");
        api.MapGet("/outages", GetOutages)
            .WithSummary("Outages as they were recorded, the latest first.")
            .ProducesProblem(StatusCodes.Status404NotFound);
        api.MapGet("/status", GetStatus)
            .WithSummary("Warnings, suspected risk groups, and planned work that would harm a pair.");
        api.MapGet("/layout", GetLayoutAsync).WithSummary("Where to draw each node and link.");
        api.MapGet("/network", GetNetworkFile).WithSummary("The model as a network file.").Produces<JsonObject>();
        api.MapGet("/report", GetSlaReportAsync)
            .WithSummary("The SLA report: what each pair had in a period, beside its target and its promise.")
            .Produces<SlaReport>()
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        api.MapGet("/model", GetModel)
            .WithSummary("The model with its history and bounds, for netfloor's own commands. Its fields may change.")
            .Produces<JsonObject>();

        var whatIf = api.MapGroup("/what-if")
            .WithSummary("The pairs' bounds with more components down.")
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        whatIf.MapGet("", GetWhatIfAsync);
        whatIf.MapPost("", PostWhatIfAsync);
    }

    private static PairsAnswer GetPairs(
        ReportQueries queries,
        [Description("Only these. Repeatable.")] string[]? name,
        [AsParameters] PagingParameters paging
    ) => queries.GetPairs(name ?? [], paging);

    private static TopologyAnswer GetTopology(TopologyQueries queries, [AsParameters] PagingParameters paging) =>
        queries.GetTopology(paging);

    private static OutagesAnswer GetOutages(
        OutageQueries queries,
        string? component,
        [Description("A time, or a duration for that long ago.")] string? since,
        string? until,
        [AsParameters] PagingParameters paging
    ) => queries.GetOutages(component, since, until, paging);

    private static StatusAnswer GetStatus(ReportQueries queries) => queries.GetStatus();

    private static Task<LayoutAnswer> GetLayoutAsync(LayoutCache layouts, CancellationToken cancellationToken) =>
        layouts.GetLayoutAsync(cancellationToken);

    private static IResult GetNetworkFile(
        TopologyQueries queries,
        [Description("design or live. Default: design.")] string? view,
        [Description("guaranteed or central. Default: guaranteed.")] string? figures,
        [Description("json or yaml.")] string? format
    ) => queries.GetNetworkFile(view, figures, format);

    private static Task<IResult> GetSlaReportAsync(
        SlaReportEndpoint endpoint,
        [AsParameters] SlaReportParameters parameters,
        HttpResponse response,
        CancellationToken cancellationToken
    ) => endpoint.GetReportAsync(parameters, response, cancellationToken);

    private static IResult GetModel(TopologyQueries queries) => Results.Json(queries.GetModelSnapshot());

    private static Task<WhatIfAnswer> GetWhatIfAsync(
        WhatIfSolver solver,
        [Description("A component. Repeatable.")] string[] fail,
        [Description("Default: all. Repeatable.")] string[]? pair,
        [Description("design or live. Default: live.")] string? view,
        CancellationToken cancellationToken
    ) => solver.SolveAsync(new WhatIfQuestion(fail, pair, view), cancellationToken);

    private static Task<WhatIfAnswer> PostWhatIfAsync(
        WhatIfSolver solver,
        WhatIfQuestion question,
        CancellationToken cancellationToken
    ) => solver.SolveAsync(question, cancellationToken);
}
