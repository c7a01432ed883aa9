using Netfloor.Input;
using Netfloor.Networks;
using Netfloor.Snmp;

namespace Netfloor.Configuration;

/// <summary>Reads the devices, with the credentials and limits that they refer to.</summary>
internal sealed class DeviceConfigReader(Fields root)
{
    private static readonly Syntax<HostPort> Address = new(
        "an IP address or a host name, with a port if it is not 161, as in 192.0.2.1, r1.example.net:1161 or \"[2001:db8::1]:161\"",
        text => HostPort.FromText(text.Replace("udp://", ""), HostPort.SnmpPort) is { Port: > 0 } address ? address : null);

    private static readonly Syntax<TimeSpan> Wait =
        new("a duration up to 1h, such as 2s", text => Syntax.Duration.Parse(text) is { TotalHours: <= 1 } span ? span : null);

    public Dictionary<string, Credentials> Auths { get; } = root.Named("auths", "an auth", AuthReader.Read);

    public SnmpLimits Limits { get; } = root.Section("snmp", snmp => ReadLimits(snmp, new SnmpLimits()));

    public IReadOnlyList<DeviceConfig> ReadDevices()
    {
        var devices = root.List("devices", "a device", ReadDevice);
        NetworkSpecChecks.CheckUnique(devices, device => $"the device at {device.Target.Address} with auth '{device.Auth}'", device => device.Line, root.Problems);
        NetworkSpecChecks.CheckUnique(devices.Where(device => device.Name is not null), device => $"the device name '{device.Name}'", device => device.Line, root.Problems);
        return devices;
    }

    /// <summary>The name under 'auth', which may be left out where there is only one to choose.</summary>
    public string? AuthOf(Fields fields)
    {
        var name = Auths.Count == 1 && !fields.Has("auth") ? Auths.Keys.Single() : fields.RequiredName("auth");
        if (name is not null && !Auths.ContainsKey(name))
        {
            // Not repeated: a community is easily written here by mistake.
            fields.Error("auth", "'auth' names no entry under 'auths'", Auths.Count == 0 ? "Add one there" : $"Write one of {string.Join(", ", Auths.Keys)}");
            return null;
        }

        return name;
    }

    private static SnmpLimits ReadLimits(Fields fields, SnmpLimits defaults) => new()
    {
        Timeout = fields.Value("timeout", Wait) ?? defaults.Timeout,
        Retries = fields.Value("retries", Syntax.Whole(0, 20)) ?? defaults.Retries,
        MaxRepetitions = fields.Value("max_repetitions", Syntax.Whole(1, 1000)) ?? defaults.MaxRepetitions,
        WalkDeadline = fields.Value("walk_deadline", Wait) ?? defaults.WalkDeadline,
        MaxRows = fields.Value("max_rows", Syntax.Whole(1, 1_000_000)) ?? defaults.MaxRows,
        AllowNonIncreasingOids = fields.Value("allow_nonincreasing_oids", Syntax.Flag) ?? defaults.AllowNonIncreasingOids,
    };

    private DeviceConfig? ReadDevice(Fields device)
    {
        var address = device.RequiredName("address") is null ? null : device.Value("address", Address);
        var (auth, name, aliases, limits) = (AuthOf(device), device.Name("name"), device.Names("aliases"), ReadLimits(device, Limits));
        return address is null || auth is null
            ? null
            : new DeviceConfig(new SnmpTarget(address.Value, Auths[auth], limits), auth, name) { Aliases = aliases, Line = device.Line };
    }
}
