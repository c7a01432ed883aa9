using System.Net;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// Reads the parts of the config that say which devices to poll and how: <c>devices</c>, <c>file_sd</c> and
/// <c>discovery.follow</c>, with the credentials under <c>auths</c> and the limits under <c>snmp</c> that they share.
/// </summary>
/// <param name="root">The reader of the config file's top level.</param>
internal sealed class DeviceConfigReader(MappingReader root)
{
    private const int DefaultMaxFollowedDevices = 5000;

    public static readonly Syntax<HostPort> AddressSyntax = new(
        "an IP address or a host name, with a port if it is not 161, "
            + "as in 192.0.2.1, r1.example.net:1161 or \"[2001:db8::1]:161\"",
        text =>
            HostPort.FromText(text.Replace("udp://", ""), HostPort.SnmpPort) is { Port: > 0 } address ? address : null
    );

    private static readonly Syntax<TimeSpan> TimeoutSyntax = Syntax.DurationUpTo(TimeSpan.FromHours(1), "1h");

    /// <summary>The credentials under <c>auths</c>, by name.</summary>
    public Dictionary<string, Credentials> Auths { get; } = root.ReadDictionary("auths", "an auth", AuthReader.Read);

    /// <summary>The limits under <c>snmp</c>. A device or a <c>file_sd</c> entry may override them.</summary>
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

    /// <summary>Reads one entry under <c>file_sd</c>, and checks the files that it names.</summary>
    public FileSdSource? ReadFileSd(MappingReader entry)
    {
        var patterns = entry.ReadNames("files").Select(entry.ResolvePath).ToList();
        var defaultAuth = entry.HasValue("auth") || Auths.Count == 1 ? ReadAuthName(entry) : null;
        var source = new FileSdSource(patterns, defaultAuth, Auths, ReadLimits(entry, Limits), ReadPollerGroup(entry));
        if (patterns.Count == 0)
        {
            root.Problems.AddErrors([
                new InputProblem(
                    root.Problems.Source,
                    entry.Line,
                    "a file_sd entry has no 'files'",
                    "Add 'files: [PATH]'"
                ),
            ]);
            return source;
        }

        try
        {
            // The files are read here only to report their problems together with those of the config.
            source.Read(root.Problems.AddWarning);
        }
        catch (InputException exception)
        {
            root.Problems.AddErrors(exception.Problems);
        }

        return source;
    }

    /// <summary>Reads the <c>discovery.follow</c> section.</summary>
    public FollowSettings ReadFollow(MappingReader follow)
    {
        var ranges = new List<IPNetwork>();

        // An empty list is checked as one empty text, which gives the error for a missing key.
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
            follow.ReadValue("max_devices", Syntax.WholeNumber(1, 100_000)) ?? DefaultMaxFollowedDevices
        );
    }

    /// <summary>Reads a section's <c>auths</c> list, and returns the credentials that it names.</summary>
    /// <param name="fields">The section that has the list.</param>
    /// <param name="allByDefault">Whether a missing list means all credentials. If false, it is an error.</param>
    public List<KeyValuePair<string, Credentials>> ReadAuthList(MappingReader fields, bool allByDefault)
    {
        var names = fields.ReadNames("auths");
        if (names.Count == 0 && allByDefault)
        {
            names = [.. Auths.Keys];
        }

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

    /// <summary>Reads the <c>auth</c> key, which may be left out if there is only one set of credentials.</summary>
    private string? ReadAuthName(MappingReader fields)
    {
        var name = Auths.Count == 1 && !fields.HasValue("auth") ? Auths.Keys.Single() : fields.ReadRequiredName("auth");
        if (name is not null && !Auths.ContainsKey(name))
        {
            // The message omits the value, because a secret community string is easily written here by mistake.
            fields.AddError(
                "auth",
                "'auth' names no entry under 'auths'",
                Auths.Count == 0 ? "Add one there" : $"Write one of {string.Join(", ", Auths.Keys)}"
            );
            return null;
        }

        return name;
    }

    private static string ReadPollerGroup(MappingReader fields)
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
            Timeout = fields.ReadValue("timeout", TimeoutSyntax) ?? defaults.Timeout,
            Retries = fields.ReadValue("retries", Syntax.WholeNumber(0, 20)) ?? defaults.Retries,
            MaxRepetitions = fields.ReadValue("max_repetitions", Syntax.WholeNumber(1, 1000))
                ?? defaults.MaxRepetitions,
            WalkDeadline = fields.ReadValue("walk_deadline", TimeoutSyntax) ?? defaults.WalkDeadline,
            MaxRows = fields.ReadValue("max_rows", Syntax.WholeNumber(1, 1_000_000)) ?? defaults.MaxRows,
            AllowNonIncreasingOids = fields.ReadValue("allow_nonincreasing_oids", Syntax.Flag)
                ?? defaults.AllowNonIncreasingOids,
        };

    private DeviceConfig? ReadDevice(MappingReader device)
    {
        var hasAddress = device.ReadRequiredName("address") is not null;
        var address = hasAddress ? device.ReadValue("address", AddressSyntax) : null;
        var auth = ReadAuthName(device);
        var name = device.ReadName("name");
        var aliases = device.ReadNames("aliases");
        var pollerGroup = ReadPollerGroup(device);
        var limits = ReadLimits(device, Limits);
        if (address is null || auth is null)
        {
            return null;
        }

        return new DeviceConfig(new SnmpTarget(address.Value, Auths[auth], limits), auth, name)
        {
            Aliases = aliases,
            Line = device.Line,
            PollerGroup = pollerGroup,
        };
    }
}
