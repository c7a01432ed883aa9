using System.Net;
using Microsoft.Extensions.Logging;
using Netfloor.Discovery.Routing;
using Netfloor.Monitoring.Maintenance;
using Netfloor.Monitoring.Scheduling;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// Reads the service's YAML or JSON config file into a <see cref="ServiceConfig"/>. It fills in the defaults, and
/// collects every error before it throws.
/// </summary>
internal static class ConfigReader
{
    private const int DefaultTrapPort = 162;
    private const long DefaultSolverMemoryBytes = 32 * 1024 * 1024;

    private static readonly TimeSpan DefaultPollInterval = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan DefaultDiscoveryInterval = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan DefaultAnalysisInterval = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan DefaultHistoryWindow = TimeSpan.FromDays(365);

    private static readonly Syntax<TimeSpan> LookaheadSyntax = Syntax.DurationUpTo(TimeSpan.FromDays(366), "1y");
    private static readonly Syntax<bool> IsJsonFormatSyntax = Syntax.OneOf(("text", false), ("json", true));
    private static readonly Syntax<LogLevel> LogLevelSyntax = Syntax.OneOf(
        ("debug", LogLevel.Debug),
        ("info", LogLevel.Information),
        ("warn", LogLevel.Warning),
        ("error", LogLevel.Error)
    );

    /// <param name="path">The path of the config file.</param>
    /// <param name="time">The clock against which cron expressions are checked.</param>
    /// <param name="needsSecrets">
    /// Whether to read the secrets. A command that contacts no device passes false, so that an operator can run it
    /// without the service's environment variables and secret files.
    /// </param>
    /// <exception cref="InputException">The file has errors. The exception lists all of them.</exception>
    public static ServiceConfig Read(string path, TimeProvider time, bool needsSecrets = true)
    {
        var problems = new ProblemCollector(path) { NeedsSecrets = needsSecrets };
        var document = DocumentParser.Parse(TextFile.Read(problems), problems);
        var config = MappingReader.Read(document, "the config", problems, root => ReadRoot(root, time));
        problems.ThrowIfErrors();
        return config with { Warnings = problems.Warnings };
    }

    /// <summary>
    /// Creates the syntax of an IP address and port to listen on. A port alone, as in ":9000", means all IPv4
    /// addresses.
    /// </summary>
    public static Syntax<HostPort> ListenSyntax(int defaultPort) =>
        new(
            $"an IP address of this machine and a port, such as 127.0.0.1:{defaultPort} or \"[::]:{defaultPort}\"",
            text => ParseListenAddress(text, defaultPort)
        );

    /// <summary>Converts an address whose host is an IP address, such as one from <see cref="ListenSyntax"/>.</summary>
    public static IPEndPoint ToEndPoint(this HostPort address) => new(IPAddress.Parse(address.Host), address.Port);

    private static HostPort? ParseListenAddress(string text, int defaultPort)
    {
        var isPortAlone = text.StartsWith(':') && !text.StartsWith("::", StringComparison.Ordinal);
        var withHost = isPortAlone ? "0.0.0.0" + text : text.Replace("localhost", "127.0.0.1");
        var address = HostPort.FromText(withHost, defaultPort);
        return IPAddress.TryParse(address?.Host, out _) ? address : null;
    }

    private static ServiceConfig ReadRoot(MappingReader root, TimeProvider time)
    {
        var deviceReader = new DeviceConfigReader(root);
        var errorCountBeforeDevices = root.Problems.ErrorCount;
        var devices = deviceReader.ReadDevices();
        var fileSdSources = root.ReadList("file_sd", "a file_sd entry", deviceReader.ReadFileSd);
        var discovery = root.ReadSection("discovery", section => ReadDiscovery(section, deviceReader));

        // A device without a configured name goes by its sysName, which only a poll can tell.
        var areAllDeviceNamesKnown =
            root.Problems.ErrorCount == errorCountBeforeDevices
            && devices.All(device => device.Name is not null)
            && fileSdSources.Count == 0
            && discovery.Follow is null;
        var config = new ServiceConfig
        {
            File = root.Problems.Source,
            Listen = root.ReadValue("listen", ListenSyntax(ServiceConfig.DefaultPort))?.ToEndPoint()
                ?? new IPEndPoint(IPAddress.Loopback, ServiceConfig.DefaultPort),
            DataFolder = root.ReadFilePath("data_dir") ?? root.ResolvePath("data"),
            Cluster = ClusterSettings.Read(root),
            Devices = devices,
            FileSd = fileSdSources,
            Traps = root.HasValue("traps") ? root.ReadSection("traps", traps => ReadTraps(traps, deviceReader)) : null,
            Schedules = root.ReadSection("schedule", schedule => ReadSchedules(schedule, Schedule.CreateSyntax(time))),
            Discovery = discovery,
            Analysis = root.ReadSection("analysis", ReadAnalysis),
            Network = ReadNetworkAndPairs(root),
            History = root.ReadSection("history", ReadHistory),
            Maintenance = root.ReadList("maintenance", "a maintenance window", MaintenanceWindow.Read),
            Log = root.ReadSection("log", ReadLog),
            Web = root.ReadSection("web", WebSettings.Read),
        };
        ConfigChecks.Run(config, areAllDeviceNamesKnown, root);
        return config;
    }

