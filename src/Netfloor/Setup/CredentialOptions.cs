using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Snmp;

namespace Netfloor.Setup;

/// <summary>
/// Declares and reads the options of <c>init</c> that give an SNMP credential: a community for version 2c, or a user
/// for version 3. The options are named after the config's keys.
/// </summary>
internal sealed class CredentialOptions
{
    private readonly SecretOption _community = new(
        "community",
        "SNMP_COMMUNITY",
        "For SNMP version 2c, where it is 'public' if none is given."
    );
    private readonly Option<string> _username = new("--username")
    {
        Description = "For SNMP version 3.",
        HelpName = "NAME",
    };
    private readonly SecretOption _authPassword = new("password", "SNMP_AUTH", "For authentication.");
    private readonly SecretOption _privPassword = new("priv_password", "SNMP_PRIV", "For privacy.");
    private readonly Option<AuthProtocol?> _authProtocol = CommonOptions.CreateParsed(
        "--auth-protocol",
        "NAME",
        Syntax.EnumName<AuthProtocol>(),
        "MD5, SHA or SHA224 to SHA512. Default: SHA."
    );
    private readonly Option<PrivProtocol?> _privProtocol = CommonOptions.CreateParsed(
        "--priv-protocol",
        "NAME",
        Syntax.EnumName<PrivProtocol>(),
        "DES, AES, AES192(C) or AES256(C). Default: AES."
    );

    public Option[] All =>
        [.. _community.All, _username, _authProtocol, .. _authPassword.All, _privProtocol, .. _privPassword.All];

    public CredentialInput Read(ParseResult parseResult) =>
        parseResult.GetValue(_username) is { } username ? ReadUser(parseResult, username) : ReadCommunity(parseResult);

    private CredentialInput ReadCommunity(ParseResult parseResult)
    {
        if (_authPassword.IsOnCommandLine(parseResult) || _privPassword.IsOnCommandLine(parseResult))
        {
            throw new InputException(
                "--password",
                "a password is for SNMP version 3, which needs a user",
                "Add --username"
            );
        }

        var community = _community.Read(parseResult);
        return new CredentialInput(
            new CommunityCredentials(SnmpVersion.V2c, new Secret(community?.Text ?? "public")),
            Settings: [("version", "2")],
            Secrets: community is null ? [] : [community]
        );
    }

    private CredentialInput ReadUser(ParseResult parseResult, string username)
    {
        var authPassword = _authPassword.Read(parseResult);
        var privPassword = _privPassword.Read(parseResult);
        if (_community.IsOnCommandLine(parseResult) || (authPassword is null && privPassword is not null))
        {
            throw new InputException(
                _username.Name,
                "SNMP version 3 takes no community, and no privacy without a password",
                "Give --password, and --priv-password if the user has one"
            );
        }

        var authProtocol = parseResult.GetValue(_authProtocol) ?? AuthProtocol.SHA;
        var privProtocol = parseResult.GetValue(_privProtocol) ?? PrivProtocol.AES;
        var securityLevel = (authPassword, privPassword) switch
        {
            (null, _) => "noAuthNoPriv",
            (_, null) => "authNoPriv",
            _ => "authPriv",
        };
        List<(string Key, string Value)> settings =
        [
            ("version", "3"),
            ("username", username),
            ("security_level", securityLevel),
        ];
        List<SecretInput> secrets = [];
        if (authPassword is not null)
        {
            settings.Add(("auth_protocol", $"{authProtocol}"));
            secrets.Add(authPassword);
        }

        if (privPassword is not null)
        {
            settings.Add(("priv_protocol", $"{privProtocol}"));
            secrets.Add(privPassword);
        }

        var credentials = new UserCredentials(
            username,
            authPassword is null ? null : new(authProtocol, new Secret(authPassword.Text)),
            privPassword is null ? null : new(privProtocol, new Secret(privPassword.Text))
        );
        return new CredentialInput(credentials, settings, secrets);
    }
}
