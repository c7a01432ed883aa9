namespace Netfloor.Snmp;

/// <summary>The type of an SNMP value. Each member's number is the type's BER tag.</summary>
public enum SnmpType : byte
{
    /// <summary>A value that could not be decoded. The other values in the same response are still usable.</summary>
    Unreadable = 0,

    /// <summary>An INTEGER, which is the only signed type.</summary>
    Number = 0x02,

    /// <summary>An OCTET STRING.</summary>
    Octets = 0x04,
    Null = 0x05,

    /// <summary>An OBJECT IDENTIFIER.</summary>
    Identifier = 0x06,
    IpAddress = 0x40,
    Counter32 = 0x41,
    Gauge32 = 0x42,
    TimeTicks = 0x43,
    Opaque = 0x44,
    Counter64 = 0x46,
    NoSuchObject = 0x80,
    NoSuchInstance = 0x81,
    EndOfMibView = 0x82,
}