    private static NetworkSpec ReadNetworkAndPairs(MappingReader root)
    {
        // A link entry needs no ends here, because it may describe a discovered link by its name.
        var components = root.ReadSection("network", network =>
            NetworkSpecReader.ReadComponents(network, linksNeedEnds: false)
        );
        return components with { Pairs = NetworkSpecReader.ReadPairs(root) };
    }

    private static HistorySettings ReadHistory(MappingReader history) =>
        new(
            history.ReadValue("window", Syntax.Duration) ?? DefaultHistoryWindow,
            history.ReadValue("count_planned", Syntax.Flag) ?? true
        );

    private static LogSettings ReadLog(MappingReader log) =>
        new(
            log.ReadValue("level", LogLevelSyntax) ?? LogLevel.Information,
            log.ReadValue("format", IsJsonFormatSyntax) ?? false
        );

    private static Schedules ReadSchedules(MappingReader schedule, Syntax<Schedule> syntax) =>
        new(
            schedule.ReadValue("poll", syntax) ?? new Schedule(DefaultPollInterval),
            schedule.ReadValue("discovery", syntax) ?? new Schedule(DefaultDiscoveryInterval),
            schedule.ReadValue("analysis", syntax) ?? new Schedule(DefaultAnalysisInterval)
        );

    private static DiscoverySettings ReadDiscovery(MappingReader discovery, DeviceConfigReader deviceReader) =>
        new(
            new PortRules(discovery.ReadNames("include"), discovery.ReadNames("exclude")),
            discovery.ReadValue("retire_after", Syntax.Duration) ?? DiscoverySettings.Default.RetireAfter
        )
        {
            Protocols = discovery.HasValue("protocols") ? ReadProtocols(discovery) : DiscoveryProtocols.All,
            FindsRiskGroups = discovery.ReadValue("risk_groups", Syntax.Flag) ?? true,
            ChecksForwarding = discovery.ReadValue("forwarding_check", Syntax.Flag) ?? true,
            Follow = discovery.HasValue("follow") ? discovery.ReadSection("follow", deviceReader.ReadFollow) : null,
        };

    private static HashSet<string> ReadProtocols(MappingReader discovery)
    {
        var names = discovery.ReadNames("protocols").Select(name => name.ToLowerInvariant()).ToHashSet();
        var fix = $"List some of {string.Join(", ", DiscoveryProtocols.Configurable)}";
        foreach (var name in names.Except(DiscoveryProtocols.Configurable))
        {
            discovery.AddError("protocols", $"{Spelling.Quote(name)} is not a protocol that netfloor reads", fix);
        }

        if (names.Count == 0)
        {
            discovery.AddError("protocols", "'protocols' is empty, so no link could be found", fix);
        }

        return names;
    }

    private static TrapSettings? ReadTraps(MappingReader traps, DeviceConfigReader deviceReader)
    {
        var hasListenAddress = traps.ReadRequiredName("listen") is not null;
        var listen = hasListenAddress ? traps.ReadValue("listen", ListenSyntax(DefaultTrapPort)) : null;
        var accepted = deviceReader.ReadAuthList(traps, allByDefault: true).ConvertAll(auth => auth.Value);
        return listen is { } address ? new TrapSettings(address.ToEndPoint(), accepted) : null;
    }

    private static AnalysisSettings ReadAnalysis(MappingReader analysis)
    {
        var defaults = new AnalysisSettings();
        var lowerWeight = analysis.ReadValue("lower_weight", Syntax.Amount) ?? 1;
        var upperWeight = analysis.ReadValue("upper_weight", Syntax.Amount) ?? 1;
        var totalWeight = lowerWeight + upperWeight;
        if (totalWeight == 0)
        {
            analysis.AddError("lower_weight", "'lower_weight' and 'upper_weight' are both zero", "Raise one of them");
        }

        return new AnalysisSettings
        {
            SolveOptions = new SolveOptions
            {
                MemoryBytes = analysis.ReadValue("memory", Syntax.Bytes) ?? DefaultSolverMemoryBytes,
                Tolerance = analysis.ReadValue("tolerance", Syntax.Ratio) ?? defaults.SolveOptions.Tolerance,
            },
            Budget = analysis.ReadValue("budget", Syntax.Duration) ?? defaults.Budget,
            Confidence = analysis.ReadValue("confidence", Syntax.Confidence) ?? defaults.Confidence,
            AssumesSharedCauses =
                analysis.ReadValue("shared_causes", AnalysisSettings.SharedCausesSyntax) != SharedCausesMode.Declared,
            Lookahead = analysis.ReadValue("lookahead", LookaheadSyntax) ?? defaults.Lookahead,
            PairWeighting = analysis.ReadValue("weights", Weightings.Syntax) ?? defaults.PairWeighting,
            IndexWeights = totalWeight > 0 ? new IndexWeights(lowerWeight, upperWeight) : defaults.IndexWeights,
        };
    }
}
