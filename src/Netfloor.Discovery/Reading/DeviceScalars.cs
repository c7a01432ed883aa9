using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>The single values in which a device describes itself.</summary>
internal sealed class DeviceScalars(IReadOnlyList<SnmpValue> values)
{
    public static readonly Oid HrSystemUptime = Oid.Parse("1.3.6.1.2.1.25.1.1.0");

    private const int NotForwarding = 2;
    private const int BridgeOrRouter = 0x28;

    private static readonly Oid SysDescr = Oid.Parse("1.3.6.1.2.1.1.1.0");
    private static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");
    private static readonly Oid LldpName = Oid.Parse("1.0.8802.1.1.2.1.3.3.0");
    private static readonly Oid CdpName = Oid.Parse("1.3.6.1.4.1.9.9.23.1.3.4.0");
    private static readonly Oid ChassisSubtype = Oid.Parse("1.0.8802.1.1.2.1.3.1.0");
    private static readonly Oid Chassis = Oid.Parse("1.0.8802.1.1.2.1.3.2.0");
    private static readonly Oid BridgeAddress = Oid.Parse("1.3.6.1.2.1.17.1.1.0");
    private static readonly Oid Capabilities = Oid.Parse("1.0.8802.1.1.2.1.3.6.0");
    private static readonly Oid Forwarding = Oid.Parse("1.3.6.1.2.1.4.1.0");
    private static readonly Oid LldpInterval = Oid.Parse("1.0.8802.1.1.2.1.1.1.0");
    private static readonly Oid LldpMultiplier = Oid.Parse("1.0.8802.1.1.2.1.1.2.0");
    private static readonly Oid CdpHold = Oid.Parse("1.3.6.1.4.1.9.9.23.1.3.3.0");

    private static readonly Oid[] All =
    [
        SysDescr,
        SysName,
        LldpName,
        CdpName,
        ChassisSubtype,
        Chassis,
        BridgeAddress,
        Capabilities,
        Forwarding,
        LldpInterval,
        LldpMultiplier,
        CdpHold,
        HrSystemUptime,
        IfMib.SysUpTime,
    ];

    public IReadOnlyList<string> Names =>
        [
            .. new[] { SysName, LldpName, CdpName }
                .Select(oid => DeviceText.DecodeText(this[oid]))
                .OfType<string>()
                .Distinct(),
        ];

    public string? Description => DeviceText.DecodeText(this[SysDescr]);

    public string? ChassisId => LldpRemoteTable.DecodeChassisId(this[Chassis], this[ChassisSubtype].Number);

    public string? BridgeMac => DeviceText.DecodeId(this[BridgeAddress], DeviceIdFormat.Mac);

    public bool HasLldpOrCdpIdentity => this[Chassis].Exists || this[CdpName].Exists;

    public bool HasHostUptime => this[HrSystemUptime].Number is not null;

    private SnmpValue this[Oid oid] => values[Array.IndexOf(All, oid)];

    public static async Task<DeviceScalars> ReadAsync(ISnmpClient client, CancellationToken cancel) =>
        new(await client.GetAsync(All, cancel));

    /// <summary>The protocols' defaults stand in for what is not served.</summary>
    public TimeSpan GetHoldTime(bool usesOnlyLldp)
    {
        var lldp = (Positive(LldpInterval) ?? 30) * (Positive(LldpMultiplier) ?? 4);
        return TimeSpan.FromSeconds(usesOnlyLldp ? lldp : Math.Max(lldp, Positive(CdpHold) ?? 180));
    }

    // lldpd advertises a station even where the kernel forwards, so any sign of forwarding outweighs the capabilities.
    public bool IsHost(bool hasBridgePorts)
    {
        var (enabled, forwarding) = (this[Capabilities].Bytes is [var first, ..] ? first : 0, this[Forwarding].Number);
        return !hasBridgePorts
            && (enabled & BridgeOrRouter) == 0
            && (forwarding is null ? enabled != 0 : forwarding == NotForwarding);
    }

    private long? Positive(Oid oid) => this[oid].Number is > 0 and <= ushort.MaxValue and var number ? number : null;
}
