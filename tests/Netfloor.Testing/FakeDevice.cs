using System.Buffers.Binary;
using System.Net;
using Netfloor.Discovery;
using Netfloor.Snmp;

namespace Netfloor.Testing;

/// <summary>Builds the MIB tables of an imaginary device, for tests of discovery.</summary>
/// <remarks>
/// In the order in which they are added, ports get ifIndex 101 and up, and LLDP port numbers 1 and up.
/// </remarks>
internal sealed class FakeDevice
{
    private const string SysName = "1.3.6.1.2.1.1.5.0";
    private const string IfType = "1.3.6.1.2.1.2.2.1.3";
    private const string IfOperStatus = "1.3.6.1.2.1.2.2.1.8";
    private const string IfName = "1.3.6.1.2.1.31.1.1.1.1";
    private const string IfStackStatus = "1.3.6.1.2.1.31.1.2.1.3";
    private const string IpAdEntIfIndex = "1.3.6.1.2.1.4.20.1.2";
    private const string IpAdEntNetMask = "1.3.6.1.2.1.4.20.1.3";
    private const string IpAddressIfIndex = "1.3.6.1.2.1.4.34.1.3";
    private const string OspfRouterId = "1.3.6.1.2.1.14.1.1.0";
    private const string OspfNbrRtrId = "1.3.6.1.2.1.14.10.1.3";
    private const string OspfNbrState = "1.3.6.1.2.1.14.10.1.6";
    private const string LldpLocChassisIdSubtype = "1.0.8802.1.1.2.1.3.1.0";
    private const string LldpLocChassisId = "1.0.8802.1.1.2.1.3.2.0";
    private const string LldpLocPortId = "1.0.8802.1.1.2.1.3.7.1.3";
    private const string LldpRemChassisIdSubtype = "1.0.8802.1.1.2.1.4.1.1.4";
    private const string LldpRemChassisId = "1.0.8802.1.1.2.1.4.1.1.5";
    private const string LldpRemPortId = "1.0.8802.1.1.2.1.4.1.1.7";
    private const string LldpRemSysName = "1.0.8802.1.1.2.1.4.1.1.9";
    private const string LldpRemManAddrIfSubtype = "1.0.8802.1.1.2.1.4.2.1.3";
    private const string CdpCacheDeviceId = "1.3.6.1.4.1.9.9.23.1.2.1.1.6";
    private const string CdpCacheDevicePort = "1.3.6.1.4.1.9.9.23.1.2.1.1.7";

    // In a table's index, an address starts with its family and its length in bytes.
    private const string IPv4IndexPrefix = "1.4";
    private const string IPv6IndexPrefix = "2.16";

    private const int EthernetIfType = 6;
    private const int OperStatusUp = 1;
    private const int OperStatusDown = 2;
    private const int RowStatusActive = 1;
    private const int LocallyAssignedSubtype = 7;
    private const int IfIndexSubtype = 2;
    private const int OspfStateFull = 8;
    private const int IfIndexOffset = 100;

    private readonly string _name;
    private readonly List<string> _portNames = [];
    private readonly List<VarBind> _variables = [];
    private int _neighborCount;

    public FakeDevice(string name, string chassis = null)
    {
        _name = name;
        Set(SysName, name);
        Set(LldpLocChassisIdSubtype, LocallyAssignedSubtype);
        Set(LldpLocChassisId, chassis ?? $"id-{name}");
    }

    public MibView View => new(_variables);

    /// <summary>Returns the bytes of an IP address as dotted numbers, for use in a table's index.</summary>
    public static string ToOidArcs(string address) => string.Join('.', IPAddress.Parse(address).GetAddressBytes());

    /// <summary>
    /// Sets a variable to an int, a byte array, an OID or a string. The latest value for an OID applies.
    /// </summary>
    public FakeDevice Set(string oid, object value)
    {
        var snmpValue = value switch
        {
            int number => SnmpValue.Of(number),
            byte[] bytes => SnmpValue.Of(bytes),
            Oid identifier => SnmpValue.Of(identifier),
            _ => SnmpValue.Of((string)value),
        };
        _variables.Insert(0, new VarBind(Oid.Parse(oid), snmpValue));
        return this;
    }

