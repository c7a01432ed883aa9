using Netfloor.Discovery;
using Netfloor.Snmp;

namespace Netfloor.Testing;

/// <summary>The tables of a made-up device. Ports get ifIndex 101 and up, and LLDP port numbers 1 and up.</summary>
internal sealed class FakeDevice
{
    private const string Lldp1 = "1.0.8802.1.1.2.1";
    private readonly string _name;
    private readonly List<string> _ports = [];
    private readonly List<VarBind> _entries = [];
    private int _rows;

    public FakeDevice(string name, string chassis = null)
    {
        _name = name;
        Set("1.3.6.1.2.1.1.5.0", name).Set($"{Lldp1}.3.1.0", 7).Set($"{Lldp1}.3.2.0", chassis ?? $"id-{name}");
    }

    public MibView View => new(_entries);

    public FakeDevice Set(string oid, object value)
    {
        _entries.Insert(
            0,
            new VarBind(
                Oid.Parse(oid),
                value switch
                {
                    int number => SnmpValue.Of(number),
                    byte[] bytes => SnmpValue.Of(bytes),
                    Oid identifier => SnmpValue.Of(identifier),
                    _ => SnmpValue.Of((string)value),
                }
            )
        );
        return this;
    }

    public FakeDevice AddPort(string name, int type = 6, bool up = true)
    {
        _ports.Add(name);
        var index = GetIfIndex(name);
        return Set($"1.3.6.1.2.1.31.1.1.1.1.{index}", name)
            .Set($"1.3.6.1.2.1.2.2.1.3.{index}", type)
            .Set($"1.3.6.1.2.1.2.2.1.8.{index}", up ? 1 : 2)
            .Set($"{Lldp1}.3.7.1.3.{_ports.Count}", name);
    }

    public FakeDevice AddLagMember(string port, string bundle) =>
        Set($"1.3.6.1.2.1.31.1.2.1.3.{GetIfIndex(bundle)}.{GetIfIndex(port)}", 1);

    public FakeDevice AddLldpNeighbor(
        string port,
        string name,
        string farPort,
        string chassis = null,
        string address = null,
        int timeMark = 0
    )
    {
        var index = $"{timeMark}.{GetIfIndex(port) - 100}.{++_rows}";
        Set($"{Lldp1}.4.1.1.4.{index}", 7)
            .Set($"{Lldp1}.4.1.1.5.{index}", chassis ?? $"id-{name}")
            .Set($"{Lldp1}.4.1.1.7.{index}", farPort)
            .Set($"{Lldp1}.4.1.1.9.{index}", name);
        return address is null ? this : Set($"{Lldp1}.4.2.1.3.{index}.1.4.{address}", 2);
    }

    public FakeDevice AddCdpNeighbor(string port, string name, string farPort) =>
        Set($"1.3.6.1.4.1.9.9.23.1.2.1.1.6.{GetIfIndex(port)}.{++_rows}", name)
            .Set($"1.3.6.1.4.1.9.9.23.1.2.1.1.7.{GetIfIndex(port)}.{_rows}", farPort);

    public FakeDevice AddAddress(string port, string address, int length = 24) =>
        address.Contains(':')
            ? Set($"1.3.6.1.2.1.4.34.1.3.2.16.{ToOidArcs(address)}", GetIfIndex(port))
            : Set($"1.3.6.1.2.1.4.20.1.2.{address}", GetIfIndex(port))
                .Set(
                    $"1.3.6.1.2.1.4.20.1.3.{address}",
                    BitConverter.GetBytes(uint.MaxValue << (32 - length)).Reverse().ToArray()
                );

    /// <summary>Router N has the id 1.1.1.N.</summary>
    public FakeDevice AddOspf(
        int own,
        string address = null,
        int neighbor = 0,
        int state = 8,
        string unnumberedOn = null
    )
    {
        var index = $"{address}.{(unnumberedOn is null ? 0 : GetIfIndex(unnumberedOn))}";
        Set("1.3.6.1.2.1.14.1.1.0", new byte[] { 1, 1, 1, (byte)own });
        return address is null
            ? this
            : Set($"1.3.6.1.2.1.14.10.1.3.{index}", new byte[] { 1, 1, 1, (byte)neighbor })
                .Set($"1.3.6.1.2.1.14.10.1.6.{index}", state);
    }

    public static string ToOidArcs(string address) =>
        string.Join('.', System.Net.IPAddress.Parse(address).GetAddressBytes());

    public async Task<Device> ReadAsync() => new(_name, await DeviceReader.ReadAsync(View, default));

    public int GetIfIndex(string port) => 101 + _ports.IndexOf(port);
}
