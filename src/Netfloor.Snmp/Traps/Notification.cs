using System.Net;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>A trap or an inform that came with accepted credentials.</summary>
/// <param name="Kind">Its snmpTrapOID. A v1 trap is translated as in RFC 3584.</param>
/// <param name="Senders">Where it came from, and any address that it gives as its origin.</param>
public sealed record Notification(Oid? Kind, IReadOnlyList<IPAddress> Senders)
{
    /// <summary>A start of the agent, or a link going down or up.</summary>
    public bool IsAboutState => Kind is { } kind && kind.IsUnder(TrapOids.SnmpTraps) && kind.Arcs[^1] <= 4;

    internal static Notification FromPdu(Pdu pdu, IPAddress from) =>
        new(
            pdu.VarBinds.FirstOrDefault(binding => binding.Oid.Equals(TrapOids.SnmpTrapOid)).Value.Identifier,
            [
                from.IsIPv4MappedToIPv6 ? from.MapToIPv4() : from,
                .. pdu
                    .VarBinds.Where(binding =>
                        binding.Oid.Equals(TrapOids.SnmpTrapAddress) && binding.Value.Bytes is [> 0, _, _, _]
                    )
                    .Take(1)
                    .Select(binding => new IPAddress(binding.Value.Bytes)),
            ]
        );
}
