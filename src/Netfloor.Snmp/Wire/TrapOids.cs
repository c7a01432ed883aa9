namespace Netfloor.Snmp.Wire;

internal static class TrapOids
{
    public static readonly Oid Kind = Oid.Parse("1.3.6.1.6.3.1.1.4.1.0");
    public static readonly Oid Origin = Oid.Parse("1.3.6.1.6.3.18.1.3.0");
    public static readonly Oid StandardKinds = Oid.Parse("1.3.6.1.6.3.1.1.5");
}
