namespace Netfloor.Discovery.Tests.Cabling;

/// <summary>The IANA ifType values that the tests give to their ports.</summary>
internal static class IfTypes
{
    public const int Ethernet = 6;
    public const int Loopback = 24;
    public const int Virtual = 53;
    public const int Tunnel = 131;
    public const int L2Vlan = 135;
    public const int Lag = 161;
}
