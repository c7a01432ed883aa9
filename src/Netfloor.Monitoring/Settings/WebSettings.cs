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

    public bool AcceptsPasswords => Users.Count > 0 || PasswordDigest is not null;

    public bool NeedsCredentials => AcceptsPasswords || TokenDigest is not null;

    public static byte[] ComputeDigest(string secret) => SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(secret));

    public static WebSettings Read(MappingReader web) =>
        new()
        {
            Certificate = web.ContainsKey("tls") ? web.ReadSection("tls", ReadCertificate) : null,
            Users = ReadUsers(web),
            PasswordDigest = web.ContainsKey("basic_auth")
                ? web.ReadSection("basic_auth", basic =>
                    ComputeDigest(
                        $"{basic.ReadRequiredName("username")}:{Required(basic, "password", basic.ReadSecret("password"))}"
                    )
                )
                : null,
            TokenDigest =
                web.ReadSecret("bearer_token") is var token
                && (web.ContainsKey("bearer_token") || web.ContainsKey("bearer_token_file"))
                    ? ComputeDigest(Required(web, "bearer_token", token?.Trim()))
                    : null,
            AllowsReload = web.ReadValue("enable_reload", Syntax.Flag) ?? false,
            AllowedHosts = web.ReadNames("allowed_hosts"),
        };

    // A key that was left empty must not quietly leave the door open.
    private static string Required(MappingReader fields, string key, string? secret)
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

        foreach (var user in users.Where(user => !Bcrypt().IsMatch((user.Value as DocScalar)?.Text ?? "")))
        {
            web.Problems.AddError(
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

    private static SslStreamCertificateContext? ReadCertificate(MappingReader tls)
    {
        var (chainFile, keyFile) = (tls.ReadRequiredName("cert_file"), tls.ReadRequiredName("key_file"));
        if (chainFile is null || keyFile is null || !tls.Problems.NeedsSecrets)
        {
            return null;
        }

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(tls.ResolvePath(chainFile));
            return SslStreamCertificateContext.Create(
                X509Certificate2.CreateFromPemFile(tls.ResolvePath(chainFile), tls.ResolvePath(keyFile)),
                chain,
                offline: true
            );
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

    [GeneratedRegex(@"^\$2[aby]\$(0[4-9]|1[0-6])\$[./A-Za-z0-9]{53}$")]
    private static partial Regex Bcrypt();
}
