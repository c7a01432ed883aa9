using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Settings;

/// <summary>Who may use the service's routes, and how. It holds digests, and no secret.</summary>
internal sealed partial class WebSettings
{
    /// <summary>Null for plain HTTP.</summary>
    public SslStreamCertificateContext? Certificate { get; private init; }

    /// <summary>Bcrypt hashes, by user.</summary>
    public IReadOnlyDictionary<string, string> Users { get; private init; } = new Dictionary<string, string>();

    /// <summary>Of <c>USER:PASSWORD</c>.</summary>
    public byte[]? PasswordDigest { get; private init; }

    public byte[]? TokenDigest { get; private init; }

    public bool AllowsReload { get; private init; }

    public IReadOnlyList<string> AllowedHosts { get; private init; } = [];

    public bool TakesPasswords => Users.Count > 0 || PasswordDigest is not null;

    public bool NeedsCredentials => TakesPasswords || TokenDigest is not null;

    public static byte[] Digest(string secret) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(secret));

    public static WebSettings Read(Fields web) =>
        new()
        {
            Certificate = web.Mentions("tls") ? web.Section("tls", ReadCertificate) : null,
            Users = ReadUsers(web),
            PasswordDigest = web.Mentions("basic_auth")
                ? web.Section("basic_auth", basic =>
                    Digest($"{basic.RequiredName("username")}:{Required(basic, "password", basic.Secret("password"))}")
                )
                : null,
            TokenDigest =
                web.Secret("bearer_token") is var token
                && (web.Mentions("bearer_token") || web.Mentions("bearer_token_file"))
                    ? Digest(Required(web, "bearer_token", token?.Trim()))
                    : null,
            AllowsReload = web.Value("enable_reload", Syntax.Flag) ?? false,
            AllowedHosts = web.Names("allowed_hosts"),
        };

    // A key that was left empty must not quietly leave the door open.
    private static string Required(Fields fields, string key, string? secret)
    {
        if (string.IsNullOrEmpty(secret))
        {
            fields.Error(key, $"'{key}' is missing or empty", $"Give it, or '{key}_file'");
        }

        return secret ?? "";
    }

    private static Dictionary<string, string> ReadUsers(Fields web)
    {
        const string Key = "basic_auth_users";
        var users = (web.Raw(Key) as DocMap)?.Entries ?? [];
        if (web.Mentions(Key) && users.Count == 0)
        {
            web.Error(Key, $"'{Key}' names no user", "Write 'NAME: HASH' for each, or remove the key");
        }

        foreach (var user in users.Where(user => !Bcrypt().IsMatch((user.Value as DocScalar)?.Text ?? "")))
        {
            web.Problems.Add(
                user.Line,
                "this user's password is not a bcrypt hash",
                "Make one with: htpasswd -nBC 10 NAME"
            );
        }

        NetworkSpecChecks.CheckUnique(users, user => $"the user '{user.Key}'", user => user.Line, web.Problems);
        return users
            .DistinctBy(user => user.Key)
            .ToDictionary(user => user.Key, user => (user.Value as DocScalar)?.Text ?? "");
    }

    private static SslStreamCertificateContext? ReadCertificate(Fields tls)
    {
        var (chainFile, keyFile) = (tls.RequiredName("cert_file"), tls.RequiredName("key_file"));
        if (chainFile is null || keyFile is null || !tls.Problems.NeedsSecrets)
        {
            return null;
        }

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(tls.Resolve(chainFile));
            return SslStreamCertificateContext.Create(
                X509Certificate2.CreateFromPemFile(tls.Resolve(chainFile), tls.Resolve(keyFile)),
                chain,
                offline: true
            );
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            tls.Error(
                "cert_file",
                $"the certificate cannot be used ({failure.Message.TrimEnd('.')})",
                "Give a PEM certificate and its key, without a passphrase"
            );
            return null;
        }
    }

    [GeneratedRegex(@"^\$2[aby]\$(0[4-9]|1[0-6])\$[./A-Za-z0-9]{53}$")]
    private static partial Regex Bcrypt();
}
