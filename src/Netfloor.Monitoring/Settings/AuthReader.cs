using System.Text;

namespace Netfloor.Monitoring.Settings;

/// <summary>Reads one entry under <c>auths</c>, with the keys and defaults of snmp_exporter.</summary>
internal static class AuthReader
{
    private const int LongestName = 32;

    private static readonly Syntax<SnmpVersion> Version = Syntax.OneOf(
        ("1", SnmpVersion.V1),
        ("2", SnmpVersion.V2c),
        ("2c", SnmpVersion.V2c),
        ("3", SnmpVersion.V3)
    );
    private static readonly Syntax<int> Level = Syntax.OneOf(("noAuthNoPriv", 0), ("authNoPriv", 1), ("authPriv", 2));

    public static Credentials Read(MappingReader auth)
    {
        // A pasted block often has every key, whichever its version uses.
        var (version, community) = (
            auth.ReadValue("version", Version) ?? SnmpVersion.V2c,
            auth.ReadSecret("community")
        );
        var user = auth.ReadSecret("username") ?? "";
        var level = auth.ReadValue("security_level", Level);
        var context = auth.ReadText("context_name") ?? "";
        var (authProtocol, password) = (
            auth.ReadValue("auth_protocol", Syntax.EnumName<AuthProtocol>()) ?? AuthProtocol.MD5,
            auth.ReadSecret("password")
        );
        var (privProtocol, privPassword) = (
            auth.ReadValue("priv_protocol", Syntax.EnumName<PrivProtocol>()) ?? PrivProtocol.DES,
            auth.ReadSecret("priv_password")
        );
        if (version != SnmpVersion.V3)
        {
            if (user.Length > 0 && community is null && !auth.HasValue("version"))
            {
                auth.AddError(
                    "username",
                    "this auth has a username, but 'version' is 2 by default",
                    "Add 'version: 3'"
                );
            }

            return new CommunityCredentials(version, new Secret(community ?? "public"));
        }

        if (Encoding.UTF8.GetByteCount(user) is 0 or > LongestName)
        {
            auth.AddError(
                "username",
                $"version 3 needs a 'username' of up to {LongestName} bytes",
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

        if (level == 2 && !Ciphers.IsAvailable(privProtocol))
        {
            auth.AddError(
                "priv_protocol",
                $"this machine cannot do {privProtocol}",
                "Use AES, or install OpenSSL's legacy provider"
            );
        }

        return new UserCredentials(
            user,
            level >= 1 ? new(authProtocol, Required("password", password)) : null,
            level == 2 ? new(privProtocol, Required("priv_password", privPassword)) : null
        )
        {
            Context = context,
        };

        Secret Required(string key, string? text)
        {
            if (string.IsNullOrEmpty(text))
            {
                auth.AddError("security_level", $"this security level needs '{key}'", $"Add it, or '{key}_file'");
            }

            return new Secret(text ?? "");
        }
    }
}
