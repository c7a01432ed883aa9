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
