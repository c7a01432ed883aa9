using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Netfloor.Analysis;
using Netfloor.Metrics;
using Netfloor.Output;

namespace Netfloor.Web;

internal static class Routes
{
    public static void Map(WebApplication app)
    {
        app.MapGet("/metrics", async (Exporter exporter, HttpResponse response) =>
        {
            response.ContentType = Exporter.ContentType;
            foreach (var piece in exporter.Render())
            {
                await response.Body.WriteAsync(piece);
            }
        });

        // Neither depends on routers answering.
        app.MapGet("/-/healthy", () => Results.Text("Healthy.\n"));
        app.MapGet("/-/ready", (Analyst analyst) => analyst.Report is null
            ? Results.Text("Waiting for the first analysis.\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("Ready.\n"));
        app.MapGet("/", (Analyst analyst) => Results.Text(Summary(analyst.Report)));
    }

    private static string Summary(Report? report)
    {
        using var text = new StringWriter();
        text.WriteLine($"netfloor{(report?.Live.HasSyntheticHistory == true ? " (synthetic history)" : "")}. Metrics are at /metrics.\n");
        new Terminal(text, text).Table(["Pair", "Live, at least", "Design, at least", "Target"], (report?.Pairs ?? []).Select(pair => (string[])
        [
            pair.Pair.Name, Readable.LowerBound(pair.Live.Result.Unavailability.Max), Readable.LowerBound(pair.Design.Result.Unavailability.Max), Readable.Target(pair.Pair.TargetUnavailability),
        ]));
        return text.ToString();
    }
}
