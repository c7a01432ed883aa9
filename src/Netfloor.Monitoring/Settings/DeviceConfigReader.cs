using System.Net;

namespace Netfloor.Monitoring.Settings;

/// <summary>Reads the devices, with the credentials and limits that they refer to.</summary>
internal sealed class DeviceConfigReader(MappingReader root)
{
    public static readonly Syntax<HostPort> AddressSyntax = new(
        "an IP address or a host name, with a port if it is not 161, as in 192.0.2.1, r1.example.net:1161 or \"[2001:db8::1]:161\"",
        text =>
            HostPort.FromText(text.Replace("udp://", ""), HostPort.SnmpPort) is { Port: > 0 } address ? address : null
    );

    private static readonly Syntax<TimeSpan> Wait = Syntax.DurationUpTo(TimeSpan.FromHours(1), "1h");

    public Dictionary<string, Credentials> Auths { get; } = root.ReadDictionary("auths", "an auth", AuthReader.Read);

    public SnmpLimits Limits { get; } = root.ReadSection("snmp", snmp => ReadLimits(snmp, new SnmpLimits()));

    public IReadOnlyList<DeviceConfig> ReadDevices()
    {
        var devices = root.ReadList("devices", "a device", ReadDevice);
        NetworkSpecChecks.CheckUnique(
            devices,
            device => $"the device at {device.Target.Address} with auth '{device.Auth}'",
            device => device.Line,
            root.Problems
        );
        NetworkSpecChecks.CheckUnique(
            devices.Where(device => device.Name is not null),
            device => $"the device name '{device.Name}'",
            device => device.Line,
            root.Problems
        );
        return devices;
    }

    public FileSdSource? ReadFileSd(MappingReader entry)
    {
        var (patterns, auth) = (
            entry.ReadNames("files").Select(entry.ResolvePath).ToList(),
            entry.HasValue("auth") || Auths.Count == 1 ? AuthOf(entry) : null
        );
        var source = new FileSdSource(patterns, auth, Auths, ReadLimits(entry, Limits), GroupOf(entry));
        try
        {
            _ =
                patterns.Count > 0
                    ? source.Read(root.Problems.AddWarning)
                    : throw new InputException([
                        new InputProblem(
                            root.Problems.Source,
                            entry.Line,
                            "a file_sd entry has no 'files'",
                            "Add 'files: [PATH]'"
                        ),
                    ]);
        }
        catch (InputException bad)
        {
            root.Problems.AddErrors(bad.Problems);
        }

        return source;
    }

    public FollowSettings ReadFollow(MappingReader follow)
    {
        var ranges = new List<IPNetwork>();
        foreach (var text in follow.ReadNames("ranges").DefaultIfEmpty(""))
        {
            if (FollowSettings.RangeSyntax.Parse(text) is { } range)
            {
                ranges.Add(range);
            }
            else
            {
                follow.AddError(
                    "ranges",
                    text.Length == 0 ? "'follow' has no 'ranges'" : $"{Spelling.Quote(text)} is not a range",
                    "List the networks that may be contacted, by their first address, as in [192.0.2.0/24]"
                );
            }
        }

        return new FollowSettings(
            ranges,
            ReadAuthList(follow, allByDefault: Auths.Count == 1),
            follow.ReadValue("port", Syntax.WholeNumber(1, IPEndPoint.MaxPort)) ?? HostPort.SnmpPort,
            Limits,
            follow.ReadValue("max_devices", Syntax.WholeNumber(1, 100_000)) ?? 5000
        );
    }

    /// <summary>The entries that 'auths' names.</summary>
    public List<KeyValuePair<string, Credentials>> ReadAuthList(MappingReader fields, bool allByDefault)
    {
        var names =
            fields.ReadNames("auths") is { Count: > 0 } given ? given
            : allByDefault ? [.. Auths.Keys]
            : [];
        if (names.Count == 0 || !names.All(Auths.ContainsKey))
        {
            fields.AddError(
                "auths",
                "'auths' must name entries under the top-level 'auths'",
                Auths.Count == 0 ? "Add one there" : $"List some of {string.Join(", ", Auths.Keys)}"
            );
        }

        return [.. names.Where(Auths.ContainsKey).Select(name => KeyValuePair.Create(name, Auths[name]))];
    }

    /// <summary>The name under 'auth', which may be left out where there is only one to choose.</summary>
    private string? AuthOf(MappingReader fields)
    {
        var name = Auths.Count == 1 && !fields.HasValue("auth") ? Auths.Keys.Single() : fields.ReadRequiredName("auth");
        if (name is not null && !Auths.ContainsKey(name))
        {
            // Not repeated: a community is easily written here by mistake.
            fields.AddError(
                "auth",
                "'auth' names no entry under 'auths'",
                Auths.Count == 0 ? "Add one there" : $"Write one of {string.Join(", ", Auths.Keys)}"
            );
            return null;
        }

        return name;
    }

    private static string GroupOf(MappingReader fields)
    {
        var name = fields.ReadName("poller_group") ?? ClusterSettings.DefaultGroup;
        if (!ClusterSettings.IsValidGroupName(name))
        {
            fields.AddError(
                "poller_group",
                $"{Spelling.Quote(name)} cannot name a poller group",
                ClusterSettings.GroupNameRule
            );
        }

        return name;
    }

    private static SnmpLimits ReadLimits(MappingReader fields, SnmpLimits defaults) =>
        new()
        {
            Timeout = fields.ReadValue("timeout", Wait) ?? defaults.Timeout,
            Retries = fields.ReadValue("retries", Syntax.WholeNumber(0, 20)) ?? defaults.Retries,
            MaxRepetitions = fields.ReadValue("max_repetitions", Syntax.WholeNumber(1, 1000))
                ?? defaults.MaxRepetitions,
            WalkDeadline = fields.ReadValue("walk_deadline", Wait) ?? defaults.WalkDeadline,
            MaxRows = fields.ReadValue("max_rows", Syntax.WholeNumber(1, 1_000_000)) ?? defaults.MaxRows,
            AllowNonIncreasingOids = fields.ReadValue("allow_nonincreasing_oids", Syntax.Flag)
                ?? defaults.AllowNonIncreasingOids,
        };

    private DeviceConfig? ReadDevice(MappingReader device)
    {
        var address = device.ReadRequiredName("address") is null ? null : device.ReadValue("address", AddressSyntax);
        var auth = AuthOf(device);
        var name = device.ReadName("name");
        var aliases = device.ReadNames("aliases");
        var group = GroupOf(device);
        var limits = ReadLimits(device, Limits);
        return address is null || auth is null
            ? null
            : new DeviceConfig(new SnmpTarget(address.Value, Auths[auth], limits), auth, name)
            {
                Aliases = aliases,
                Line = device.Line,
                PollerGroup = group,
            };
    }
}
