namespace Netfloor.Monitoring.Settings;

/// <summary>
/// An entry under <c>file_sd</c> in the config. It reads devices from files in the format of Prometheus's file-based
/// service discovery, such as an inventory system writes.
/// </summary>
/// <param name="Patterns">The paths of the files. The file name may contain the wildcards * and ?.</param>
/// <param name="DefaultAuth">The name of the credentials for targets whose labels name none.</param>
/// <param name="Auths">All credentials that a label may name.</param>
/// <param name="Limits">The SNMP timeouts and limits for each device.</param>
/// <param name="DefaultPollerGroup">The poller group for targets whose labels name none.</param>
internal sealed record FileSdSource(
    IReadOnlyList<string> Patterns,
    string? DefaultAuth,
    IReadOnlyDictionary<string, Credentials> Auths,
    SnmpLimits Limits,
    string DefaultPollerGroup
)
{
    /// <summary>Returns the devices that the config lists, followed by those in its <c>file_sd</c> files.</summary>
    /// <remarks>
    /// A target in a file is skipped if the config lists its address, or if an earlier target has the same address and
    /// credentials. A target whose name is already taken is kept without that name.
    /// </remarks>
    /// <exception cref="InputException">A file has errors.</exception>
    public static List<DeviceConfig> ReadAllDevices(ServiceConfig config, Action<InputProblem>? warn = null)
    {
        var listedAddresses = config.Devices.Select(device => device.Target.Address).ToHashSet();
        var usedNames = config.Devices.Select(device => device.Name).ToHashSet();
        var devicesFromFiles = config
            .FileSd.SelectMany(source => source.Read(warn))
            .Where(device => !listedAddresses.Contains(device.Target.Address))
            .DistinctBy(device => device.Key);
        var devices = config.Devices.ToList();
        foreach (var device in devicesFromFiles)
        {
            var isNameFree = usedNames.Add(device.Name);
            devices.Add(isNameFree ? device : device with { Name = null });
        }

        return devices;
    }

    public IEnumerable<string> ListFiles() => Patterns.SelectMany(ExpandPattern);

    /// <summary>Reads the devices in all of this entry's files.</summary>
    /// <exception cref="InputException">A file has errors.</exception>
    public List<DeviceConfig> Read(Action<InputProblem>? warn) =>
        [.. ListFiles().SelectMany(path => ReadFile(path, warn))];

    private static IEnumerable<string> ExpandPattern(string pattern)
    {
        var folder = Path.GetDirectoryName(pattern);
        if (!pattern.AsSpan().ContainsAny('*', '?') || !Directory.Exists(folder))
        {
            return [pattern];
        }

        return Directory.GetFiles(folder, Path.GetFileName(pattern)).Order(StringComparer.Ordinal);
    }

    private static string? GetLabel(DocMap? labels, string name) => (labels?[name] as DocScalar)?.Text;

    /// <summary>Parses one target, or reports why it cannot be polled and returns null.</summary>
    private static HostPort? ParseTarget(MappingReader group, string target)
    {
        if (DeviceConfigReader.AddressSyntax.Parse(target) is { } address)
        {
            return address;
        }

        if (target.StartsWith("tcp://", StringComparison.OrdinalIgnoreCase))
        {
            // This is only a warning, because snmp_exporter accepts TCP and the file may have been written for it.
            group.Problems.AddWarning(
                group.GetLine("targets"),
                $"{Spelling.Quote(target)} is left out, since netfloor polls over UDP only",
                "List it under 'devices' if it answers UDP too"
            );
        }
        else
        {
            group.AddError(
                "targets",
                $"{Spelling.Quote(target)} is not a target",
                $"Write {DeviceConfigReader.AddressSyntax.Expected}"
            );
        }

        return null;
    }

    private List<DeviceConfig> ReadFile(string path, Action<InputProblem>? warn)
    {
        // An empty file is an error too, because it is more likely to be half written than to mean "no devices".
        var problems = new ProblemCollector(path);
        if (DocumentParser.Parse(TextFile.Read(problems), problems) is not DocList groups)
        {
            throw problems.Fatal(
                1,
                "a file_sd file must be a list of target groups",
                "Write it as [{\"targets\": [\"192.0.2.1\"]}], or as [] for none"
            );
        }

        var devices = groups
            .Items.SelectMany(group => MappingReader.Read(group, "a target group", problems, ReadTargetGroup))
            .ToList();
        problems.ThrowIfErrors();
        foreach (var warning in problems.Warnings)
        {
            warn?.Invoke(warning);
        }

        return devices;
    }

    private List<DeviceConfig> ReadTargetGroup(MappingReader group)
    {
        var targets = group.ReadNames("targets");
        var labels = group.ReadRaw("labels") as DocMap;
        var authName = GetLabel(labels, "__param_auth") ?? GetLabel(labels, "auth") ?? DefaultAuth;
        if (authName is null || !Auths.TryGetValue(authName, out var credentials))
        {
            group.AddError(
                "labels",
                "these targets have no auth that the config knows",
                "Set the label __param_auth, or 'auth' in the config's file_sd entry, "
                    + $"to one of {string.Join(", ", Auths.Keys)}"
            );
            return [];
        }

        if (credentials is UserCredentials user && GetLabel(labels, "__param_snmp_context") is { } context)
        {
            credentials = user with { Context = context };
        }

        var pollerGroup = ReadPollerGroup(group, labels);

        // Labels apply to the whole group, so a name is usable only if the group has one target.
        var name = targets.Count == 1 ? GetLabel(labels, "name") : null;
        var devices = new List<DeviceConfig>();
        foreach (var target in targets)
        {
            if (ParseTarget(group, target) is { } address)
            {
                var snmpTarget = new SnmpTarget(address, credentials, Limits);
                devices.Add(new DeviceConfig(snmpTarget, authName, name) { PollerGroup = pollerGroup });
            }
        }

        return devices;
    }

    private string ReadPollerGroup(MappingReader group, DocMap? labels)
    {
        var pollerGroup = GetLabel(labels, "poller_group") ?? DefaultPollerGroup;
        if (ClusterSettings.IsValidGroupName(pollerGroup))
        {
            return pollerGroup;
        }

        // This is only a warning, because the label may be meant for another tool.
        group.Problems.AddWarning(
            group.GetLine("labels"),
            $"{Spelling.Quote(pollerGroup)} cannot name a poller group, and is passed over",
            ClusterSettings.GroupNameRule
        );
        return DefaultPollerGroup;
    }
}
