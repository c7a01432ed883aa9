using System.Net;

namespace Netfloor.Monitoring.Settings;

/// <summary>Reads the devices, with the credentials and limits that they refer to.</summary>
internal sealed class DeviceConfigReader(Fields root)
{
    public static readonly Syntax<HostPort> Address = new(
        "an IP address or a host name, with a port if it is not 161, as in 192.0.2.1, r1.example.net:1161 or \"[2001:db8::1]:161\"",
        text =>
            HostPort.FromText(text.Replace("udp://", ""), HostPort.SnmpPort) is { Port: > 0 } address ? address : null
    );

    private static readonly Syntax<TimeSpan> Wait = Syntax.DurationUpTo(TimeSpan.FromHours(1), "1h");

    public Dictionary<string, Credentials> Auths { get; } = root.Named("auths", "an auth", AuthReader.Read);

    public SnmpLimits Limits { get; } = root.Section("snmp", snmp => ReadLimits(snmp, new SnmpLimits()));

    public IReadOnlyList<DeviceConfig> ReadDevices()
    {
        var devices = root.List("devices", "a device", ReadDevice);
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

    public FileSdSource? ReadFileSd(Fields entry)
    {
        var (patterns, auth) = (
            entry.Names("files").Select(entry.Resolve).ToList(),
            entry.Has("auth") || Auths.Count == 1 ? AuthOf(entry) : null
        );
        var source = new FileSdSource(patterns, auth, Auths, ReadLimits(entry, Limits), GroupOf(entry));
        try
        {
            _ =
                patterns.Count > 0
                    ? source.Read(root.Problems.Warn)
                    : throw new InputException([
                        new Problem(
                            root.Problems.Source,
                            entry.Line,
                            "a file_sd entry has no 'files'",
                            "Add 'files: [PATH]'"
                        ),
                    ]);
        }
        catch (InputException bad)
        {
            root.Problems.AddRange(bad.Problems);
        }

        return source;
    }

    public FollowSettings ReadFollow(Fields follow)
    {
        var ranges = new List<IPNetwork>();
        foreach (var text in follow.Names("ranges").DefaultIfEmpty(""))
        {
            if (FollowSettings.Range.Parse(text) is { } range)
            {
                ranges.Add(range);
            }
            else
            {
                follow.Error(
                    "ranges",
                    text.Length == 0 ? "'follow' has no 'ranges'" : $"{Spelling.Quote(text)} is not a range",
                    "List the networks that may be contacted, by their first address, as in [192.0.2.0/24]"
                );
            }
        }

        return new FollowSettings(
            ranges,
            AuthsOf(follow, allByDefault: Auths.Count == 1),
            follow.Value("port", Syntax.Whole(1, IPEndPoint.MaxPort)) ?? HostPort.SnmpPort,
            Limits,
            follow.Value("max_devices", Syntax.Whole(1, 100_000)) ?? 5000
        );
    }

    /// <summary>The entries that 'auths' names.</summary>
    public List<KeyValuePair<string, Credentials>> AuthsOf(Fields fields, bool allByDefault)
    {
        var names =
            fields.Names("auths") is { Count: > 0 } given ? given
            : allByDefault ? [.. Auths.Keys]
            : [];
        if (names.Count == 0 || !names.All(Auths.ContainsKey))
        {
            fields.Error(
                "auths",
                "'auths' must name entries under the top-level 'auths'",
                Auths.Count == 0 ? "Add one there" : $"List some of {string.Join(", ", Auths.Keys)}"
            );
        }

        return [.. names.Where(Auths.ContainsKey).Select(name => KeyValuePair.Create(name, Auths[name]))];
    }

    /// <summary>The name under 'auth', which may be left out where there is only one to choose.</summary>
    private string? AuthOf(Fields fields)
    {
        var name = Auths.Count == 1 && !fields.Has("auth") ? Auths.Keys.Single() : fields.RequiredName("auth");
        if (name is not null && !Auths.ContainsKey(name))
        {
            // Not repeated: a community is easily written here by mistake.
            fields.Error(
                "auth",
                "'auth' names no entry under 'auths'",
                Auths.Count == 0 ? "Add one there" : $"Write one of {string.Join(", ", Auths.Keys)}"
            );
            return null;
        }

        return name;
    }

    private static string GroupOf(Fields fields)
    {
        var name = fields.Name("poller_group") ?? ClusterSettings.DefaultGroup;
        if (!ClusterSettings.IsGroup(name))
        {
            fields.Error(
                "poller_group",
                $"{Spelling.Quote(name)} cannot name a poller group",
                ClusterSettings.GroupRule
            );
        }

        return name;
    }

    private static SnmpLimits ReadLimits(Fields fields, SnmpLimits defaults) =>
        new()
        {
            Timeout = fields.Value("timeout", Wait) ?? defaults.Timeout,
            Retries = fields.Value("retries", Syntax.Whole(0, 20)) ?? defaults.Retries,
            MaxRepetitions = fields.Value("max_repetitions", Syntax.Whole(1, 1000)) ?? defaults.MaxRepetitions,
            WalkDeadline = fields.Value("walk_deadline", Wait) ?? defaults.WalkDeadline,
            MaxRows = fields.Value("max_rows", Syntax.Whole(1, 1_000_000)) ?? defaults.MaxRows,
            AllowNonIncreasingOids = fields.Value("allow_nonincreasing_oids", Syntax.Flag)
                ?? defaults.AllowNonIncreasingOids,
        };

    private DeviceConfig? ReadDevice(Fields device)
    {
        var address = device.RequiredName("address") is null ? null : device.Value("address", Address);
        var auth = AuthOf(device);
        var name = device.Name("name");
        var aliases = device.Names("aliases");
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
