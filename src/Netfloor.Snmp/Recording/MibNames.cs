using System.Net;
using System.Text.RegularExpressions;

namespace Netfloor.Snmp;

/// <summary>An object of a standard MIB.</summary>
/// <param name="Oid">In numbers.</param>
/// <param name="Syntax">"text", "mac", or the labels of its values. Empty where its values tell their own type.</param>
internal sealed record MibObject(string Oid, string Syntax)
{
    /// <summary>The number of a label. Each counts on from the one before it, unless it gives its own, as in l2vlan=135.</summary>
    public int? FindEnumValue(string label)
    {
        var number = 0;
        foreach (var entry in Syntax.Contains(',') ? Syntax.Split(',').Select(entry => entry.Split('=')) : [])
        {
            number = entry is [_, var given]
                ? int.Parse(given, System.Globalization.CultureInfo.InvariantCulture)
                : number + 1;
            if (entry[0] == label)
            {
                return number;
            }
        }

        return null;
    }
}

/// <summary>The names that snmpwalk prints in place of numbers when it has the usual MIB files.</summary>
internal static partial class MibNames
{
    private const string Truth = "true,false";
    private const string Chassis =
        "chassisComponent,interfaceAlias,portComponent,macAddress,networkAddress,interfaceName,local";
    private const string Port =
        "interfaceAlias,portComponent,macAddress,networkAddress,interfaceName,agentCircuitId,local";
    private const string Types =
        "other,ethernetCsmacd=6,ds1=18,propPointToPointSerial=22,ppp,softwareLoopback,ds3=30,frameRelay=32,atm=37,sonet=39,aal5=49,propVirtual=53,propMultiplexor,fastEther=62,"
        + "ieee80211=71,opticalChannel=195,pppMultilinkBundle=108,gigabitEthernet=117,hdlc,tunnel=131,l2vlan=135,l3ipvlan,ipForward=142,mplsTunnel=150,ieee8023adLag=161,mpls=166,pos=171,bridge=209";

    // A node, and its children from 1 on. A dash skips a number.
    private static readonly (string Parent, string Children)[] Tree =
    [
        ("1.3.6.1", "- mgmt experimental private - snmpV2"),
        ("1.3.6.1.2", "mib-2"),
        ("1.3.6.1.4", "enterprises"),
        (
            "1.3.6.1.2.1.1",
            "sysDescr:text sysObjectID sysUpTime sysContact:text sysName:text sysLocation:text sysServices"
        ),
        (
            "1.3.6.1.2.1.2.2.1",
            $"ifIndex ifDescr:text ifType:{Types} ifMtu ifSpeed ifPhysAddress:mac ifAdminStatus:up,down,testing ifOperStatus:up,down,testing,unknown,dormant,notPresent,lowerLayerDown ifLastChange"
        ),
        (
            "1.3.6.1.2.1.31.1.1.1",
            $"ifName:text - - - - - - - - - - - - - ifHighSpeed - ifConnectorPresent:{Truth} ifAlias:text"
        ),
        ("1.3.6.1.2.1.31.1.2.1", "- - ifStackStatus:active,notInService,notReady"),
        ("1.3.6.1.2.1.4", "ipForwarding:forwarding,notForwarding"),
        ("1.3.6.1.2.1.4.20.1", "ipAdEntAddr ipAdEntIfIndex ipAdEntNetMask"),
        ("1.3.6.1.2.1.4.32.1", "- - - - ipAddressPrefixOrigin:other,manual,wellknown,dhcp,routeradv"),
        ("1.3.6.1.2.1.4.34.1", "- - ipAddressIfIndex ipAddressType:unicast,anycast,broadcast ipAddressPrefix"),
        ("1.3.6.1.2.1.17.1", "dot1dBaseBridgeAddress:mac"),
        ("1.3.6.1.2.1.17.1.4.1", "dot1dBasePort dot1dBasePortIfIndex"),
        ("1.3.6.1.2.1.25.1", "hrSystemUptime"),
        (
            "1.3.6.1.2.1.47.1.1.1.1",
            "- entPhysicalDescr:text - entPhysicalContainedIn entPhysicalClass:other,unknown,chassis,backplane,container,powerSupply,fan,sensor,module,port,stack,cpu entPhysicalParentRelPos entPhysicalName:text - - - entPhysicalSerialNum:text - entPhysicalModelName:text - - entPhysicalIsFRU:"
                + Truth
        ),
        ("1.3.6.1.2.1.47.1.3.2.1", "- entAliasMappingIdentifier"),
        ("1.0.8802.1.1.2.1.1", "lldpMessageTxInterval lldpMessageTxHoldMultiplier"),
        ("1.0.8802.1.1.2.1.1.6.1", "- lldpPortConfigAdminStatus:txOnly,rxOnly,txAndRx,disabled"),
        (
            "1.0.8802.1.1.2.1.3",
            $"lldpLocChassisIdSubtype:{Chassis} lldpLocChassisId lldpLocSysName:text lldpLocSysDesc:text lldpLocSysCapSupported lldpLocSysCapEnabled"
        ),
        ("1.0.8802.1.1.2.1.3.7.1", $"- lldpLocPortIdSubtype:{Port} lldpLocPortId lldpLocPortDesc:text"),
        (
            "1.0.8802.1.1.2.1.4.1.1",
            $"- - - lldpRemChassisIdSubtype:{Chassis} lldpRemChassisId lldpRemPortIdSubtype:{Port} lldpRemPortId lldpRemPortDesc:text lldpRemSysName:text lldpRemSysDesc:text lldpRemSysCapSupported lldpRemSysCapEnabled"
        ),
        (
            "1.3.6.1.4.1.9.9.23.1.2.1.1",
            "- - cdpCacheAddressType:ip,decnet cdpCacheAddress cdpCacheVersion:text cdpCacheDeviceId:text cdpCacheDevicePort:text cdpCachePlatform:text cdpCacheCapabilities"
        ),
        ("1.3.6.1.4.1.9.9.23.1.3", "- - cdpGlobalHoldTime cdpGlobalDeviceId:text"),
    ];

