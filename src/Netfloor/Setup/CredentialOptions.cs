using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Snmp;

namespace Netfloor.Setup;

/// <summary>A credential, and the keys that describe it under <c>auths</c>.</summary>
internal sealed record CredentialInput(
    Credentials Credentials,
    IReadOnlyList<(string Key, string Value)> Keys,
    IReadOnlyList<SecretInput> Secrets
);

/// <summary>The options that give an SNMP credential. They are named as the config's keys are.</summary>
internal sealed class CredentialOptions
{
    private readonly SecretOption _community = new(
        "community",
        "SNMP_COMMUNITY",
        "For SNMP version 2c, where it is 'public' if none is given."
    );
    private readonly Option<string> _user = new("--username")
    {
        Description = "For SNMP version 3.",
        HelpName = "NAME",
    };
    private readonly SecretOption _password = new("password", "SNMP_AUTH", "For authentication.");
    private readonly SecretOption _privPassword = new("priv_password", "SNMP_PRIV", "For privacy.");
    private readonly Option<AuthProtocol?> _auth = CommonOptions.Parsed(
        "--auth-protocol",
        "NAME",
        Syntax.EnumName<AuthProtocol>(),
        "MD5, SHA or SHA224 to SHA512. Default: SHA."
    );
    private readonly Option<PrivProtocol?> _priv = CommonOptions.Parsed(
        "--priv-protocol",
        "NAME",
        Syntax.EnumName<PrivProtocol>(),
        "DES, AES, AES192(C) or AES256(C). Default: AES."
    );

    public Option[] All => [.. _community.All, _user, _auth, .. _password.All, _priv, .. _privPassword.All];

    public CredentialInput Read(ParseResult given)
    {
        if (given.GetValue(_user) is not { } user)
        {
            var community =
                _password.IsGiven(given) || _privPassword.IsGiven(given)
                    ? throw new InputException(
                        "--password",
                        "a password is for SNMP version 3, which needs a user",
                        "Add --username"
                    )
                    : _community.Read(given);
            return new(
                new CommunityCredentials(SnmpVersion.V2c, new Secret(community?.Text ?? "public")),
                [("version", "2")],
                community is null ? [] : [community]
            );
        }

        var (password, privPassword) = (_password.Read(given), _privPassword.Read(given));
        if (_community.IsGiven(given) || (password is null && privPassword is not null))
        {
            throw new InputException(
                _user.Name,
                "SNMP version 3 takes no community, and no privacy without a password",
                "Give --password, and --priv-password if the user has one"
            );
        }

        var (auth, priv) = (given.GetValue(_auth) ?? AuthProtocol.SHA, given.GetValue(_priv) ?? PrivProtocol.AES);
        List<(string, string)> keys =
        [
            ("version", "3"),
            ("username", user),
            (
                "security_level",
                privPassword is not null ? "authPriv"
                : password is not null ? "authNoPriv"
                : "noAuthNoPriv"
            ),
        ];
        keys.AddRange(password is null ? [] : [("auth_protocol", $"{auth}")]);
        keys.AddRange(privPassword is null ? [] : [("priv_protocol", $"{priv}")]);
        return new(
            new UserCredentials(
                user,
                password is null ? null : new(auth, new Secret(password.Text)),
                privPassword is null ? null : new(priv, new Secret(privPassword.Text))
            ),
            keys,
            [.. new[] { password, privPassword }.OfType<SecretInput>()]
        );
    }
}
