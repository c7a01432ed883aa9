using System.Formats.Asn1;
using System.Security.Cryptography;

namespace Netfloor.Snmp.Wire;

/// <summary>An SNMP v1 or v2c datagram.</summary>
internal sealed record CommunityMessage(SnmpVersion Version, byte[] Community, Pdu Pdu)
{
    /// <summary>Null for anything that is not such a message.</summary>
    public static CommunityMessage? Decode(ReadOnlySpan<byte> datagram)
    {
        try
        {
            var reader = new BerReader(datagram).ReadSequence();
            var version = (SnmpVersion)reader.ReadInteger();
            return version is SnmpVersion.V1 or SnmpVersion.V2c
                ? new CommunityMessage(version, reader.ReadOctets().ToArray(), Pdu.Read(ref reader))
                : null;
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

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