    private static readonly Dictionary<string, MibObject> ByName = (
        from node in Tree
        from child in node.Children.Split(' ', StringSplitOptions.RemoveEmptyEntries).Index()
        where child.Item != "-"
        let parts = child.Item.Split(':')
        select (parts[0], new MibObject($"{node.Parent}.{child.Index + 1}", parts.ElementAtOrDefault(1) ?? ""))
    )
        .Concat(
            new[]
            {
                ("iso", "1"),
                ("ccitt", "0"),
                ("zeroDotZero", "0.0"),
                ("org", "1.3"),
                ("internet", "1.3.6.1"),
                ("sysUpTimeInstance", "1.3.6.1.2.1.1.3.0"),
                ("lldpMIB", "1.0.8802.1.1.2"),
            }.Select(root => (root.Item1, new MibObject(root.Item2, "")))
        )
        .ToDictionary();

    private static readonly Dictionary<string, MibObject> ByOid = ByName
        .Values.Where(known => known.Syntax.Length > 0)
        .ToDictionary(known => known.Oid);

    /// <summary>Reads an OID in numbers, or with names as the options -Os, -OS, -Of, -Ou and -OX print it.</summary>
    public static Oid? Resolve(string text)
    {
        // -Ou leaves out the start of whatever is under mib-2, and no OID of its own starts that high.
        var isShort = int.TryParse(text.Split('.')[0], out var first) && first > 2;
        if (Oid.FromText(isShort ? $"{ByName["mib-2"].Oid}.{text}" : text) is { } plain)
        {
            return plain;
        }

        // An address in an index is printed as its type and its text.
        text = Address()
            .Replace(
                text[
                    (
                        text.IndexOf("::", StringComparison.Ordinal) is >= 0 and var at
                        && !text.AsSpan(0, at).Contains('"')
                            ? at + 2
                            : 0
                    )..
                ]
                    .Replace("[", ".")
                    .Replace("]", "")
                    .Replace("\\", ""),
                Indexed
            );
        var parts = text.Split('.', StringSplitOptions.RemoveEmptyEntries);
        var last = Array.FindLastIndex(parts, part => !part.All(char.IsAsciiDigit));
        return last >= 0 && ByName.TryGetValue(parts[last], out var known)
            ? Oid.FromText(string.Join('.', parts[(last + 1)..].Prepend(known.Oid)))
            : null;
    }

    /// <summary>What is known of the values under an OID.</summary>
    public static MibObject? FindObject(Oid oid)
    {
        for (var text = $"{oid}".TrimStart('.'); text.LastIndexOf('.') is > 0 and var at; )
        {
            if (ByOid.TryGetValue(text = text[..at], out var known))
            {
                return known;
            }
        }

        return null;
    }

    /// <summary>Whether a name that was not resolved is of a table that tells of links.</summary>
    public static bool IsUsedByDiscovery(string name) => Routing().IsMatch(name);

    private static string Indexed(Match address)
    {
        var text = address.Groups["text"].Value;
        var bytes =
            address.Groups["version"].Value == "4"
                ? (IPAddress.TryParse(text, out var ip) ? ip.GetAddressBytes() : null)
                : SnmpRec.ParseHex(text.Replace(":", ""));
        return bytes is null
            ? address.Value
            : $"{(bytes.Length == 4 ? 1 : 2)}.{bytes.Length}.{string.Join('.', bytes)}";
    }

    [GeneratedRegex(@"ipv(?<version>[46])\.""(?<text>[^""]*)""")]
    private static partial Regex Address();

    [GeneratedRegex(
        @"(^|[:.])(ospf(v3)?(Nbr|If|RouterId)|c?isis|ciiISAdj|c?bgpPeer|jnxBgp|(cisco)?[bB]fdSess|dot3adAggPort|lldpV2Rem|mtxrNeighbor)"
    )]
    private static partial Regex Routing();
}
