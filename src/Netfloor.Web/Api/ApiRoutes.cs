using System.ComponentModel;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Api;

/// <summary>A request that cannot be answered. It reaches the client as problem details.</summary>
internal sealed class ApiException(int status, string detail) : Exception(detail)
{
    public int Status => status;
}

internal static class ApiRoutes
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .AddSingleton<ReportQueries>()
            .AddSingleton<WhatIfSolver>()
            .AddSingleton<SlaReportEndpoint>()
            .AddSingleton<LayoutCache>()
            .AddProblemDetails(problems => problems.CustomizeProblemDetails = DescribeProblem)
            .ConfigureHttpJsonOptions(json =>
                JsonConventions.Apply(json.SerializerOptions).NumberHandling = System
                    .Text
                    .Json
                    .Serialization
                    .JsonNumberHandling
                    .Strict
            )
            .AddOpenApi(document =>
                document
                    .AddDocumentTransformer(
                        (api, _, _) =>
                        {
                            api.Info = new OpenApiInfo
                            {
                                Title = "netfloor",
                                Version = Release.Version,
                                Description = "Guaranteed availability bounds for a live network.",
                            };
                            api.Servers = [];
                            return Task.CompletedTask;
                        }
                    )
                    .AddSchemaTransformer(
                        (schema, context, _) =>
                        {
                            // Our converter hides a time's type.
                            if (
                                context.JsonTypeInfo.Type is var type
                                && (type == typeof(DateTimeOffset) || type == typeof(DateTimeOffset?))
                            )
                            {
                                schema.Type =
                                    type == typeof(DateTimeOffset)
                                        ? JsonSchemaType.String
                                        : JsonSchemaType.String | JsonSchemaType.Null;
                                schema.Format = "date-time";
                            }

                            // A field that may be null says so in its own oneOf, which a null would otherwise match twice.
                            schema.Enum = schema.Enum?.Where(value => value is not null).ToList();

                            return Task.CompletedTask;
                        }
                    )
            );

    public static void Map(WebApplication app)
    {
        app.MapOpenApi("/api/{documentName}/openapi.json");
        var api = app.MapGroup("/api/v1")
            .WithTags("netfloor")
            .AddEndpointFilter(ExplainAsync)
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status401Unauthorized)
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        api.MapGet(
                "/pairs",
                (
                    ReportQueries readings,
                    [Description("Only these. Repeatable.")] string[]? name,
                    [AsParameters] PagingParameters paging
                ) => readings.GetPairs(name ?? [], paging)
            )
            .WithSummary("The pairs' bounds, the worst first.")
            .ProducesProblem(StatusCodes.Status404NotFound);
        api.MapGet("/topology", (ReportQueries readings, [AsParameters] PagingParameters paging) =>
                readings.GetTopology(paging)
            )
            .WithSummary("Nodes, links and risk groups, with their state and evidence.");
        api.MapGet(
                "/outages",
                (
                    ReportQueries readings,
                    string? component,
                    [Description("A time, or a duration for that long ago.")] string? since,
                    string? until,
                    [AsParameters] PagingParameters paging
                ) => readings.GetOutages(component, since, until, paging)
            )
            .WithSummary("Outages as they were recorded, the latest first.")
            .ProducesProblem(StatusCodes.Status404NotFound);
        api.MapGet("/status", (ReportQueries readings) => readings.GetStatus())
            .WithSummary("Warnings, suspected risk groups, and planned work that would harm a pair.");
        api.MapGet("/layout", (LayoutCache maps, CancellationToken cancel) => maps.GetLayoutAsync(cancel))
            .WithSummary("Where to draw each node and link.");
        api.MapGet(
                "/network",
                (
                    ReportQueries readings,
                    [Description("design or live. Default: design.")] string? view,
                    [Description("guaranteed or central. Default: guaranteed.")] string? figures,
                    [Description("json or yaml.")] string? format
                ) => readings.GetNetworkFile(view, figures, format)
            )
            .WithSummary("The model as a network file.")
            .Produces<JsonObject>();

        api.MapGet(
                "/report",
                (
                    SlaReportEndpoint reports,
                    [AsParameters] SlaReportParameters question,
                    HttpResponse response,
                    CancellationToken cancel
                ) => reports.GetReportAsync(question, response, cancel)
            )
            .WithSummary("The SLA report: what each pair had in a period, beside its target and its promise.")
            .Produces<Reports.SlaReport>()
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        api.MapGet("/model", (ReportQueries readings) => Results.Json(readings.GetModelSnapshot()))
            .WithSummary("The model with its history and bounds, for netfloor's own commands. Its fields may change.")
            .Produces<JsonObject>();

        var whatIf = api.MapGroup("/what-if")
            .WithSummary("The pairs' bounds with more components down.")
            .ProducesProblem(StatusCodes.Status404NotFound)
            .ProducesProblem(StatusCodes.Status429TooManyRequests);
        whatIf.MapGet(
            "",
            (
                WhatIfSolver solver,
                [Description("A component. Repeatable.")] string[] fail,
                [Description("Default: all. Repeatable.")] string[]? pair,
                [Description("design or live. Default: live.")] string? view,
                CancellationToken cancel
            ) => solver.SolveAsync(new WhatIfQuestion(fail, pair, view), cancel)
        );
        whatIf.MapPost("", (WhatIfSolver solver, WhatIfQuestion question, CancellationToken cancel) =>
            solver.SolveAsync(question, cancel)
        );
    }

    private static void DescribeProblem(ProblemDetailsContext context)
    {
        context.ProblemDetails.Extensions.Clear();
        context.ProblemDetails.Detail ??= context.ProblemDetails.Status
            is StatusCodes.Status400BadRequest
                or StatusCodes.Status415UnsupportedMediaType
            ? "The body must be JSON, with only the fields that /api/v1/openapi.json gives."
            : null;
    }

    private static async ValueTask<object?> ExplainAsync(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        try
        {
            return await next(context);
        }
        catch (Exception failure) when (failure is ApiException or InputException or HistoryException)
        {
            var status = (failure as ApiException)?.Status
                ?? (
                    failure is InputException
                        ? StatusCodes.Status400BadRequest
                        : StatusCodes.Status503ServiceUnavailable
                );
            context.HttpContext.Response.Headers.RetryAfter = status
                is StatusCodes.Status429TooManyRequests
                    or StatusCodes.Status503ServiceUnavailable
                ? "5"
                : default;
            return Results.Problem(failure.Message, statusCode: status);
        }
    }
}
