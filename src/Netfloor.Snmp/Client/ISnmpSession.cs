using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>Exchanges PDUs with one device, using the message format and security of one SNMP version.</summary>
internal interface ISnmpSession
{
    /// <summary>Sends a request without retrying, and returns the response, or null if none came in time.</summary>
    Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel);

    /// <summary>
    /// Tells the session that every attempt at a request went unanswered. Returns an exception that names the likely
    /// causes, for the caller to throw.
    /// </summary>
    SnmpException OnTimeout();
}
