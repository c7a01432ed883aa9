namespace Netfloor.Snmp;

/// <summary>An SNMP version. Each member's number is the one that a message carries for it.</summary>
public enum SnmpVersion
{
    V1 = 0,
    V2c = 1,
    V3 = 3,
}

/// <summary>The SNMP version and the credentials with which to read a device or accept its traps.</summary>
public abstract record Credentials(SnmpVersion Version);

/// <summary>A community for SNMPv1 or SNMPv2c.</summary>
public sealed record CommunityCredentials(SnmpVersion Version, Secret Community) : Credentials(Version);

/// <summary>An SNMPv3 user.</summary>
/// <param name="User">The user's name.</param>
/// <param name="Authentication">How messages are signed, or null if they are not.</param>
/// <param name="Privacy">How messages are encrypted, or null if they are not. It requires authentication.</param>
public sealed record UserCredentials(string User, Authentication? Authentication = null, Privacy? Privacy = null)
    : Credentials(SnmpVersion.V3)
{
    /// <summary>The name of the SNMP context to read. The empty name is the device's default context.</summary>
    public string Context { get; init; } = "";
}

/// <summary>The protocol and password with which an SNMPv3 user's messages are signed.</summary>
public sealed record Authentication(AuthProtocol Protocol, Secret Password);

/// <summary>The protocol and password with which an SNMPv3 user's messages are encrypted.</summary>
public sealed record Privacy(PrivProtocol Protocol, Secret Password);

/// <summary>The hash function for SNMPv3 authentication. <see cref="SHA"/> is SHA-1.</summary>
public enum AuthProtocol
{
    MD5,
    SHA,
    SHA224,
    SHA256,
    SHA384,
    SHA512,
}

/// <summary>The cipher for SNMPv3 privacy, under the name that Prometheus's snmp_exporter uses.</summary>
/// <remarks>
/// AES-192 and AES-256 may need a longer key than the hash function gives, and there are two ways to extend it. A name
/// that ends in C uses the Reeder draft's way, as Cisco does. The others use the Blumenthal draft's way.
/// </remarks>
public enum PrivProtocol
{
    DES,
    AES,
    AES192,
    AES192C,
    AES256,
    AES256C,
}
