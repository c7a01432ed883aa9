using System.CommandLine;
using System.Net.Http.Headers;

namespace Netfloor.Arguments;

/// <summary>Declares the options for reaching an HTTP server, and creates a client that is set up by them.</summary>
internal sealed class RemoteOptions
{
    /// <summary>The environment variable that may hold the token for a netfloor service.</summary>
    public const string NetfloorTokenVariable = "NETFLOOR_TOKEN";

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromMinutes(3);

    private readonly Option<string> _tokenFile = new("--token-file")
    {
        Description = "Holds the token for a URL. A user and password go in the URL itself.",
        HelpName = "FILE",
    };
    private readonly Option<string> _caFile = new("--ca-file")
    {
        Description = "The certificate to trust for an https URL.",
        HelpName = "FILE",
    };
    private readonly Option<string[]> _headers = new("--header")
    {
        Description = "Sent with each request, as in 'X-Scope-OrgID: noc'. Repeatable.",
        HelpName = "NAME: VALUE",
    };

    public Option[] All => [_tokenFile, _caFile, _headers];

    /// <summary>Creates a client for a server. No request is sent yet.</summary>
    /// <param name="parseResult">The command line.</param>
    /// <param name="url">The server's URL.</param>
    /// <param name="tokenVariable">The environment variable that is read if there is no --token-file.</param>
    /// <param name="tokenHeader">The header that carries the token, or null to send a bearer token.</param>
    /// <param name="timeout">The time limit for each request, or null for the default.</param>
    public RemoteServer Open(
        ParseResult parseResult,
        string url,
        string tokenVariable,
        string? tokenHeader = null,
        TimeSpan? timeout = null
    )
    {
        var token = ReadToken(parseResult, tokenVariable);
        var server = new RemoteServer(url, parseResult.GetValue(_caFile), timeout ?? DefaultTimeout);
        if (token.Length > 0 && tokenHeader is not null)
        {
            server.Headers.Add(tokenHeader, token);
        }
        else if (token.Length > 0)
        {
            // A user and password in the URL take precedence over the token.
            server.Headers.Authorization ??= new AuthenticationHeaderValue("Bearer", token);
        }

        foreach (var header in parseResult.GetValue(_headers) ?? [])
        {
            if (!TryAddHeader(server, header))
            {
                server.Dispose();

                // The message leaves the header out, since it may hold a secret.
                throw new InputException(
                    _headers.Name,
                    "this is not one header in plain characters",
                    "Write it as 'NAME: VALUE'"
                );
            }
        }

        return server;
    }

    private static bool IsPrintableAscii(string text) => !text.AsSpan().ContainsAnyExceptInRange(' ', '~');

    private static bool TryAddHeader(RemoteServer server, string header)
    {
        var separator = header.IndexOfAny([':', '=']);
        if (separator <= 0 || !IsPrintableAscii(header))
        {
            return false;
        }

        return server.Headers.TryAddWithoutValidation(header[..separator].Trim(), header[(separator + 1)..].Trim());
    }

    /// <summary>Returns the token from the file or the environment, or an empty string if there is none.</summary>
    private string ReadToken(ParseResult parseResult, string tokenVariable)
    {
        var file = parseResult.GetValue(_tokenFile);
        var text = file is null
            ? Environment.GetEnvironmentVariable(tokenVariable)
            : TextFile.Read(new ProblemCollector(file));
        var token = text?.Trim() ?? "";
        if (!IsPrintableAscii(token))
        {
            throw new InputException(
                file ?? tokenVariable,
                "a token must be one line of plain characters",
                "Give the token alone"
            );
        }

        return token;
    }
}
