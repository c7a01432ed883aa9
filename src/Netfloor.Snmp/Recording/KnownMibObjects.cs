namespace Netfloor.Snmp;

/// <summary>
/// The MIB objects whose names can be read in the output of <c>snmpwalk</c>. They stand in for MIB files, and cover the
/// common tables that discovery reads.
/// </summary>
internal static class KnownMibObjects
{
    private static readonly Dictionary<string, int> TruthValues = NumberFromOne("true false");

    private static readonly Dictionary<string, int> ChassisIdSubtypes = NumberFromOne(
        "chassisComponent interfaceAlias portComponent macAddress networkAddress interfaceName local"
    );

    private static readonly Dictionary<string, int> PortIdSubtypes = NumberFromOne(
        "interfaceAlias portComponent macAddress networkAddress interfaceName agentCircuitId local"
    );

    /// <summary>The more common values of IANAifType.</summary>
    private static readonly Dictionary<string, int> InterfaceTypes = new()
    {
        ["other"] = 1,
        ["ethernetCsmacd"] = 6,
        ["ds1"] = 18,
        ["propPointToPointSerial"] = 22,
        ["ppp"] = 23,
        ["softwareLoopback"] = 24,
        ["ds3"] = 30,
        ["frameRelay"] = 32,
        ["atm"] = 37,
        ["sonet"] = 39,
        ["aal5"] = 49,
        ["propVirtual"] = 53,
        ["propMultiplexor"] = 54,
        ["fastEther"] = 62,
        ["ieee80211"] = 71,
        ["pppMultilinkBundle"] = 108,
        ["gigabitEthernet"] = 117,
        ["hdlc"] = 118,
        ["tunnel"] = 131,
        ["l2vlan"] = 135,
        ["l3ipvlan"] = 136,
        ["ipForward"] = 142,
        ["mplsTunnel"] = 150,
        ["ieee8023adLag"] = 161,
        ["mpls"] = 166,
        ["pos"] = 171,
        ["opticalChannel"] = 195,
        ["bridge"] = 209,
    };

