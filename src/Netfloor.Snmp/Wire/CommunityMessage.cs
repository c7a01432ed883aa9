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
            var reader = new BerReader(datagram).Enter();
            var version = (SnmpVersion)reader.Integer();
            return version is SnmpVersion.V1 or SnmpVersion.V2c
                ? new CommunityMessage(version, reader.Octets().ToArray(), Pdu.Read(ref reader))
                : null;
        }
        catch (AsnContentException)
        {
            return null;
        }
    }

    public bool IsFor(Secret community) => CryptographicOperations.FixedTimeEquals(Community, community.Bytes);

    public byte[] Encode()
    {
        var writer = Ber.NewWriter();
        using (writer.PushSequence())
        {
            writer.WriteInteger((int)Version);
            writer.WriteOctetString(Community);
            Pdu.Write(writer);
        }

        return writer.Encode();
    }
}
