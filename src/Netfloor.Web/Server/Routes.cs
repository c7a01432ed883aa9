using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Api;
using Netfloor.Web.Metrics;

namespace Netfloor.Web.Server;

/// <summary>Sets up the web server's middleware and routes: metrics, health checks, reload, page and API.</summary>
internal static class Routes
{
    private const string PageResourcePrefix = "page/";
    private static readonly string[] GetAndHead = [HttpMethods.Get, HttpMethods.Head];

    /// <summary>Adds the middleware and all routes to the server.</summary>
    /// <param name="app">The web server.</param>
    /// <param name="reload">Reloads the config, and returns its errors, or null if it has none.</param>
    public static void Map(WebApplication app, Func<Task<string?>> reload)
    {
        // This logs an unexpected exception whole, and answers with status 500.
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseMiddleware<AccessControlMiddleware>();

        var outsideApi = app.MapGroup("").ExcludeFromDescription();
        outsideApi.MapMethods("/metrics", GetAndHead, MetricsEndpoint.WriteAsync);

        // Neither health check depends on whether the routers answer.
        outsideApi.MapMethods("/-/healthy", GetAndHead, () => Results.Text("Healthy.\n"));
        outsideApi.MapMethods("/-/ready", GetAndHead, GetReadiness);
        outsideApi.MapPost("/-/reload", (CurrentConfig config) => ReloadAsync(config, reload));
        MapPageFiles(outsideApi);
        ApiRoutes.Map(app);
    }

    private static IResult GetReadiness(IServiceResults results) =>
        results.Report is null
            ? Results.Text("Waiting for the first analysis.\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("Ready.\n");

    private static async Task<IResult> ReloadAsync(CurrentConfig config, Func<Task<string?>> reload)
    {
        if (!config.Value.Web.AllowsReload)
        {
            return Results.Problem(
                "Reloading by this route is off. Set web.enable_reload, or send SIGHUP.",
                statusCode: StatusCodes.Status403Forbidden
            );
        }

        var errors = await reload();
        if (errors is not null)
        {
            return Results.Problem(
                errors,
                statusCode: StatusCodes.Status500InternalServerError,
                title: "The old config goes on"
            );
        }

        return Results.Text("Reloaded.\n");
    }

    /// <summary>Serves the files of the web page, which are embedded in this assembly.</summary>
    private static void MapPageFiles(RouteGroupBuilder routes)
    {
        var assembly = typeof(Routes).Assembly;
        var contentTypes = new FileExtensionContentTypeProvider().Mappings;
        var resources = assembly
            .GetManifestResourceNames()
            .Where(name => name.StartsWith(PageResourcePrefix, StringComparison.Ordinal));
        foreach (var resource in resources)
        {
            var path = resource == PageResourcePrefix + "index.html" ? "/" : "/" + resource;
            var contentType = contentTypes[Path.GetExtension(resource)] + "; charset=utf-8";
            routes.MapMethods(path, GetAndHead, () =>
                Results.Stream(assembly.GetManifestResourceStream(resource)!, contentType)
            );
        }
    }
}
