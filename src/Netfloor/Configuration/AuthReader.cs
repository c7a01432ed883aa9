using Netfloor.Input;
using Netfloor.Snmp;

namespace Netfloor.Configuration;

/// <summary>Reads one entry under <c>auths</c>, with the keys and defaults of snmp_exporter.</summary>
internal static class AuthReader
{
    private static readonly Syntax<SnmpVersion> Version = Syntax.OneOf(("1", SnmpVersion.V1), ("2", SnmpVersion.V2c), ("2c", SnmpVersion.V2c));

    public static Credentials Read(Fields auth) =>
        new CommunityCredentials(auth.Value("version", Version) ?? SnmpVersion.V2c, new Secret(auth.Secret("community") ?? "public"));
}
