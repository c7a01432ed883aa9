namespace Netfloor.Snmp.Wire;

internal static class TrapOids
{
    public static readonly Oid SnmpTrapOid = Oid.Parse("1.3.6.1.6.3.1.1.4.1.0");
    public static readonly Oid SnmpTrapAddress = Oid.Parse("1.3.6.1.6.3.18.1.3.0");
    public static readonly Oid SnmpTraps = Oid.Parse("1.3.6.1.6.3.1.1.5");
}
