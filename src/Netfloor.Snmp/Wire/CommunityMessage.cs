using System.Formats.Asn1;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Wire;

/// <summary>An SNMPv1 or SNMPv2c message, which is the whole content of one UDP datagram.</summary>
internal sealed record CommunityMessage(SnmpVersion Version, byte[] Community, Pdu Pdu)
{
    /// <summary>Decodes a datagram. Returns null if it is malformed or has another SNMP version.</summary>
    public static CommunityMessage? Decode(ReadOnlySpan<byte> datagram)
    {
        try
        {
            var reader = new BerReader(datagram).ReadSequence();
            var version = (SnmpVersion)reader.ReadInteger();
            if (version is not (SnmpVersion.V1 or SnmpVersion.V2c))
            {
                return null;
            }

            var community = reader.ReadOctets().ToArray();
            var pdu = Pdu.Read(ref reader);
            return new CommunityMessage(version, community, pdu);
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

    /// <summary>Compares the community in constant time, so that the timing does not reveal it.</summary>
    public bool HasCommunity(Secret community) => CryptographicOperations.FixedTimeEquals(Community, community.Bytes);

    public byte[] Encode()
    {
        var writer = Ber.CreateWriter();
        using (writer.PushSequence())
        {
            writer.WriteInteger((int)Version);
            writer.WriteOctetString(Community);
            Pdu.Write(writer);
        }

        return writer.Encode();
    }
}
