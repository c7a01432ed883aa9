using System.Text;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// Reads the SNMP credentials in one entry under <c>auths</c>. The keys and defaults are those of Prometheus's
/// snmp_exporter.
/// </summary>
internal static class AuthReader
{
    // SNMPv3 limits a user name to this length.
    private const int MaxUserNameBytes = 32;

    private static readonly Syntax<SnmpVersion> VersionSyntax = Syntax.OneOf(
        ("1", SnmpVersion.V1),
        ("2", SnmpVersion.V2c),
        ("2c", SnmpVersion.V2c),
        ("3", SnmpVersion.V3)
    );

    private static readonly Syntax<Level> LevelSyntax = Syntax.OneOf(
        ("noAuthNoPriv", Level.NoAuthNoPriv),
        ("authNoPriv", Level.AuthNoPriv),
        ("authPriv", Level.AuthPriv)
    );

    /// <summary>The SNMPv3 security levels.</summary>
    private enum Level
    {
        NoAuthNoPriv,
        AuthNoPriv,
        AuthPriv,
    }

    public static Credentials Read(MappingReader auth)
    {
        // Every key is read, and so accepted, whatever the version, because a pasted entry often has all of them.
        var version = auth.ReadValue("version", VersionSyntax) ?? SnmpVersion.V2c;
        var community = auth.ReadSecret("community");
        var userName = auth.ReadSecret("username") ?? "";
        var level = auth.ReadValue("security_level", LevelSyntax) ?? Level.NoAuthNoPriv;
        var context = auth.ReadText("context_name") ?? "";
        var authProtocol = auth.ReadValue("auth_protocol", Syntax.EnumName<AuthProtocol>()) ?? AuthProtocol.MD5;
        var password = auth.ReadSecret("password");
        var privProtocol = auth.ReadValue("priv_protocol", Syntax.EnumName<PrivProtocol>()) ?? PrivProtocol.DES;
        var privPassword = auth.ReadSecret("priv_password");
        if (version != SnmpVersion.V3)
        {
            if (userName.Length > 0 && community is null && !auth.HasValue("version"))
            {
                auth.AddError(
                    "username",
                    "this auth has a username, but 'version' is 2 by default",
                    "Add 'version: 3'"
                );
            }

            return new CommunityCredentials(version, new Secret(community ?? "public"));
        }

        if (Encoding.UTF8.GetByteCount(userName) is 0 or > MaxUserNameBytes)
        {
            auth.AddError(
                "username",
                $"version 3 needs a 'username' of up to {MaxUserNameBytes} bytes",
                "Add it, or choose version 2"
            );
        }

        if (password is not null && !auth.HasValue("security_level"))
        {
            auth.Problems.AddWarning(
                auth.GetLine("password"),
                "the password is not used, since 'security_level' is noAuthNoPriv by default",
                "Set it to authNoPriv or authPriv"
            );
        }

        var authenticates = level != Level.NoAuthNoPriv;
        var encrypts = level == Level.AuthPriv;
        if (encrypts && !Ciphers.IsAvailable(privProtocol))
        {
            auth.AddError(
                "priv_protocol",
                $"this machine cannot do {privProtocol}",
                "Use AES, or install OpenSSL's legacy provider"
            );
        }

        return new UserCredentials(
            userName,
            authenticates ? new(authProtocol, RequirePassword(auth, "password", password)) : null,
            encrypts ? new(privProtocol, RequirePassword(auth, "priv_password", privPassword)) : null
        )
        {
            Context = context,
        };
    }

    private static Secret RequirePassword(MappingReader auth, string key, string? password)
    {
        if (string.IsNullOrEmpty(password))
        {
            auth.AddError("security_level", $"this security level needs '{key}'", $"Add it, or '{key}_file'");
        }

        return new Secret(password ?? "");
    }
}
