using System.Net;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>An SNMP trap or inform that came with accepted credentials.</summary>
/// <param name="Kind">The notification's snmpTrapOID. An SNMPv1 trap is translated as in RFC 3584.</param>
/// <param name="Senders">
/// The datagram's source address, and any address that the notification gives as its origin.
/// </param>
public sealed record Notification(Oid? Kind, IReadOnlyList<IPAddress> Senders)
{
    // The standard traps up to this one are coldStart, warmStart, linkDown and linkUp.
    private const uint LinkUpTrap = 4;

    /// <summary>Whether the notification reports that the agent has started, or that a link went down or up.</summary>
    public bool IsAboutState => Kind is not null && Kind.IsUnder(TrapOids.SnmpTraps) && Kind.Arcs[^1] <= LinkUpTrap;

    internal static Notification FromPdu(Pdu pdu, IPAddress source)
    {
        var kind = pdu.VarBinds.FirstOrDefault(varBind => varBind.Oid.Equals(TrapOids.SnmpTrapOid)).Value.Identifier;
        var sender = source.IsIPv4MappedToIPv6 ? source.MapToIPv4() : source;
        return FindOriginAddress(pdu) is { } origin
            ? new Notification(kind, [sender, origin])
            : new Notification(kind, [sender]);
    }

    // An agent that gives no address sends 0.0.0.0.
    private static IPAddress? FindOriginAddress(Pdu pdu) =>
        pdu
            .VarBinds.Where(varBind => varBind.Oid.Equals(TrapOids.SnmpTrapAddress))
            .Where(varBind => varBind.Value.Bytes is [> 0, _, _, _])
            .Select(varBind => new IPAddress(varBind.Value.Bytes))
            .FirstOrDefault();
}
