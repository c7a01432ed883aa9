using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Api;

/// <summary>Registers the services behind the API, and sets up its JSON format and its OpenAPI document.</summary>
internal static class ApiServices
{
    public static IServiceCollection AddApi(this IServiceCollection services) =>
        services
            .AddSingleton<ReportProvider>()
            .AddSingleton<ReportQueries>()
            .AddSingleton<TopologyQueries>()
            .AddSingleton<OutageQueries>()
            .AddSingleton<WhatIfSolver>()
            .AddSingleton<SlaReportEndpoint>()
            .AddSingleton<LayoutCache>()
            .AddProblemDetails(options => options.CustomizeProblemDetails = ApiErrorHandling.CustomizeProblemDetails)
            .ConfigureHttpJsonOptions(ConfigureJson)
            .AddOpenApi(options => options.AddDocumentTransformer(DescribeApi).AddSchemaTransformer(CorrectSchema));

    private static void ConfigureJson(JsonOptions options)
    {
        JsonConventions.Apply(options.SerializerOptions);
        options.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
    }

    private static Task DescribeApi(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        document.Info = new OpenApiInfo
        {
            Title = "netfloor",
            Version = Release.Version,
            Description = "Guaranteed availability bounds for a live network.",
        };
        document.Servers = [];
        return Task.CompletedTask;
    }

    private static Task CorrectSchema(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        // Times have a custom JSON converter, so the generator cannot tell their type.
        var type = context.JsonTypeInfo.Type;
        var isNullableTime = type == typeof(DateTimeOffset?);
        if (isNullableTime || type == typeof(DateTimeOffset))
        {
            schema.Type = isNullableTime ? JsonSchemaType.String | JsonSchemaType.Null : JsonSchemaType.String;
            schema.Format = "date-time";
        }

        // A nullable enum field is a oneOf of null and the enum. If the enum listed null too, null would match twice.
        schema.Enum = schema.Enum?.Where(value => value is not null).ToList();
        return Task.CompletedTask;
    }
}
