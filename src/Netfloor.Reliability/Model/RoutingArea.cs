using System.Buffers.Binary;
using System.Globalization;
using System.Net;

namespace Netfloor.Reliability;

internal enum RoutingProtocol : byte
{
    Ospf,
    OspfV3,
    Isis,
    Bgp,
}

/// <summary>The part of a routing protocol that a link is in: an OSPF area, an IS-IS level, or BGP.</summary>
/// <remarks>The written forms are <c>0</c>, <c>0.0.0.1</c>, <c>ospfv3 1</c>, <c>level-2</c> and <c>bgp</c>.</remarks>
/// <param name="Protocol">The protocol.</param>
/// <param name="Number">The OSPF area id or the IS-IS level. It is zero for BGP.</param>
internal readonly record struct RoutingArea(RoutingProtocol Protocol, uint Number)
{
    private const string OspfV3Prefix = "ospfv3 ";
    private const uint MaxNumberShownAsDecimal = ushort.MaxValue;

    public static RoutingArea Bgp { get; } = new(RoutingProtocol.Bgp, 0);

    public static RoutingArea Level1 { get; } = new(RoutingProtocol.Isis, 1);

    public static RoutingArea Level2 { get; } = new(RoutingProtocol.Isis, 2);

    /// <summary>Whether the protocol is an interior gateway protocol (IGP), which is any but BGP.</summary>
    public bool IsInterior => Protocol != RoutingProtocol.Bgp;

    /// <summary>Whether this is OSPF's area 0 or IS-IS's level 2, through which all other areas are joined.</summary>
    public bool IsBackbone => IsInterior && this == GetBackbone(Protocol);

    public static RoutingArea Ospf(uint number) => new(RoutingProtocol.Ospf, number);

    public static RoutingArea GetBackbone(RoutingProtocol protocol) =>
        protocol == RoutingProtocol.Isis ? Level2 : new RoutingArea(protocol, 0);

    /// <summary>Parses a written form. Returns null if the text is none.</summary>
    public static RoutingArea? FromText(string text)
    {
        text = text.Trim().ToLowerInvariant();
        switch (text)
        {
            case "bgp":
                return Bgp;
            case "level-1" or "level 1" or "l1":
                return Level1;
            case "level-2" or "level 2" or "l2":
                return Level2;
        }

        var isVersion3 = text.StartsWith(OspfV3Prefix, StringComparison.Ordinal);
        if (ParseOspfAreaId(isVersion3 ? text[OspfV3Prefix.Length..] : text) is not { } number)
        {
            return null;
        }

        return new RoutingArea(isVersion3 ? RoutingProtocol.OspfV3 : RoutingProtocol.Ospf, number);
    }

    public static string GetProtocolName(RoutingProtocol protocol) =>
        protocol switch
        {
            RoutingProtocol.Ospf => "OSPF",
            RoutingProtocol.OspfV3 => "OSPFv3",
            RoutingProtocol.Isis => "IS-IS",
            _ => "BGP",
        };

    /// <summary>Names the area in a sentence, as in "OSPF area 1".</summary>
    public string Describe() =>
        Protocol switch
        {
            RoutingProtocol.Bgp => "BGP",
            RoutingProtocol.Isis => FormattableString.Invariant($"IS-IS level {Number}"),
            _ => $"{GetProtocolName(Protocol)} area {FormatOspfAreaId()}",
        };

    public override string ToString() =>
        Protocol switch
        {
            RoutingProtocol.Bgp => "bgp",
            RoutingProtocol.Isis => FormattableString.Invariant($"level-{Number}"),
            RoutingProtocol.OspfV3 => OspfV3Prefix + FormatOspfAreaId(),
            _ => FormatOspfAreaId(),
        };

    // An area id is 32 bits, which routers accept both as a number and in the form of an IPv4 address.
    private static uint? ParseOspfAreaId(string text)
    {
        if (uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            return number;
        }

        var parts = text.Split('.');
        var id = 0u;
        foreach (var part in parts)
        {
            if (parts.Length != sizeof(uint) || !byte.TryParse(part, NumberStyles.None, null, out var octet))
            {
                return null;
            }

            id = (id << 8) | octet;
        }

        return id;
    }

    private string FormatOspfAreaId()
    {
        if (Number <= MaxNumberShownAsDecimal)
        {
            return Number.ToString(CultureInfo.InvariantCulture);
        }

        Span<byte> octets = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(octets, Number);
        return new IPAddress(octets).ToString();
    }
}
