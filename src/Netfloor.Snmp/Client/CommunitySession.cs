using Netfloor.Snmp.Wire;

namespace Netfloor.Snmp.Client;

/// <summary>Exchanges PDUs with one device in SNMPv1 or SNMPv2c, where a community is the only credential.</summary>
internal sealed class CommunitySession(CommunityCredentials credentials) : ISnmpSession
{
    public Task<Pdu?> SendAsync(UdpChannel channel, Pdu request, CancellationToken cancel)
    {
        var message = new CommunityMessage(credentials.Version, credentials.Community.Bytes, request);
        return channel.ExchangeAsync(message.Encode(), datagram => DecodeResponse(datagram, request.Id), cancel);
    }

    public SnmpException OnTimeout() =>
        new("no answer: the device is down or filtered, or the community or SNMP version is wrong", isSilence: true);

    /// <summary>Returns null unless the datagram is the response to the given request.</summary>
    private Pdu? DecodeResponse(byte[] datagram, int requestId)
    {
        if (CommunityMessage.Decode(datagram) is not { Pdu.Type: PduType.Response } message)
        {
            return null;
        }

        var matchesRequest =
            message.Pdu.Id == requestId
            && message.Version == credentials.Version
            && message.HasCommunity(credentials.Community);
        return matchesRequest ? message.Pdu : null;
    }
}