    public FakeDevice AddPort(string name, int type = EthernetIfType, bool up = true)
    {
        _portNames.Add(name);
        var ifIndex = GetIfIndex(name);
        Set($"{IfName}.{ifIndex}", name);
        Set($"{IfType}.{ifIndex}", type);
        Set($"{IfOperStatus}.{ifIndex}", up ? OperStatusUp : OperStatusDown);
        Set($"{LldpLocPortId}.{_portNames.Count}", name);
        return this;
    }

    public FakeDevice AddLagMember(string port, string bundle) =>
        Set($"{IfStackStatus}.{GetIfIndex(bundle)}.{GetIfIndex(port)}", RowStatusActive);

    /// <param name="port">The local port.</param>
    /// <param name="name">The neighbour's system name.</param>
    /// <param name="farPort">The neighbour's port.</param>
    /// <param name="chassis">The neighbour's chassis id. By default it is that of a fake device of this name.</param>
    /// <param name="address">The neighbour's IPv4 management address, if it advertises one.</param>
    /// <param name="timeMark">The first part of the row's index.</param>
    public FakeDevice AddLldpNeighbor(
        string port,
        string name,
        string farPort,
        string chassis = null,
        string address = null,
        int timeMark = 0
    )
    {
        _neighborCount++;
        var index = $"{timeMark}.{GetIfIndex(port) - IfIndexOffset}.{_neighborCount}";
        Set($"{LldpRemChassisIdSubtype}.{index}", LocallyAssignedSubtype);
        Set($"{LldpRemChassisId}.{index}", chassis ?? $"id-{name}");
        Set($"{LldpRemPortId}.{index}", farPort);
        Set($"{LldpRemSysName}.{index}", name);
        if (address is not null)
        {
            Set($"{LldpRemManAddrIfSubtype}.{index}.{IPv4IndexPrefix}.{address}", IfIndexSubtype);
        }

        return this;
    }

    public FakeDevice AddCdpNeighbor(string port, string name, string farPort)
    {
        _neighborCount++;
        var index = $"{GetIfIndex(port)}.{_neighborCount}";
        Set($"{CdpCacheDeviceId}.{index}", name);
        Set($"{CdpCacheDevicePort}.{index}", farPort);
        return this;
    }

    /// <summary>Gives a port an IP address. The prefix length is used only for IPv4.</summary>
    public FakeDevice AddAddress(string port, string address, int length = 24)
    {
        if (address.Contains(':'))
        {
            return Set($"{IpAddressIfIndex}.{IPv6IndexPrefix}.{ToOidArcs(address)}", GetIfIndex(port));
        }

        var netmask = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(netmask, uint.MaxValue << (32 - length));
        Set($"{IpAdEntIfIndex}.{address}", GetIfIndex(port));
        Set($"{IpAdEntNetMask}.{address}", netmask);
        return this;
    }

    /// <summary>Turns on OSPF, and optionally adds a neighbour. Router number N has the router id 1.1.1.N.</summary>
    /// <param name="own">This router's number.</param>
    /// <param name="address">The neighbour's address, or null to add no neighbour.</param>
    /// <param name="neighbor">The neighbour's router number.</param>
    /// <param name="state">The value of ospfNbrState.</param>
    /// <param name="unnumberedOn">The local port, if the link is unnumbered.</param>
    public FakeDevice AddOspf(
        int own,
        string address = null,
        int neighbor = 0,
        int state = OspfStateFull,
        string unnumberedOn = null
    )
    {
        Set(OspfRouterId, CreateRouterId(own));
        if (address is not null)
        {
            var index = $"{address}.{(unnumberedOn is null ? 0 : GetIfIndex(unnumberedOn))}";
            Set($"{OspfNbrRtrId}.{index}", CreateRouterId(neighbor));
            Set($"{OspfNbrState}.{index}", state);
        }

        return this;
    }

    /// <summary>Reads the tables with the product's own reader.</summary>
    public async Task<Device> ReadAsync() => new(_name, await DeviceReader.ReadAsync(View, CancellationToken.None));

    public int GetIfIndex(string port) => IfIndexOffset + 1 + _portNames.IndexOf(port);

    private static byte[] CreateRouterId(int routerNumber) => [1, 1, 1, (byte)routerNumber];
}
