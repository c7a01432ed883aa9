namespace Netfloor.Snmp.Wire;

/// <summary>The standard OIDs that describe a trap or an inform.</summary>
internal static class TrapOids
{
    /// <summary>The variable whose value says which kind of notification this is.</summary>
    public static readonly Oid SnmpTrapOid = Oid.Parse("1.3.6.1.6.3.1.1.4.1.0");

    /// <summary>The variable whose value is the address of the device that the notification first came from.</summary>
    public static readonly Oid SnmpTrapAddress = Oid.Parse("1.3.6.1.6.3.18.1.3.0");

    /// <summary>
    /// The parent of the standard traps, such as coldStart(1), warmStart(2), linkDown(3) and linkUp(4).
    /// </summary>
    public static readonly Oid SnmpTraps = Oid.Parse("1.3.6.1.6.3.1.1.5");
}
