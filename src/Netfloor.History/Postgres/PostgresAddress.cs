using System.Data.Common;
using Npgsql;

namespace Netfloor.History.Postgres;

/// <summary>A validated PostgreSQL connection string. Its text form never shows the password.</summary>
internal sealed record PostgresAddress
{
    private readonly string _connectionString;

    private PostgresAddress(string connectionString) => _connectionString = connectionString;

    /// <summary>Parses a connection string in Npgsql's keyword form, or a postgres:// URL.</summary>
    /// <param name="text">The text from the configuration.</param>
    /// <param name="expand">
    /// Expands the variables in one value. It runs after the text is split, so a password may contain any character.
    /// </param>
    /// <returns>The address, or null if the text is invalid or names no host.</returns>
    public static PostgresAddress? ParseOrNull(string text, Func<string, string> expand)
    {
        try
        {
            var settings = text.Split("://", 2) is ["postgres" or "postgresql", var afterScheme]
                ? ParseUrl(afterScheme)
                : ParseKeywords(text);
            var builder = new NpgsqlConnectionStringBuilder();
            foreach (var (keyword, value) in settings)
            {
                builder[keyword] = expand(value);
            }

            return string.IsNullOrWhiteSpace(builder.Host) ? null : new PostgresAddress(builder.ConnectionString);
        }
        catch (Exception exception)
            when (exception is ArgumentException or FormatException or KeyNotFoundException or NotSupportedException)
        {
            // The exception is dropped, because its message may quote part of the password.
            return null;
        }
    }

    public NpgsqlConnectionStringBuilder CreateBuilder() => new(_connectionString);

    public override string ToString()
    {
        var builder = CreateBuilder();
        return $"PostgreSQL at {builder.Host}:{builder.Port}/{builder.Database ?? builder.Username}";
    }

    private static IEnumerable<Setting> ParseKeywords(string text) =>
        new DbConnectionStringBuilder { ConnectionString = text }
            .Cast<KeyValuePair<string, object>>()
            .Select(entry => new Setting(entry.Key, $"{entry.Value}"));

    /// <summary>Parses "user:password@host:port/database?options", where all but the host is optional.</summary>
    /// <remarks><see cref="Uri"/> cannot be used, because it rejects a ${VARIABLE} in some parts.</remarks>
    private static IEnumerable<Setting> ParseUrl(string url)
    {
        var settings = new List<Setting>();
        var atSign = url.LastIndexOf('@');
        if (atSign >= 0)
        {
            var (user, password) = SplitAtFirst(url[..atSign], ':');
            Add("Username", user);
            Add("Password", password);
        }

        var (location, query) = SplitAtFirst(url[(atSign + 1)..], '?');
        var (server, database) = SplitAtFirst(location, '/');
        var (host, port) = SplitHostAndPort(server);
        Add("Host", host.Trim('[', ']'));
        Add("Port", port?.Trim('[', ']'));
        Add("Database", database);
        if (query is not null)
        {
            settings.AddRange(query.Split('&').Select(ParseUrlOption));
        }

        return settings.Select(setting => setting with { Value = Uri.UnescapeDataString(setting.Value) });

        void Add(string keyword, string? value)
        {
            if (value is not null)
            {
                settings.Add(new Setting(keyword, value));
            }
        }
    }

    /// <summary>Parses one query parameter, and translates libpq's TLS options to Npgsql's.</summary>
    private static Setting ParseUrlOption(string option)
    {
        var (name, value) = SplitAtFirst(option, '=');
        value ??= name;
        return name switch
        {
            "sslmode" => new Setting("SSL Mode", value.Replace("-", "", StringComparison.Ordinal)),
            "sslrootcert" => new Setting("Root Certificate", value),
            _ => new Setting(name, value),
        };
    }

    private static (string Host, string? Port) SplitHostAndPort(string server)
    {
        // The colons of an IPv6 address are inside its brackets.
        var colon = server.LastIndexOf(':');
        return colon > server.LastIndexOf(']') ? (server[..colon], server[(colon + 1)..]) : (server, null);
    }

    private static (string Before, string? After) SplitAtFirst(string text, char separator)
    {
        var index = text.IndexOf(separator);
        return index < 0 ? (text, null) : (text[..index], text[(index + 1)..]);
    }

    /// <summary>One keyword of an Npgsql connection string, with its value.</summary>
    private readonly record struct Setting(string Keyword, string Value);
}
