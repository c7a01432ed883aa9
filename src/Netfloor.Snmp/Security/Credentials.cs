namespace Netfloor.Snmp;

/// <summary>Each has the number that stands for it on the wire.</summary>
public enum SnmpVersion
{
    V1 = 0,
    V2c = 1,
    V3 = 3,
}

public abstract record Credentials(SnmpVersion Version);

public sealed record CommunityCredentials(SnmpVersion Version, Secret Community) : Credentials(Version);

/// <summary>An SNMPv3 user. Privacy needs authentication.</summary>
public sealed record UserCredentials(string User, Authentication? Authentication = null, Privacy? Privacy = null)
    : Credentials(SnmpVersion.V3)
{
    public string Context { get; init; } = "";
}

public sealed record Authentication(AuthProtocol Protocol, Secret Password);

public sealed record Privacy(PrivProtocol Protocol, Secret Password);

public enum AuthProtocol
{
    MD5,
    SHA,
    SHA224,
    SHA256,
    SHA384,
    SHA512,
}

/// <summary>Named as in snmp_exporter. A final C means that a short key is extended in Reeder's way, as on Cisco, and not in Blumenthal's.</summary>
public enum PrivProtocol
{
    DES,
    AES,
    AES192,
    AES192C,
    AES256,
    AES256C,
}
