using System.Net;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Settings;

internal static class ConfigReader
{
    private const int TrapPort = 162;

    private static readonly Syntax<LogLevel> Level = Syntax.OneOf(
        ("debug", LogLevel.Debug),
        ("info", LogLevel.Information),
        ("warn", LogLevel.Warning),
        ("error", LogLevel.Error)
    );

    /// <param name="path">The file.</param>
    /// <param name="time">For cron expressions.</param>
    /// <param name="needsSecrets">Not for a command that contacts no device, which an operator may run without the service's environment.</param>
    /// <exception cref="InputException">With every error in the file.</exception>
    public static ServiceConfig Read(string path, TimeProvider time, bool needsSecrets = true)
    {
        var problems = new ProblemCollector(path) { NeedsSecrets = needsSecrets };
        var config = MappingReader.Read(
            DocumentParser.Parse(TextFile.Read(problems), problems),
            "the config",
            problems,
            root => ReadRoot(root, time)
        );
        problems.ThrowIfErrors();
        return config with { Warnings = problems.Warnings };
    }

    /// <summary>An address of this machine. A bare port means all of them.</summary>
    public static Syntax<HostPort> ListenSyntax(int defaultPort) =>
        new(
            $"an IP address of this machine and a port, such as 127.0.0.1:{defaultPort} or \"[::]:{defaultPort}\"",
            text =>
                HostPort.FromText(
                    text.StartsWith(':') && !text.StartsWith("::", StringComparison.Ordinal)
                        ? "0.0.0.0" + text
                        : text.Replace("localhost", "127.0.0.1"),
                    defaultPort
                )
                    is { } address
                && IPAddress.TryParse(address.Host, out _)
                    ? address
                    : null
        );

    public static IPEndPoint ToEndPoint(this HostPort address) => new(IPAddress.Parse(address.Host), address.Port);

    private static ServiceConfig ReadRoot(MappingReader root, TimeProvider time)
    {
        var devices = new DeviceConfigReader(root);
        var errorsBefore = root.Problems.ErrorCount;
        var listed = devices.ReadDevices();
        var files = root.ReadList("file_sd", "a file_sd entry", devices.ReadFileSd);
        var discovery = root.ReadSection("discovery", section => ReadDiscovery(section, devices));
        var areAllNamed =
            root.Problems.ErrorCount == errorsBefore
            && listed.All(device => device.Name is not null)
            && files.Count == 0
            && discovery.Follow is null;
        var config = new ServiceConfig
        {
            File = root.Problems.Source,
            Listen = root.ReadValue("listen", ListenSyntax(ServiceConfig.DefaultPort))?.ToEndPoint()
                ?? new IPEndPoint(IPAddress.Loopback, ServiceConfig.DefaultPort),
            DataFolder = root.ReadFilePath("data_dir") ?? root.ResolvePath("data"),
            Cluster = ClusterSettings.Read(root),
            Devices = listed,
            FileSd = files,
            Traps = root.HasValue("traps") ? root.ReadSection("traps", traps => ReadTraps(traps, devices)) : null,
            Schedules = root.ReadSection("schedule", schedule => ReadSchedules(schedule, Schedule.CreateSyntax(time))),
            Discovery = discovery,
            Analysis = root.ReadSection("analysis", ReadAnalysis),
            Network = root.ReadSection("network", network =>
                NetworkSpecReader.ReadComponents(network, linksNeedEnds: false)
            ) with
            {
                Pairs = NetworkSpecReader.ReadPairs(root),
            },
            History = root.ReadSection("history", history => new HistorySettings(
                history.ReadValue("window", Syntax.Duration) ?? TimeSpan.FromDays(365),
                history.ReadValue("count_planned", Syntax.Flag) ?? true
            )),
            Maintenance = root.ReadList("maintenance", "a maintenance window", MaintenanceWindow.Read),
            Log = root.ReadSection("log", log => new LogSettings(
                log.ReadValue("level", Level) ?? LogLevel.Information,
                log.ReadValue("format", Syntax.OneOf(("text", false), ("json", true))) ?? false
            )),
            Web = root.ReadSection("web", WebSettings.Read),
        };
        CheckNetwork(config, areAllNamed, root);
        if (
            !root.HasValue("storage")
            && listed.FirstOrDefault(device => device.PollerGroup != ClusterSettings.DefaultGroup) is { } grouped
        )
        {
            root.Problems.AddWarning(
                grouped.Line,
                "'poller_group' does nothing without a cluster, so this service polls every device",
                "Set storage.postgres, or remove it"
            );
        }

        if (
            !IPAddress.IsLoopback(config.Listen.Address)
            && (!config.Web.NeedsCredentials || config.Web.Certificate is null)
        )
        {
            var (what, fix) = config.Web.NeedsCredentials
                ? ("passwords and tokens cross the network in clear", "Set web.tls")
                : ("anyone who can reach this address can read the topology", "Set web.bearer_token or web.basic_auth");
            root.Problems.AddWarning(root.GetLine("listen"), what, fix);
        }

        return config;
    }

