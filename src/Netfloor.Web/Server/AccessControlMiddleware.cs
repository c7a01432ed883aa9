using System.Net;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Server;

/// <summary>
/// Adds security headers to every response. For every route except the health checks, it also refuses an unknown
/// host name, missing or wrong credentials, and a POST from another site's page.
/// </summary>
internal sealed class AccessControlMiddleware(CurrentConfig currentConfig) : IMiddleware, IDisposable
{
    private const string ContentSecurityPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private readonly CredentialVerifier _credentials = new();

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";

        var isHealthCheck = context.Request.Path.Value is "/-/healthy" or "/-/ready";
        var refusal = isHealthCheck ? null : await FindRefusalAsync(context, currentConfig.Value);
        if (refusal is null)
        {
            await next(context);
        }
        else
        {
            await refusal.ExecuteAsync(context);
        }
    }

    public void Dispose() => _credentials.Dispose();

    /// <summary>Says whether the service answers to the name in the Host header.</summary>
    /// <remarks>
    /// This guards against DNS rebinding. Where only the loopback address protects the service, any web page could
    /// otherwise reach it by pointing a name of its own at that address.
    /// </remarks>
    private static bool IsAllowedHost(string host, ServiceConfig config)
    {
        var isProtectedOnlyByLoopback = !config.Web.NeedsCredentials && IPAddress.IsLoopback(config.Listen.Address);
        if (config.Web.AllowedHosts.Count == 0 && !isProtectedOnlyByLoopback)
        {
            return true;
        }

        return host.Length == 0
            || IPAddress.TryParse(host, out _)
            || config.Web.AllowedHosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase);
    }

    private static bool IsPostFromAnotherSite(HttpRequest request) =>
        HttpMethods.IsPost(request.Method)
        && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site";

    private static void AddAuthenticationChallenges(IHeaderDictionary headers, WebSettings settings)
    {
        headers.WWWAuthenticate = settings.AcceptsPasswords
            ? "Basic realm=\"netfloor\", charset=\"UTF-8\""
            : "Basic realm=\"netfloor: any user, and the token as password\"";
        if (settings.TokenDigest is not null)
        {
            headers.Append(HeaderNames.WWWAuthenticate, "Bearer realm=\"netfloor\"");
        }
    }

    /// <summary>Returns the error to answer with, or null if the request may go on.</summary>
    private async Task<IResult?> FindRefusalAsync(HttpContext context, ServiceConfig config)
    {
        var request = context.Request;
        if (!IsAllowedHost(request.Host.Host, config))
        {
            return Results.Problem(
                "netfloor does not answer to this host name. Add it to web.allowed_hosts.",
                statusCode: StatusCodes.Status421MisdirectedRequest
            );
        }

        var isAuthenticated =
            !config.Web.NeedsCredentials
            || await _credentials.IsValidAsync(request.Headers.Authorization, config.Web, context.RequestAborted);
        if (!isAuthenticated)
        {
            AddAuthenticationChallenges(context.Response.Headers, config.Web);
            return Results.Problem(
                "Give a user and password, or a bearer token.",
                statusCode: StatusCodes.Status401Unauthorized
            );
        }

        if (IsPostFromAnotherSite(request))
        {
            return Results.Problem(
                "Another site's page may not post here.",
                statusCode: StatusCodes.Status403Forbidden
            );
        }

        return null;
    }
}