    public static IReadOnlyList<MibObject> All { get; } =
    [
        // The roots of the OID tree
        Plain("ccitt", "0"),
        Plain("zeroDotZero", "0.0"),
        Plain("iso", "1"),
        Plain("org", "1.3"),
        Plain("internet", "1.3.6.1"),
        Plain("mgmt", "1.3.6.1.2"),
        Plain("experimental", "1.3.6.1.3"),
        Plain("private", "1.3.6.1.4"),
        Plain("snmpV2", "1.3.6.1.6"),
        Plain("mib-2", "1.3.6.1.2.1"),
        Plain("enterprises", "1.3.6.1.4.1"),
        // SNMPv2-MIB
        Text("sysDescr", "1.3.6.1.2.1.1.1"),
        Plain("sysObjectID", "1.3.6.1.2.1.1.2"),
        Plain("sysUpTime", "1.3.6.1.2.1.1.3"),
        Plain("sysUpTimeInstance", "1.3.6.1.2.1.1.3.0"),
        Text("sysContact", "1.3.6.1.2.1.1.4"),
        Text("sysName", "1.3.6.1.2.1.1.5"),
        Text("sysLocation", "1.3.6.1.2.1.1.6"),
        Plain("sysServices", "1.3.6.1.2.1.1.7"),
        // IF-MIB
        Plain("ifIndex", "1.3.6.1.2.1.2.2.1.1"),
        Text("ifDescr", "1.3.6.1.2.1.2.2.1.2"),
        Enumerated("ifType", "1.3.6.1.2.1.2.2.1.3", InterfaceTypes),
        Plain("ifMtu", "1.3.6.1.2.1.2.2.1.4"),
        Plain("ifSpeed", "1.3.6.1.2.1.2.2.1.5"),
        Mac("ifPhysAddress", "1.3.6.1.2.1.2.2.1.6"),
        Enumerated("ifAdminStatus", "1.3.6.1.2.1.2.2.1.7", NumberFromOne("up down testing")),
        Enumerated(
            "ifOperStatus",
            "1.3.6.1.2.1.2.2.1.8",
            NumberFromOne("up down testing unknown dormant notPresent lowerLayerDown")
        ),
        Plain("ifLastChange", "1.3.6.1.2.1.2.2.1.9"),
        Text("ifName", "1.3.6.1.2.1.31.1.1.1.1"),
        Plain("ifHighSpeed", "1.3.6.1.2.1.31.1.1.1.15"),
        Enumerated("ifConnectorPresent", "1.3.6.1.2.1.31.1.1.1.17", TruthValues),
        Text("ifAlias", "1.3.6.1.2.1.31.1.1.1.18"),
        Enumerated("ifStackStatus", "1.3.6.1.2.1.31.1.2.1.3", NumberFromOne("active notInService notReady")),
        // IP-MIB
        Enumerated("ipForwarding", "1.3.6.1.2.1.4.1", NumberFromOne("forwarding notForwarding")),
        Plain("ipAdEntAddr", "1.3.6.1.2.1.4.20.1.1"),
        Plain("ipAdEntIfIndex", "1.3.6.1.2.1.4.20.1.2"),
        Plain("ipAdEntNetMask", "1.3.6.1.2.1.4.20.1.3"),
        Enumerated(
            "ipAddressPrefixOrigin",
            "1.3.6.1.2.1.4.32.1.5",
            NumberFromOne("other manual wellknown dhcp routeradv")
        ),
        Plain("ipAddressIfIndex", "1.3.6.1.2.1.4.34.1.3"),
        Enumerated("ipAddressType", "1.3.6.1.2.1.4.34.1.4", NumberFromOne("unicast anycast broadcast")),
        Plain("ipAddressPrefix", "1.3.6.1.2.1.4.34.1.5"),
        // BRIDGE-MIB
        Mac("dot1dBaseBridgeAddress", "1.3.6.1.2.1.17.1.1"),
        Plain("dot1dBasePort", "1.3.6.1.2.1.17.1.4.1.1"),
        Plain("dot1dBasePortIfIndex", "1.3.6.1.2.1.17.1.4.1.2"),
        // HOST-RESOURCES-MIB
        Plain("hrSystemUptime", "1.3.6.1.2.1.25.1.1"),
        // ENTITY-MIB
        Text("entPhysicalDescr", "1.3.6.1.2.1.47.1.1.1.1.2"),
        Plain("entPhysicalContainedIn", "1.3.6.1.2.1.47.1.1.1.1.4"),
        Enumerated(
            "entPhysicalClass",
            "1.3.6.1.2.1.47.1.1.1.1.5",
            NumberFromOne("other unknown chassis backplane container powerSupply fan sensor module port stack cpu")
        ),
        Plain("entPhysicalParentRelPos", "1.3.6.1.2.1.47.1.1.1.1.6"),
        Text("entPhysicalName", "1.3.6.1.2.1.47.1.1.1.1.7"),
        Text("entPhysicalSerialNum", "1.3.6.1.2.1.47.1.1.1.1.11"),
        Text("entPhysicalModelName", "1.3.6.1.2.1.47.1.1.1.1.13"),
        Enumerated("entPhysicalIsFRU", "1.3.6.1.2.1.47.1.1.1.1.16", TruthValues),
        Plain("entAliasMappingIdentifier", "1.3.6.1.2.1.47.1.3.2.1.2"),
        // LLDP-MIB
        Plain("lldpMIB", "1.0.8802.1.1.2"),
        Plain("lldpMessageTxInterval", "1.0.8802.1.1.2.1.1.1"),
        Plain("lldpMessageTxHoldMultiplier", "1.0.8802.1.1.2.1.1.2"),
        Enumerated(
            "lldpPortConfigAdminStatus",
            "1.0.8802.1.1.2.1.1.6.1.2",
            NumberFromOne("txOnly rxOnly txAndRx disabled")
        ),
        Enumerated("lldpLocChassisIdSubtype", "1.0.8802.1.1.2.1.3.1", ChassisIdSubtypes),
        Plain("lldpLocChassisId", "1.0.8802.1.1.2.1.3.2"),
        Text("lldpLocSysName", "1.0.8802.1.1.2.1.3.3"),
        Text("lldpLocSysDesc", "1.0.8802.1.1.2.1.3.4"),
        Plain("lldpLocSysCapSupported", "1.0.8802.1.1.2.1.3.5"),
        Plain("lldpLocSysCapEnabled", "1.0.8802.1.1.2.1.3.6"),
        Enumerated("lldpLocPortIdSubtype", "1.0.8802.1.1.2.1.3.7.1.2", PortIdSubtypes),
        Plain("lldpLocPortId", "1.0.8802.1.1.2.1.3.7.1.3"),
        Text("lldpLocPortDesc", "1.0.8802.1.1.2.1.3.7.1.4"),
        Enumerated("lldpRemChassisIdSubtype", "1.0.8802.1.1.2.1.4.1.1.4", ChassisIdSubtypes),
        Plain("lldpRemChassisId", "1.0.8802.1.1.2.1.4.1.1.5"),
        Enumerated("lldpRemPortIdSubtype", "1.0.8802.1.1.2.1.4.1.1.6", PortIdSubtypes),
        Plain("lldpRemPortId", "1.0.8802.1.1.2.1.4.1.1.7"),
        Text("lldpRemPortDesc", "1.0.8802.1.1.2.1.4.1.1.8"),
        Text("lldpRemSysName", "1.0.8802.1.1.2.1.4.1.1.9"),
        Text("lldpRemSysDesc", "1.0.8802.1.1.2.1.4.1.1.10"),
        Plain("lldpRemSysCapSupported", "1.0.8802.1.1.2.1.4.1.1.11"),
        Plain("lldpRemSysCapEnabled", "1.0.8802.1.1.2.1.4.1.1.12"),
        // CISCO-CDP-MIB
        Enumerated("cdpCacheAddressType", "1.3.6.1.4.1.9.9.23.1.2.1.1.3", NumberFromOne("ip decnet")),
        Plain("cdpCacheAddress", "1.3.6.1.4.1.9.9.23.1.2.1.1.4"),
        Text("cdpCacheVersion", "1.3.6.1.4.1.9.9.23.1.2.1.1.5"),
        Text("cdpCacheDeviceId", "1.3.6.1.4.1.9.9.23.1.2.1.1.6"),
        Text("cdpCacheDevicePort", "1.3.6.1.4.1.9.9.23.1.2.1.1.7"),
        Text("cdpCachePlatform", "1.3.6.1.4.1.9.9.23.1.2.1.1.8"),
        Plain("cdpCacheCapabilities", "1.3.6.1.4.1.9.9.23.1.2.1.1.9"),
        Plain("cdpGlobalHoldTime", "1.3.6.1.4.1.9.9.23.1.3.3"),
        Text("cdpGlobalDeviceId", "1.3.6.1.4.1.9.9.23.1.3.4"),
    ];

    private static MibObject Plain(string name, string oid) => new(name, oid, MibSyntax.Unspecified);

    private static MibObject Text(string name, string oid) => new(name, oid, MibSyntax.Text);

    private static MibObject Mac(string name, string oid) => new(name, oid, MibSyntax.MacAddress);

    private static MibObject Enumerated(string name, string oid, Dictionary<string, int> values) =>
        new(name, oid, MibSyntax.Enumeration) { ValuesByLabel = values };

    /// <summary>Gives the values 1, 2, 3 and so on to labels that are separated by spaces.</summary>
    private static Dictionary<string, int> NumberFromOne(string labels) =>
        labels.Split(' ').Index().ToDictionary(label => label.Item, label => label.Index + 1);
}
