using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>Wraps requests in one version's messages, for one device.</summary>
internal interface ISnmpSession
{
    /// <summary>One attempt. Null if no reply came.</summary>
    Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel);

    /// <summary>Called when every attempt went unanswered. Says why that may be.</summary>
    SnmpException OnTimeout();
}

internal sealed class CommunitySession(CommunityCredentials credentials) : ISnmpSession
{
    public Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel) =>
        channel.ExchangeAsync(
            new CommunityMessage(credentials.Version, credentials.Community.Bytes, request).Encode(),
            datagram =>
                CommunityMessage.Decode(datagram) is { Pdu.Type: PduType.Response } reply
                && reply.Pdu.Id == request.Id
                && reply.Version == credentials.Version
                && reply.HasCommunity(credentials.Community)
                    ? reply.Pdu
                    : null,
            cancel
        );

    public SnmpException OnTimeout() =>
        new("no answer: the device is down or filtered, or the community or SNMP version is wrong", isSilence: true);
}
