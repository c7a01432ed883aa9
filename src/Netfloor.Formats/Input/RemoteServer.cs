using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Netfloor.Formats.Input;

/// <summary>A server that the user has named. Its credentials go to it alone: redirects are not followed, and no message repeats them.</summary>
internal sealed class RemoteServer : IDisposable
{
    private readonly HttpClient _client;

    /// <param name="url">May carry a user and password.</param>
    /// <param name="caFile">The certificate to trust in place of the machine's.</param>
    /// <param name="timeout">For one request.</param>
    public RemoteServer(string url, string? caFile, TimeSpan timeout)
    {
        var address =
            Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https"
                ? parsed
                : throw new InputException("URL", "this is not a URL", "Write it as http://HOST:PORT");
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !address.IsLoopback,
            AutomaticDecompression = DecompressionMethods.All,
        };
        if (caFile is not null)
        {
            var policy = handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            policy.CustomTrustStore.ImportFromPem(TextFile.Read(new ProblemCollector(caFile)));
            if (policy.CustomTrustStore.Count == 0)
            {
                throw new InputException(
                    caFile,
                    "it holds no certificate",
                    "Give the PEM certificate of the server, or of its authority"
                );
            }
        }

        (BaseUrl, Query) = (
            address
                .GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
                .TrimEnd('/'),
            address.Query
        );
        _client = new HttpClient(handler)
        {
            Timeout = timeout,
            MaxResponseContentBufferSize = InputLimits.MaxUnpackedBytes,
        };
        if (address.UserInfo.Length > 0)
        {
            Headers.Authorization = new AuthenticationHeaderValue(
                "Basic",
                Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(address.UserInfo)))
            );
        }
    }

    /// <summary>The URL without credentials or query.</summary>
    public string BaseUrl { get; }

    /// <summary>It goes with every request. With its question mark, or empty.</summary>
    public string Query { get; }

    public HttpRequestHeaders Headers => _client.DefaultRequestHeaders;

    /// <summary>Also for one that lacks its scheme, whose password a message about a missing file would repeat.</summary>
    public static bool IsUrl(string text) =>
        text.Contains("://", StringComparison.Ordinal)
        || (text.Split('@') is [var before, _, ..] && before.Contains(':') && !Path.Exists(text));

    /// <param name="path">Follows <see cref="BaseUrl"/>.</param>
    /// <param name="form">Makes it a POST.</param>
    /// <exception cref="IOException">There was no answer, or a refusal.</exception>
    public string Fetch(string path, IEnumerable<KeyValuePair<string, string>>? form = null)
    {
        try
        {
            using var request = new HttpRequestMessage(
                form is null ? HttpMethod.Get : HttpMethod.Post,
                BaseUrl + path + (path.Contains('?') ? Query.Replace('?', '&') : Query)
            )
            {
                Content = form is null ? null : new FormUrlEncodedContent(form),
            };
            using var response = _client.Send(request);
            var body = response.Content.ReadAsStringAsync().GetAwaiter().GetResult();
            return response.IsSuccessStatusCode
                ? body
                : throw new IOException(
                    $"{BaseUrl} answered {(int)response.StatusCode} {response.StatusCode}: "
                        + response.StatusCode switch
                        {
                            HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden => (
                                Reason(body) is { } reason ? $"{reason}. " : ""
                            )
                                + (
                                    Headers.Any()
                                        ? "It does not accept these credentials"
                                        : "Give a user and password in the URL, --token-file, or --header"
                                ),
                            >= HttpStatusCode.Ambiguous and < HttpStatusCode.BadRequest =>
                                "give the URL that it redirects to",
                            _ => Reason(body) ?? "check the URL",
                        },
                    (int)response.StatusCode
                );
        }
        catch (HttpRequestException failure)
            when (failure.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            throw new InputException(
                BaseUrl,
                $"its answer is larger than the limit of {InputLimits.MaxUnpackedBytes >> 20} MiB",
                "Check the URL, or ask for less"
            );
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException)
        {
            throw new IOException(
                $"cannot reach {BaseUrl}: {(failure is HttpRequestException ? failure.GetBaseException().Message : $"no answer in {_client.Timeout.TotalSeconds} s")}",
                failure
            );
        }
    }

    /// <param name="path">A route of netfloor's API.</param>
    /// <param name="isOptional">Whether to give null where the server has no such route.</param>
    public T? FetchJson<T>(string path, bool isOptional = false)
        where T : class
    {
        try
        {
            return System.Text.Json.JsonSerializer.Deserialize<T>(Fetch(path), Text.JsonConventions.Indented);
        }
        catch (Exception failure)
            when (isOptional
                && failure is System.Text.Json.JsonException or IOException { HResult: (int)HttpStatusCode.NotFound }
            )
        {
            return null;
        }
        catch (System.Text.Json.JsonException failure)
        {
            throw new IOException($"the answer of {BaseUrl} is not that of a netfloor service", failure);
        }
    }

    public void Dispose() => _client.Dispose();

    // Problem details have 'detail', Prometheus has 'error' and LibreNMS 'message'. Mimir gives one plain line.
    private string? Reason(string body)
    {
        var text =
            body.Length > 10_000 ? null
            : body.TrimStart() is ['{', ..]
                ? (
                    JsonDocumentReader.Read(body, new ProblemCollector(""), mustBeJson: false) is DocMap answer
                        ? (answer["detail"] ?? answer["error"] ?? answer["message"]) as DocScalar
                        : null
                )?.Text
            : body.Trim() is [not '<', ..] line && !line.Contains('\n') ? line
            : null;

        // A server may repeat what it was sent.
        var sent = Headers
            .SelectMany(header => header.Value)
            .Select(value => value.Split(' ')[^1])
            .Where(value => value.Length > 3);
        return text is null || sent.Any(text.Contains) ? null : text[..Math.Min(text.Length, 300)].TrimEnd('.');
    }
}
