using System.CommandLine;
using System.Net.Http.Headers;

namespace Netfloor.Arguments;

/// <summary>The options for reaching a server by its URL.</summary>
internal sealed class RemoteOptions
{
    public const string NetfloorTokenVariable = "NETFLOOR_TOKEN";

    private readonly Option<string> _token = new("--token-file")
    {
        Description = "Holds the token for a URL. A user and password go in the URL itself.",
        HelpName = "FILE",
    };
    private readonly Option<string> _ca = new("--ca-file")
    {
        Description = "The certificate to trust for an https URL.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> _headers = new("--header")
    {
        Description = "Sent with each request, as in 'X-Scope-OrgID: noc'. Repeatable.",
        HelpName = "NAME: VALUE",
    };

    public Option[] All => [_token, _ca, _headers];

    /// <param name="given">The command line.</param>
    /// <param name="url">The server.</param>
    /// <param name="variable">The environment variable that may hold this kind of server's token.</param>
    /// <param name="header">Carries the token, where it is not a bearer token.</param>
    /// <param name="timeout">For one request.</param>
    public RemoteServer Open(
        ParseResult given,
        string url,
        string variable,
        string? header = null,
        TimeSpan? timeout = null
    )
    {
        var token = (
            given.GetValue(_token) is { } file
                ? TextFile.Read(new ProblemCollector(file))
                : Environment.GetEnvironmentVariable(variable)
        )?.Trim() ?? "";
        if (token.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            throw new InputException(
                given.GetValue(_token) ?? variable,
                "a token must be one line of plain characters",
                "Give the token alone"
            );
        }

        var server = new RemoteServer(url, given.GetValue(_ca), timeout ?? TimeSpan.FromMinutes(3));
        if (token.Length > 0 && header is not null)
        {
            server.Headers.Add(header, token);
        }
        else if (token.Length > 0)
        {
            server.Headers.Authorization ??= new AuthenticationHeaderValue("Bearer", token);
        }

        foreach (var text in given.GetValue(_headers) ?? [])
        {
            // The message leaves the text out, since it may be a secret.
            var at = text.IndexOfAny([':', '=']);
            if (
                at <= 0
                || text.AsSpan().ContainsAnyExceptInRange(' ', '~')
                || !server.Headers.TryAddWithoutValidation(text[..at].Trim(), text[(at + 1)..].Trim())
            )
            {
                server.Dispose();
                throw new InputException(
                    _headers.Name,
                    "this is not one header in plain characters",
                    "Write it as 'NAME: VALUE'"
                );
            }
        }

        return server;
    }
}
