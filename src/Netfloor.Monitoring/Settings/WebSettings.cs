using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// The <c>web</c> section of the config: TLS and access control for the HTTP server. Passwords and tokens are kept only
/// as hashes.
/// </summary>
internal sealed partial class WebSettings
{
    /// <summary>The TLS certificate with its chain, or null for plain HTTP.</summary>
    public SslStreamCertificateContext? Certificate { get; private init; }

    /// <summary>The bcrypt hash of each user's password, from <c>basic_auth_users</c>.</summary>
    public IReadOnlyDictionary<string, string> Users { get; private init; } = new Dictionary<string, string>();

    /// <summary>The SHA-256 hash of <c>USER:PASSWORD</c> from <c>basic_auth</c>, if that is set.</summary>
    public byte[]? PasswordDigest { get; private init; }

    /// <summary>The SHA-256 hash of the bearer token, if one is set.</summary>
    public byte[]? TokenDigest { get; private init; }

    /// <summary>Whether an HTTP request may make the service reload its config.</summary>
    public bool AllowsReload { get; private init; }

    /// <summary>The names from <c>allowed_hosts</c>, which a request's Host header may have.</summary>
    public IReadOnlyList<string> AllowedHosts { get; private init; } = [];

    public bool AcceptsPasswords => Users.Count > 0 || PasswordDigest is not null;

    public bool NeedsCredentials => AcceptsPasswords || TokenDigest is not null;

    public static byte[] ComputeDigest(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    public static WebSettings Read(MappingReader web) =>
        new()
        {
            Certificate = web.ContainsKey("tls") ? web.ReadSection("tls", ReadCertificate) : null,
            Users = ReadUsers(web),
            PasswordDigest = web.ContainsKey("basic_auth") ? web.ReadSection("basic_auth", ReadPasswordDigest) : null,
            TokenDigest = ReadTokenDigest(web),
            AllowsReload = web.ReadValue("enable_reload", Syntax.Flag) ?? false,
            AllowedHosts = web.ReadNames("allowed_hosts"),
        };

    private static byte[] ReadPasswordDigest(MappingReader basicAuth)
    {
        var userName = basicAuth.ReadRequiredName("username");
        var password = RequireSecret(basicAuth, "password", basicAuth.ReadSecret("password"));
        return ComputeDigest($"{userName}:{password}");
    }

    private static byte[]? ReadTokenDigest(MappingReader web)
    {
        var token = web.ReadSecret("bearer_token");
        var isConfigured = web.ContainsKey("bearer_token") || web.ContainsKey("bearer_token_file");
        return isConfigured ? ComputeDigest(RequireSecret(web, "bearer_token", token?.Trim())) : null;
    }

    // An empty secret is an error, so that a key which was left blank cannot turn authentication off.
    private static string RequireSecret(MappingReader fields, string key, string? secret)
    {
        if (string.IsNullOrEmpty(secret))
        {
            fields.AddError(key, $"'{key}' is missing or empty", $"Give it, or '{key}_file'");
        }

        return secret ?? "";
    }

    private static Dictionary<string, string> ReadUsers(MappingReader web)
    {
        const string Key = "basic_auth_users";
        var users = (web.ReadRaw(Key) as DocMap)?.Entries ?? [];
        if (web.ContainsKey(Key) && users.Count == 0)
        {
            web.AddError(Key, $"'{Key}' names no user", "Write 'NAME: HASH' for each, or remove the key");
        }

        foreach (var user in users.Where(user => !BcryptHashPattern().IsMatch(GetText(user.Value))))
        {
            web.Problems.AddError(
                user.Line,
                "this user's password is not a bcrypt hash",
                "Make one with: htpasswd -nBC 10 NAME"
            );
        }

        NetworkSpecChecks.CheckUnique(users, user => $"the user '{user.Key}'", user => user.Line, web.Problems);
        return users.DistinctBy(user => user.Key).ToDictionary(user => user.Key, user => GetText(user.Value));
    }

    private static string GetText(DocValue? value) => (value as DocScalar)?.Text ?? "";

    private static SslStreamCertificateContext? ReadCertificate(MappingReader tls)
    {
        var chainFile = tls.ReadRequiredName("cert_file");
        var keyFile = tls.ReadRequiredName("key_file");
        if (chainFile is null || keyFile is null || !tls.Problems.NeedsSecrets)
        {
            return null;
        }

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(tls.ResolvePath(chainFile));
            var certificate = X509Certificate2.CreateFromPemFile(tls.ResolvePath(chainFile), tls.ResolvePath(keyFile));
            return SslStreamCertificateContext.Create(certificate, chain, offline: true);
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            tls.AddError(
                "cert_file",
                $"the certificate cannot be used ({failure.Message.TrimEnd('.')})",
                "Give a PEM certificate and its key, without a passphrase"
            );
            return null;
        }
    }

    // This accepts the bcrypt variants 2a, 2b and 2y, with a cost from 4 to 16.
    [GeneratedRegex(@"^\$2[aby]\$(0[4-9]|1[0-6])\$[./A-Za-z0-9]{53}$")]
    private static partial Regex BcryptHashPattern();
}
