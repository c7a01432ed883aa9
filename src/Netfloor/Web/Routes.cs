using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Netfloor.Analysis;
using Netfloor.Api;
using Netfloor.Configuration;
using Netfloor.Metrics;
using Netfloor.Service;

namespace Netfloor.Web;

internal static class Routes
{
    private const string PagePrefix = "page/";
    private static readonly string[] Reading = [HttpMethods.Get, HttpMethods.Head];

    public static void Map(WebApplication app)
    {
        app.UseExceptionHandler();
        app.UseStatusCodePages();
        app.UseMiddleware<Gate>();
        var plain = app.MapGroup("").ExcludeFromDescription();
        plain.MapMethods("/metrics", Reading, async (Exporter exporter, HttpResponse response) =>
        {
            var pieces = exporter.Render().ToList();
            (response.ContentType, response.ContentLength) = (Exporter.ContentType, pieces.Sum(piece => (long)piece.Length));
            pieces.ForEach(piece => System.Buffers.BuffersExtensions.Write(response.BodyWriter, piece));
            await response.BodyWriter.FlushAsync();
        });

        // Neither depends on routers answering.
        plain.MapMethods("/-/healthy", Reading, () => Results.Text("Healthy.\n"));
        plain.MapMethods("/-/ready", Reading, (Analyst analyst) =>
            analyst.Report is null
                ? Results.Text("Waiting for the first analysis.\n", statusCode: StatusCodes.Status503ServiceUnavailable)
                : Results.Text("Ready.\n")
        );
        plain.MapPost("/-/reload", async (CurrentConfig config, Reloader reloader) => !config.Value.Web.AllowsReload
                ? Results.Problem("Reloading by this route is off. Set web.enable_reload, or send SIGHUP.", statusCode: StatusCodes.Status403Forbidden)
            : await reloader.ReloadAsync() is { } errors
                ? Results.Problem(errors, statusCode: StatusCodes.Status500InternalServerError, title: "The old config goes on")
            : Results.Text("Reloaded.\n"));

        var (assembly, types) = (typeof(Routes).Assembly, new FileExtensionContentTypeProvider());
        foreach (var name in assembly.GetManifestResourceNames().Where(name => name.StartsWith(PagePrefix, StringComparison.Ordinal)))
        {
            var type = types.Mappings[Path.GetExtension(name)] + "; charset=utf-8";
            plain.MapMethods(name == PagePrefix + "index.html" ? "/" : "/" + name, Reading, () =>
                Results.Stream(assembly.GetManifestResourceStream(name)!, type)
            );
        }

        ApiRoutes.Map(app);
    }
}
