using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Netfloor.Monitoring.Reporting;
using Netfloor.Monitoring.Settings;
using Netfloor.Web.Api;
using Netfloor.Web.Metrics;

namespace Netfloor.Web.Server;

internal static class Routes
{
    private const string PagePrefix = "page/";
    private static readonly string[] Reading = [HttpMethods.Get, HttpMethods.Head];

    /// <param name="app">The server.</param>
    /// <param name="reload">Asks the host to reload the config, and gives its errors.</param>
    public static void Map(WebApplication app, Func<Task<string?>> reload)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseMiddleware<AccessControlMiddleware>();
        var plain = app.MapGroup("").ExcludeFromDescription();
        plain.MapMethods("/metrics", Reading, async (MetricsExporter exporter, HttpResponse response) =>
        {
            var pieces = exporter.Render().ToList();
            (response.ContentType, response.ContentLength) = (
                MetricsExporter.ContentType,
                pieces.Sum(piece => (long)piece.Length)
            );
            foreach (var piece in pieces)
            {
                await response.Body.WriteAsync(piece);
            }
        });

        // Neither depends on routers answering.
        plain.MapMethods("/-/healthy", Reading, () => Results.Text("Healthy.\n"));
        plain.MapMethods("/-/ready", Reading, (IServiceResults results) =>
            results.Report is null
                ? Results.Text("Waiting for the first analysis.\n", statusCode: StatusCodes.Status503ServiceUnavailable)
                : Results.Text("Ready.\n")
        );
        plain.MapPost("/-/reload", async (CurrentConfig config) => !config.Value.Web.AllowsReload
                ? Results.Problem(
                    "Reloading by this route is off. Set web.enable_reload, or send SIGHUP.",
                    statusCode: StatusCodes.Status403Forbidden
                )
            : await reload() is { } errors
                ? Results.Problem(
                    errors,
                    statusCode: StatusCodes.Status500InternalServerError,
                    title: "The old config goes on"
                )
            : Results.Text("Reloaded.\n"));

        var (assembly, types) = (typeof(Routes).Assembly, new FileExtensionContentTypeProvider());
        foreach (
            var name in assembly
                .GetManifestResourceNames()
                .Where(name => name.StartsWith(PagePrefix, StringComparison.Ordinal))
        )
        {
            var type = types.Mappings[Path.GetExtension(name)] + "; charset=utf-8";
            plain.MapMethods(name == PagePrefix + "index.html" ? "/" : "/" + name, Reading, () =>
                Results.Stream(assembly.GetManifestResourceStream(name)!, type)
            );
        }

        ApiRoutes.Map(app);
    }
}
