using System.Data.Common;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>A checked connection string. Its text shows the server and the database, and never the password.</summary>
internal sealed record PostgresAddress
{
    private readonly string _secret;

    private PostgresAddress(string secret) => _secret = secret;

    /// <summary>Null if it is neither Npgsql's keywords nor a postgres:// URL, or names no host.</summary>
    /// <param name="text">As it was written.</param>
    /// <param name="expand">Applied to each value once they are apart, so that a password may hold any character.</param>
    public static PostgresAddress? ParseOrNull(string text, Func<string, string> expand)
    {
        try
        {
            var settings = new NpgsqlConnectionStringBuilder();
            foreach (
                var (key, value) in text.Split("://", 2) is ["postgres" or "postgresql", var rest]
                    ? UrlParts(rest)
                    : Keywords(text)
            )
            {
                settings[key] = expand(value);
            }

            return string.IsNullOrWhiteSpace(settings.Host) ? null : new PostgresAddress(settings.ConnectionString);
        }
        catch (Exception bad)
            when (bad is ArgumentException or FormatException or KeyNotFoundException or NotSupportedException)
        {
            // Its message may repeat a part of the password.
            return null;
        }
    }

    public NpgsqlConnectionStringBuilder CreateBuilder() => new(_secret);

    public override string ToString() =>
        CreateBuilder() is var settings
            ? $"PostgreSQL at {settings.Host}:{settings.Port}/{settings.Database ?? settings.Username}"
            : "";

    private static IEnumerable<(string, string)> Keywords(string text) =>
        new DbConnectionStringBuilder { ConnectionString = text }
            .Cast<KeyValuePair<string, object>>()
            .Select(entry => (entry.Key, $"{entry.Value}"));

    // By hand, since Uri refuses the ${VARIABLE} that a part may hold.
    private static IEnumerable<(string, string)> UrlParts(string url)
    {
        var (user, place) = url.LastIndexOf('@') is >= 0 and var at
            ? (url[..at].Split(':', 2), url[(at + 1)..].Split('?', 2))
            : ([], url.Split('?', 2));
        var path = place[0].Split('/', 2);
        var host =
            path[0].LastIndexOf(':') is var colon && colon > path[0].LastIndexOf(']')
                ? new[] { path[0][..colon], path[0][(colon + 1)..] }
                : [path[0]];
        var options = place
            .Skip(1)
            .SelectMany(query => query.Split('&'))
            .Select(option => option.Split('=', 2))
            .Select(option => (option[0], option[^1]));
        return Enumerable
            .Zip(["Username", "Password"], user)
            .Concat(Enumerable.Zip(["Host", "Port"], host.Select(part => part.Trim('[', ']'))))
            .Concat(Enumerable.Zip(["Database"], path.Skip(1)))
            .Concat(
                options.Select(option =>
                    option switch
                    {
                        ("sslmode", var mode) => ("SSL Mode", mode.Replace("-", "", StringComparison.Ordinal)),
                        ("sslrootcert", var file) => ("Root Certificate", file),
                        _ => option,
                    }
                )
            )
            .Select(part => (part.Item1, Uri.UnescapeDataString(part.Item2)));
    }
}
