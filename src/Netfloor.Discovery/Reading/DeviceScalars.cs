using Netfloor.Discovery.Neighbors;
using Netfloor.Discovery.Ports;
using Netfloor.Discovery.Tables;
using Netfloor.Snmp;

namespace Netfloor.Discovery.Reading;

/// <summary>
/// The scalar MIB objects that describe a device as a whole: its names, chassis id, discovery timers and whether it
/// forwards traffic. Each OID is named after its MIB object.
/// </summary>
/// <param name="values">The values, in the order of <see cref="RequestedOids"/>.</param>
internal sealed class DeviceScalars(IReadOnlyList<SnmpValue> values)
{
    public static readonly Oid HrSystemUptime = Oid.Parse("1.3.6.1.2.1.25.1.1.0");

    private const int NotForwarding = 2;

    // These are bits in the first byte of lldpLocSysCapEnabled.
    private const int BridgeCapability = 0x20;
    private const int RouterCapability = 0x08;

    private const int DefaultLldpIntervalSeconds = 30;
    private const int DefaultLldpHoldMultiplier = 4;
    private const int DefaultCdpHoldSeconds = 180;

    private static readonly Oid SysDescr = Oid.Parse("1.3.6.1.2.1.1.1.0");
    private static readonly Oid SysName = Oid.Parse("1.3.6.1.2.1.1.5.0");
    private static readonly Oid LldpLocSysName = Oid.Parse("1.0.8802.1.1.2.1.3.3.0");
    private static readonly Oid CdpGlobalDeviceId = Oid.Parse("1.3.6.1.4.1.9.9.23.1.3.4.0");
    private static readonly Oid LldpLocChassisIdSubtype = Oid.Parse("1.0.8802.1.1.2.1.3.1.0");
    private static readonly Oid LldpLocChassisId = Oid.Parse("1.0.8802.1.1.2.1.3.2.0");
    private static readonly Oid Dot1dBaseBridgeAddress = Oid.Parse("1.3.6.1.2.1.17.1.1.0");
    private static readonly Oid LldpLocSysCapEnabled = Oid.Parse("1.0.8802.1.1.2.1.3.6.0");
    private static readonly Oid IpForwarding = Oid.Parse("1.3.6.1.2.1.4.1.0");
    private static readonly Oid LldpMessageTxInterval = Oid.Parse("1.0.8802.1.1.2.1.1.1.0");
    private static readonly Oid LldpMessageTxHoldMultiplier = Oid.Parse("1.0.8802.1.1.2.1.1.2.0");
    private static readonly Oid CdpGlobalHoldTime = Oid.Parse("1.3.6.1.4.1.9.9.23.1.3.3.0");

    private static readonly Oid[] RequestedOids =
    [
        SysDescr,
        SysName,
        LldpLocSysName,
        CdpGlobalDeviceId,
        LldpLocChassisIdSubtype,
        LldpLocChassisId,
        Dot1dBaseBridgeAddress,
        LldpLocSysCapEnabled,
        IpForwarding,
        LldpMessageTxInterval,
        LldpMessageTxHoldMultiplier,
        CdpGlobalHoldTime,
        HrSystemUptime,
        IfMib.SysUpTime,
    ];

    private static readonly Oid[] NameOids = [SysName, LldpLocSysName, CdpGlobalDeviceId];

    public IReadOnlyList<string> Names =>
        [.. NameOids.Select(oid => DeviceText.DecodeText(this[oid])).OfType<string>().Distinct()];

    public string? Description => DeviceText.DecodeText(this[SysDescr]);

    public string? ChassisId =>
        LldpRemoteTable.DecodeChassisId(this[LldpLocChassisId], this[LldpLocChassisIdSubtype].Number);

    public string? BridgeMac => DeviceText.DecodeId(this[Dot1dBaseBridgeAddress], DeviceIdFormat.Mac);

    public bool HasLldpOrCdpIdentity => this[LldpLocChassisId].Exists || this[CdpGlobalDeviceId].Exists;

    public bool HasHostUptime => this[HrSystemUptime].Number is not null;

    private SnmpValue this[Oid oid] => values[Array.IndexOf(RequestedOids, oid)];

    public static async Task<DeviceScalars> ReadAsync(ISnmpClient client, CancellationToken cancel) =>
        new(await client.GetAsync(RequestedOids, cancel));

    /// <summary>
    /// Returns how long neighbours keep listing the device after its last frame. A timer that the device does not
    /// report is taken to have its protocol's default.
    /// </summary>
    public TimeSpan GetHoldTime(bool usesOnlyLldp)
    {
        var lldpIntervalSeconds = GetTimerSetting(LldpMessageTxInterval) ?? DefaultLldpIntervalSeconds;
        var lldpMultiplier = GetTimerSetting(LldpMessageTxHoldMultiplier) ?? DefaultLldpHoldMultiplier;
        var lldpSeconds = lldpIntervalSeconds * lldpMultiplier;
        var cdpSeconds = GetTimerSetting(CdpGlobalHoldTime) ?? DefaultCdpHoldSeconds;
        return TimeSpan.FromSeconds(usesOnlyLldp ? lldpSeconds : Math.Max(lldpSeconds, cdpSeconds));
    }

    /// <summary>Returns whether the device reports that it neither routes nor bridges.</summary>
    public bool IsHost(bool hasBridgePorts)
    {
        var capabilities = this[LldpLocSysCapEnabled].Bytes is [var firstByte, ..] ? firstByte : 0;
        if (hasBridgePorts || (capabilities & (BridgeCapability | RouterCapability)) != 0)
        {
            return false;
        }

        // lldpd advertises a station even where the kernel forwards, so ipForwarding outweighs the LLDP capabilities.
        if (this[IpForwarding].Number is { } forwarding)
        {
            return forwarding == NotForwarding;
        }

        return capabilities != 0;
    }

    private long? GetTimerSetting(Oid oid)
    {
        var number = this[oid].Number;
        return number is > 0 and <= ushort.MaxValue ? number : null;
    }
}
