using System.Net;
using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp;

/// <summary>A trap or an inform that came with accepted credentials.</summary>
/// <param name="Kind">Its snmpTrapOID. A v1 trap is translated as in RFC 3584.</param>
/// <param name="Senders">Where it came from, and any address that it gives as its origin.</param>
public sealed record Notification(Oid? Kind, IReadOnlyList<IPAddress> Senders)
{
    internal static Oid KindOid { get; } = Oid.Parse("1.3.6.1.6.3.1.1.4.1.0");

    internal static Oid OriginOid { get; } = Oid.Parse("1.3.6.1.6.3.18.1.3.0");

    internal static Oid StandardKinds { get; } = Oid.Parse("1.3.6.1.6.3.1.1.5");

    /// <summary>A start of the agent, or a link going down or up.</summary>
    public bool IsAboutState => Kind is { } kind && kind.IsUnder(StandardKinds) && kind.Arcs[^1] <= 4;

    internal static Notification Of(Pdu pdu, IPAddress from) =>
        new(
            pdu.VarBinds.FirstOrDefault(binding => binding.Oid.Equals(KindOid)).Value.Identifier,
            [
                from.IsIPv4MappedToIPv6 ? from.MapToIPv4() : from,
                .. pdu
                    .VarBinds.Where(binding => binding.Oid.Equals(OriginOid) && binding.Value.Bytes is [> 0, _, _, _])
                    .Take(1)
                    .Select(binding => new IPAddress(binding.Value.Bytes)),
            ]
        );
}
