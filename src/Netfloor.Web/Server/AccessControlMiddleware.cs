using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Web.Server;

/// <summary>Stands before every route, and lets only the health checks through unasked.</summary>
internal sealed class AccessControlMiddleware(CurrentConfig config) : IMiddleware, IDisposable
{
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    private const int MostRemembered = 1000;

    // Bcrypt is slow on purpose. One check at a time keeps guessing from starving the polls, and known users skip it.
    private readonly SemaphoreSlim _hashing = new(1);
    private readonly ConcurrentDictionary<string, bool> _proven = [];

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        var current = config.Value;
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        if (request.Path.Value is "/-/healthy" or "/-/ready")
        {
            await next(context);
        }
        else if (!IsOurName(request.Host.Host, current))
        {
            await Refuse(
                context,
                StatusCodes.Status421MisdirectedRequest,
                "netfloor does not answer to this host name. Add it to web.allowed_hosts."
            );
        }
        else if (
            current.Web.NeedsCredentials
            && !await IsKnownAsync(request.Headers.Authorization, current.Web, context.RequestAborted)
        )
        {
            headers.WWWAuthenticate = current.Web.AcceptsPasswords
                ? "Basic realm=\"netfloor\", charset=\"UTF-8\""
                : "Basic realm=\"netfloor: any user, and the token as password\"";
            headers.Append("WWW-Authenticate", current.Web.TokenDigest is null ? default : "Bearer realm=\"netfloor\"");
            await Refuse(context, StatusCodes.Status401Unauthorized, "Give a user and password, or a bearer token.");
        }
        else if (
            HttpMethods.IsPost(request.Method)
            && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
        )
        {
            await Refuse(context, StatusCodes.Status403Forbidden, "Another site's page may not post here.");
        }
        else
        {
            await next(context);
        }
    }

    public void Dispose() => _hashing.Dispose();

    private static Task Refuse(HttpContext context, int status, string detail) =>
        Results.Problem(detail, statusCode: status).ExecuteAsync(context);

    // Where only loopback guards the service, any web page could reach it by pointing a name of its own there.
    private static bool IsOurName(string host, ServiceConfig config) =>
        (
            config.Web.AllowedHosts.Count == 0
            && (config.Web.NeedsCredentials || !IPAddress.IsLoopback(config.Listen.Address))
        )
        || host.Length == 0
        || IPAddress.TryParse(host, out _)
        || config.Web.AllowedHosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase);

    private static bool Matches(byte[]? digest, string secret) =>
        digest is not null && CryptographicOperations.FixedTimeEquals(digest, WebSettings.ComputeDigest(secret));

    private async Task<bool> IsKnownAsync(string? header, WebSettings web, CancellationToken cancel)
    {
        if (!AuthenticationHeaderValue.TryParse(header, out var given) || given.Parameter is not { } value)
        {
            return false;
        }

        if (
            !given.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            || !System.Buffers.Text.Base64.IsValid(value)
        )
        {
            return given.Scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) && Matches(web.TokenDigest, value);
        }

        // A browser cannot send a bearer token, so it may give it as the password.
        var both = Encoding.UTF8.GetString(Convert.FromBase64String(value));
        return both.Split(':', 2) is [var user, var password]
            && (
                Matches(web.PasswordDigest, both)
                || Matches(web.TokenDigest, password)
                || await VerifyAsync(user, password, web.Users, cancel)
            );
    }

    private async Task<bool> VerifyAsync(
        string user,
        string password,
        IReadOnlyDictionary<string, string> users,
        CancellationToken cancel
    )
    {
        // An unknown user takes as long as a known one.
        if ((users.GetValueOrDefault(user) ?? users.Values.FirstOrDefault()) is not { } hash)
        {
            return false;
        }

        var key = Convert.ToHexString(WebSettings.ComputeDigest(hash + password));
        if (!_proven.ContainsKey(key))
        {
            await _hashing.WaitAsync(cancel);
            try
            {
                if (!await Task.Run(() => BCrypt.Net.BCrypt.Verify(password, hash), CancellationToken.None))
                {
                    return false;
                }

                _proven.TryAdd(_proven.Count < MostRemembered ? key : "", true);
            }
            finally
            {
                _hashing.Release();
            }
        }

        return users.ContainsKey(user);
    }
}
