using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;

namespace Netfloor.Web.Metrics;

/// <summary>Answers requests for <c>/metrics</c>, with gzip if the client accepts it.</summary>
internal static class MetricsEndpoint
{
    private const string ContentType = "text/plain; version=0.0.4; charset=utf-8";
    private const string Gzip = "gzip";

    public static Task WriteAsync(MetricsExporter exporter, HttpContext context)
    {
        var sections = exporter.GetText();
        context.Response.ContentType = ContentType;
        context.Response.Headers.Vary = HeaderNames.AcceptEncoding;
        return PrefersGzip(context.Request)
            ? WriteGzipAsync(sections, context.Response, context.RequestAborted)
            : WriteUncompressedAsync(sections, context.Response, context.RequestAborted);
    }

    /// <summary>Says whether Accept-Encoding gives gzip a weight above 0, and no lower than plain text's.</summary>
    private static bool PrefersGzip(HttpRequest request)
    {
        var accepted = request.GetTypedHeaders().AcceptEncoding;
        var defaultWeight = FindWeight(accepted, "*") ?? 0;
        var gzipWeight = FindWeight(accepted, Gzip) ?? defaultWeight;
        var plainWeight = FindWeight(accepted, "identity") ?? defaultWeight;
        return gzipWeight > 0 && gzipWeight >= plainWeight;
    }

    private static double? FindWeight(IList<StringWithQualityHeaderValue> accepted, string coding)
    {
        var entry = accepted.FirstOrDefault(entry => entry.Value.Equals(coding, StringComparison.OrdinalIgnoreCase));
        return entry is null ? null : entry.Quality ?? 1;
    }

    private static async Task WriteGzipAsync(
        List<CompressedText> sections,
        HttpResponse response,
        CancellationToken cancellationToken
    )
    {
        var chunks = CompressedText.JoinAsGzip(sections);
        response.Headers.ContentEncoding = Gzip;
        response.ContentLength = chunks.Sum(chunk => (long)chunk.Length);
        foreach (var chunk in chunks)
        {
            await response.Body.WriteAsync(chunk, cancellationToken);
        }
    }

    private static async Task WriteUncompressedAsync(
        List<CompressedText> sections,
        HttpResponse response,
        CancellationToken cancellationToken
    )
    {
        response.ContentLength = sections.Sum(section => section.Length);
        foreach (var section in sections)
        {
            await section.WriteUncompressedAsync(response.Body, cancellationToken);
        }
    }
}
