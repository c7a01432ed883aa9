namespace Netfloor.Monitoring.Settings;

/// <summary>Devices from files in Prometheus's <c>file_sd</c> format, as an inventory system writes them.</summary>
/// <param name="Patterns">Paths, with * and ? allowed in the file name.</param>
/// <param name="DefaultAuth">For targets whose labels name none.</param>
/// <param name="Auths">All that labels may name.</param>
/// <param name="Limits">For each device.</param>
/// <param name="DefaultPollerGroup">For targets whose labels name none.</param>
internal sealed record FileSdSource(
    IReadOnlyList<string> Patterns,
    string? DefaultAuth,
    IReadOnlyDictionary<string, Credentials> Auths,
    SnmpLimits Limits,
    string DefaultPollerGroup
)
{
    /// <summary>The listed devices and then those of the files. The first entry for an address, or for a name, counts.</summary>
    /// <exception cref="InputException">A file has errors.</exception>
    public static List<DeviceConfig> ReadAllDevices(ServiceConfig config, Action<InputProblem>? warn = null)
    {
        var (addresses, names) = (
            config.Devices.Select(device => device.Target.Address).ToHashSet(),
            config.Devices.Select(device => device.Name).ToHashSet()
        );
        var found = config
            .FileSd.SelectMany(source => source.Read(warn))
            .Where(device => !addresses.Contains(device.Target.Address))
            .DistinctBy(device => device.Key);
        return
        [
            .. config.Devices,
            .. found.Select(device => names.Add(device.Name) ? device : device with { Name = null }),
        ];
    }

    public IEnumerable<string> ListFiles() =>
        Patterns.SelectMany(pattern =>
            pattern.AsSpan().ContainsAny('*', '?') && Directory.Exists(Path.GetDirectoryName(pattern))
                ? Directory
                    .GetFiles(Path.GetDirectoryName(pattern)!, Path.GetFileName(pattern))
                    .Order(StringComparer.Ordinal)
                    .AsEnumerable()
                : [pattern]
        );

    public List<DeviceConfig> Read(Action<InputProblem>? warn) =>
        [.. ListFiles().SelectMany(path => ReadFile(path, warn))];

    private List<DeviceConfig> ReadFile(string path, Action<InputProblem>? warn)
    {
        // An empty file is more likely half written than a network with no routers.
        var problems = new ProblemCollector(path);
        var groups =
            DocumentParser.Parse(TextFile.Read(problems), problems) as DocList
            ?? throw problems.Fatal(
                1,
                "a file_sd file must be a list of target groups",
                "Write it as [{\"targets\": [\"192.0.2.1\"]}], or as [] for none"
            );
        var devices = groups
            .Items.SelectMany(group => MappingReader.Read(group, "a target group", problems, ReadGroup))
            .ToList();
        problems.ThrowIfErrors();
        problems.Warnings.ToList().ForEach(warning => warn?.Invoke(warning));
        return devices;
    }

    private List<DeviceConfig> ReadGroup(MappingReader group)
    {
        var (targets, labels) = (group.ReadNames("targets"), group.ReadRaw("labels") as DocMap);
        string? Label(string name) => (labels?[name] as DocScalar)?.Text;
        var auth = Label("__param_auth") ?? Label("auth") ?? DefaultAuth;
        if (auth is null || !Auths.TryGetValue(auth, out var credentials))
        {
            group.AddError(
                "labels",
                "these targets have no auth that the config knows",
                $"Set the label __param_auth, or 'auth' in the config's file_sd entry, to one of {string.Join(", ", Auths.Keys)}"
            );
            return [];
        }

        var pollerGroup = Label("poller_group") ?? DefaultPollerGroup;
        if (!ClusterSettings.IsValidGroupName(pollerGroup))
        {
            // The label may be meant for another tool.
            group.Problems.AddWarning(
                group.GetLine("labels"),
                $"{Spelling.Quote(pollerGroup)} cannot name a poller group, and is passed over",
                ClusterSettings.GroupNameRule
            );
            pollerGroup = DefaultPollerGroup;
        }

        credentials =
            credentials is UserCredentials user && Label("__param_snmp_context") is { } context
                ? user with
                {
                    Context = context,
                }
                : credentials;
        foreach (var target in targets.Where(target => DeviceConfigReader.AddressSyntax.Parse(target) is null))
        {
            // snmp_exporter takes it, so the file is right for the tool that it was written for.
            if (target.StartsWith("tcp://", StringComparison.OrdinalIgnoreCase))
            {
                group.Problems.AddWarning(
                    group.GetLine("targets"),
                    $"{Spelling.Quote(target)} is left out, since netfloor polls over UDP only",
                    "List it under 'devices' if it answers UDP too"
                );
                continue;
            }

            group.AddError(
                "targets",
                $"{Spelling.Quote(target)} is not a target",
                $"Write {DeviceConfigReader.AddressSyntax.Expected}"
            );
        }

        return
        [
            .. targets
                .Select(DeviceConfigReader.AddressSyntax.Parse)
                .OfType<HostPort>()
                .Select(address => new DeviceConfig(
                    new SnmpTarget(address, credentials, Limits),
                    auth,
                    targets.Count == 1 ? Label("name") : null
                )
                {
                    PollerGroup = pollerGroup,
                }),
        ];
    }
}
