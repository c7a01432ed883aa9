namespace Netfloor.Snmp.Tests.Recording;

/// <summary>Tests the parsing of <c>snmpwalk</c>'s output. Results are compared in the snmprec format.</summary>
public class SnmpWalkTextTests
{
    [Fact]
    public void The_text_of_snmpwalk_is_read_with_or_without_MIB_files()
    {
        const string Walk = """
            .1.3.1 = STRING: "two
            \"lines\""
            .1.3.2 = Hex-STRING: 00 01
            FF
            iso.3.3 = INTEGER: up(1)
            .1.3.4 = Timeticks: (4711) 0:00:47.11
            .1.3.5 = ""
            .1.3.6 = STRING: Gi0/1
            .1.3.7 = No Such Instance currently exists at this OID
            .1.3.8 = INTEGER: many
            End of MIB
            """;
        var badLines = new List<int>();

        var view = SnmpWalkText.Parse(Walk, badLines.Add);

        Assert.Equal(
            "1.3.1|4x|74776f0a226c696e657322\n1.3.2|4x|0001ff\n1.3.3|2|1\n1.3.4|67|4711\n1.3.5|4|\n1.3.6|4|Gi0/1\n",
            SnmpRec.Format(view)
        );
        Assert.Equal([10], badLines);
    }

    /// <summary>Here "bad" means that the line is reported, and an empty string that it is skipped.</summary>
    [Theory]
    [InlineData("IF-MIB::ifOperStatus.3 = INTEGER: lowerLayerDown(7)", "1.3.6.1.2.1.2.2.1.8.3|2|7")]
    [InlineData("ifOperStatus[3] lowerLayerDown", "1.3.6.1.2.1.2.2.1.8.3|2|7")]
    [InlineData(
        ".iso.org.dod.internet.mgmt.mib-2.ifMIB.ifMIBObjects.ifXTable.ifXEntry.ifName.3 = 12",
        "1.3.6.1.2.1.31.1.1.1.1.3|4|12"
    )]
    [InlineData(".1.3.6.1.2.1.2.2.1.6.3 = STRING: 0:0:5e:0:53:1", "1.3.6.1.2.1.2.2.1.6.3|4x|00005e005301")]
    [InlineData("DISMAN-EVENT-MIB::sysUpTimeInstance = 1:0:00:01.02", "1.3.6.1.2.1.1.3.0|67|8640102")]
    [InlineData("IP-MIB::ipAddressIfIndex.ipv4.\"192.0.2.1\" = INTEGER: 3", "1.3.6.1.2.1.4.34.1.3.1.4.192.0.2.1|2|3")]
    [InlineData("SNMPv2-SMI::mib-2.14.1.1.0 = IpAddress: 192.0.2.1", "1.3.6.1.2.1.14.1.1.0|64x|c0000201")]
    [InlineData("14.1.1.0 = IpAddress: 192.0.2.1", "1.3.6.1.2.1.14.1.1.0|64x|c0000201")]
    [InlineData("OSPF-MIB::ospfNbrState.192.0.2.1.0 = INTEGER: full(8)", "bad")]
    [InlineData("TCP-MIB::tcpMaxConn.0 = INTEGER: -1", "")]
    public void A_known_name_is_read_and_an_unknown_one_is_reported_if_discovery_needs_it(string line, string expected)
    {
        var badMarker = "";
        var view = SnmpWalkText.Parse(line, badLine: _ => badMarker = "bad");
        Assert.Equal(expected, SnmpRec.Format(view).TrimEnd() + badMarker);
    }
}