    private static void CheckNetwork(ServiceConfig config, bool areAllNamed, MappingReader root)
    {
        var (network, problems) = (config.Network, root.Problems);
        NetworkSpecChecks.CheckNames(network, problems);
        NetworkSpecChecks.CheckUnique(
            config.Maintenance,
            window => $"maintenance window '{window.Name}'",
            window => window.Line,
            problems
        );
        if (config.Devices.Count + config.FileSd.Count + network.Links.Count + problems.ErrorCount == 0)
        {
            problems.AddError(
                Math.Max(1, root.GetLine("devices")),
                "there is nothing to watch",
                "List the routers under 'devices', as in '- {address: 192.0.2.1, auth: NAME}'"
            );
        }

        // A device without a name goes by its sysName, which only a poll can tell.
        if (areAllNamed && config.Devices.Count + network.Links.Count > 0)
        {
            var nodes = config.Devices.Select(device => device.Name!).Concat(network.NodeNames).ToHashSet();
            NetworkSpecChecks.CheckPairEnds(network.Pairs, nodes, "add it under 'devices'", problems);
        }

        foreach (
            var link in network.Links.Where(link =>
                link.From is null
                && !link.Name.Contains("--", StringComparison.Ordinal)
                && CableNames.ParseEnds(link.Name).Length == 0
            )
        )
        {
            problems.AddError(
                link.Line,
                $"{link.Id} has no ends, and no discovered link can have that name",
                "Add 'from' and 'to', or name it DEVICE:PORT--DEVICE:PORT"
            );
        }

        if (network.Pairs.Count == 0)
        {
            problems.AddWarning(
                0,
                "there are no pairs, so history is kept but no bound is computed",
                "List some under 'pairs'"
            );
        }
    }

    private static Schedules ReadSchedules(MappingReader schedule, Syntax<Schedule> syntax) =>
        new(
            schedule.ReadValue("poll", syntax) ?? new Schedule(TimeSpan.FromSeconds(30)),
            schedule.ReadValue("discovery", syntax) ?? new Schedule(TimeSpan.FromMinutes(10)),
            schedule.ReadValue("analysis", syntax) ?? new Schedule(TimeSpan.FromMinutes(5))
        );

    private static DiscoverySettings ReadDiscovery(MappingReader discovery, DeviceConfigReader devices) =>
        new(
            new PortRules(discovery.ReadNames("include"), discovery.ReadNames("exclude")),
            discovery.ReadValue("retire_after", Syntax.Duration) ?? DiscoverySettings.Default.RetireAfter
        )
        {
            Protocols = discovery.HasValue("protocols") ? ReadProtocols(discovery) : DiscoveryProtocols.All,
            FindsRiskGroups = discovery.ReadValue("risk_groups", Syntax.Flag) ?? true,
            Follow = discovery.HasValue("follow") ? discovery.ReadSection("follow", devices.ReadFollow) : null,
        };

    private static HashSet<string> ReadProtocols(MappingReader discovery)
    {
        var (names, advice) = (
            discovery.ReadNames("protocols").Select(name => name.ToLowerInvariant()).ToHashSet(),
            $"List some of {string.Join(", ", DiscoveryProtocols.Configurable)}"
        );
        foreach (var name in names.Except(DiscoveryProtocols.Configurable))
        {
            discovery.AddError("protocols", $"{Spelling.Quote(name)} is not a protocol that netfloor reads", advice);
        }

        if (names.Count == 0)
        {
            discovery.AddError("protocols", "'protocols' is empty, so no link could be found", advice);
        }

        return names;
    }

    private static TrapSettings? ReadTraps(MappingReader traps, DeviceConfigReader devices)
    {
        var listen = traps.ReadRequiredName("listen") is null
            ? null
            : traps.ReadValue("listen", ListenSyntax(TrapPort));
        List<Credentials> accepted = [.. devices.ReadAuthList(traps, allByDefault: true).Select(auth => auth.Value)];
        return listen is { } address ? new TrapSettings(address.ToEndPoint(), accepted) : null;
    }

    private static AnalysisSettings ReadAnalysis(MappingReader analysis)
    {
        var defaults = new AnalysisSettings();
        var (lower, upper) = (
            analysis.ReadValue("lower_weight", Syntax.Amount) ?? 1,
            analysis.ReadValue("upper_weight", Syntax.Amount) ?? 1
        );
        if (lower + upper == 0)
        {
            analysis.AddError("lower_weight", "'lower_weight' and 'upper_weight' are both zero", "Raise one of them");
        }

        return new AnalysisSettings
        {
            SolveOptions = new SolveOptions
            {
                MemoryBytes = analysis.ReadValue("memory", Syntax.Bytes) ?? 32L << 20,
                Tolerance = analysis.ReadValue("tolerance", Syntax.Ratio) ?? defaults.SolveOptions.Tolerance,
            },
            Budget = analysis.ReadValue("budget", Syntax.Duration) ?? defaults.Budget,
            Confidence = analysis.ReadValue("confidence", Syntax.Confidence) ?? defaults.Confidence,
            AssumesSharedCauses =
                analysis.ReadValue("shared_causes", AnalysisSettings.SharedCausesSyntax) != SharedCausesMode.Declared,
            Lookahead = analysis.ReadValue("lookahead", Syntax.DurationUpTo(TimeSpan.FromDays(366), "1y"))
                ?? defaults.Lookahead,
            PairWeighting = analysis.ReadValue("weights", Weightings.Syntax) ?? defaults.PairWeighting,
            IndexWeights = lower + upper > 0 ? new IndexWeights(lower, upper) : defaults.IndexWeights,
        };
    }
}
