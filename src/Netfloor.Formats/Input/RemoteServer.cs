using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.Input;

/// <summary>
/// A synchronous HTTP client for a server that the user has named, such as Prometheus, LibreNMS or a running netfloor.
/// </summary>
/// <remarks>
/// Credentials go to that server alone. Redirects are not followed, and no error message repeats a credential.
/// </remarks>
internal sealed class RemoteServer : IDisposable
{
    private const int MaxErrorBodyLength = 10_000;
    private const int MaxErrorDetailLength = 300;

    // A shorter header value would be found in an error message by chance.
    private const int MinSecretLength = 4;

    private readonly HttpClient _client;

    /// <param name="url">The server's URL, which may include a user and password for basic authentication.</param>
    /// <param name="caFile">A PEM file with the certificates to trust in place of the machine's, or null.</param>
    /// <param name="timeout">The time limit for each request.</param>
    public RemoteServer(string url, string? caFile, TimeSpan timeout)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https"))
        {
            throw new InputException("URL", "this is not a URL", "Write it as http://HOST:PORT");
        }

        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !uri.IsLoopback,
            AutomaticDecompression = DecompressionMethods.All,
        };
        if (caFile is not null)
        {
            handler.SslOptions.CertificateChainPolicy = CreateTrustPolicy(caFile);
        }

        BaseUrl = uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
            .TrimEnd('/');
        Query = uri.Query;
        _client = new HttpClient(handler)
        {
            Timeout = timeout,
            MaxResponseContentBufferSize = InputLimits.MaxUnpackedBytes,
        };
        if (uri.UserInfo.Length > 0)
        {
            var credentials = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(uri.UserInfo));
            Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(credentials));
        }
    }

    /// <summary>Gets the URL without its credentials and query.</summary>
    public string BaseUrl { get; }

    /// <summary>
    /// Gets the URL's query with its question mark, or an empty string. The query is sent with every request.
    /// </summary>
    public string Query { get; }

    public HttpRequestHeaders Headers => _client.DefaultRequestHeaders;

    /// <summary>
    /// Returns whether an argument is a URL and not a file name. USER:PASSWORD@HOST counts even without a scheme,
    /// because a message about a missing file would repeat the password.
    /// </summary>
    public static bool IsUrl(string text)
    {
        if (text.Contains("://", StringComparison.Ordinal))
        {
            return true;
        }

        return text.Split('@') is [var userInfo, _, ..] && userInfo.Contains(':') && !Path.Exists(text);
    }

    /// <summary>Sends a request, and returns the body of the response.</summary>
    /// <param name="path">The path to append to <see cref="BaseUrl"/>.</param>
    /// <param name="form">The form fields for a POST, or null for a GET.</param>
    /// <exception cref="IOException">
    /// The server did not answer, or answered with an error. In the second case the exception's HResult is the HTTP
    /// status code.
    /// </exception>
    public string Fetch(string path, IEnumerable<KeyValuePair<string, string>>? form = null)
    {
        try
        {
            using var request = CreateRequest(path, form);
            using var response = _client.Send(request);
            var body = response.Content.ReadAsStringAsync().GetAwaiter().GetResult();
            if (!response.IsSuccessStatusCode)
            {
                var status = response.StatusCode;
                throw new IOException(
                    $"{BaseUrl} answered {(int)status} {status}: {ExplainErrorStatus(status, body)}",
                    hresult: (int)status
                );
            }

            return body;
        }
        catch (HttpRequestException exception)
            when (exception.HttpRequestError == HttpRequestError.ConfigurationLimitExceeded)
        {
            throw new InputException(
                BaseUrl,
                $"its answer is larger than the limit of {InputLimits.MaxUnpackedBytes >> 20} MiB",
                "Check the URL, or ask for less"
            );
        }
        catch (HttpRequestException exception)
        {
            throw new IOException($"cannot reach {BaseUrl}: {exception.GetBaseException().Message}", exception);
        }
        catch (OperationCanceledException exception)
        {
            throw new IOException($"cannot reach {BaseUrl}: no answer in {_client.Timeout.TotalSeconds} s", exception);
        }
    }

    /// <summary>Fetches and deserializes a response of netfloor's own API.</summary>
    /// <param name="path">The API route.</param>
    /// <param name="isOptional">
    /// Whether to return null if the server has no such route, or answers with other content.
    /// </param>
    public T? FetchJson<T>(string path, bool isOptional = false)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(Fetch(path), JsonConventions.Indented);
        }
        catch (IOException exception) when (isOptional && exception.HResult == (int)HttpStatusCode.NotFound)
        {
            return null;
        }
        catch (JsonException) when (isOptional)
        {
            return null;
        }
        catch (JsonException exception)
        {
            throw new IOException($"the answer of {BaseUrl} is not that of a netfloor service", exception);
        }
    }

    public void Dispose() => _client.Dispose();

    private static X509ChainPolicy CreateTrustPolicy(string caFile)
    {
        var policy = new X509ChainPolicy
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

        return policy;
    }

    private HttpRequestMessage CreateRequest(string path, IEnumerable<KeyValuePair<string, string>>? form)
    {
        var query = path.Contains('?') ? Query.Replace('?', '&') : Query;
        var url = BaseUrl + path + query;
        return form is null
            ? new HttpRequestMessage(HttpMethod.Get, url)
            : new HttpRequestMessage(HttpMethod.Post, url) { Content = new FormUrlEncodedContent(form) };
    }

    private string ExplainErrorStatus(HttpStatusCode status, string body)
    {
        if (status is >= HttpStatusCode.MultipleChoices and < HttpStatusCode.BadRequest)
        {
            return "give the URL that it redirects to";
        }

        var detail = GetSafeErrorDetail(body);
        if (status is not (HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden))
        {
            return detail ?? "check the URL";
        }

        var advice = Headers.Any()
            ? "It does not accept these credentials"
            : "Give a user and password in the URL, --token-file, or --header";
        return detail is null ? advice : $"{detail}. {advice}";
    }

    /// <summary>Returns the server's own explanation, or null if there is none or it echoes a header's value.</summary>
    private string? GetSafeErrorDetail(string body)
    {
        var detail = ParseErrorDetail(body);
        var secrets = Headers
            .SelectMany(header => header.Value)
            .Select(value => value.Split(' ')[^1])
            .Where(value => value.Length >= MinSecretLength);
        if (detail is null || secrets.Any(detail.Contains))
        {
            return null;
        }

        return detail[..Math.Min(detail.Length, MaxErrorDetailLength)].TrimEnd('.');
    }

    // HTTP problem details use 'detail', Prometheus uses 'error' and LibreNMS uses 'message'. Mimir sends one line of
    // plain text.
    private static string? ParseErrorDetail(string body)
    {
        if (body.Length > MaxErrorBodyLength)
        {
            return null;
        }

        var trimmed = body.Trim();
        if (trimmed.StartsWith('{'))
        {
            var json = JsonDocumentReader.Read(body, new ProblemCollector(""), mustBeJson: false) as DocMap;
            var detail = json?["detail"] ?? json?["error"] ?? json?["message"];
            return (detail as DocScalar)?.Text;
        }

        var isOnePlainLine = trimmed is [not '<', ..] && !trimmed.Contains('\n');
        return isOnePlainLine ? trimmed : null;
    }
}
