using System.CommandLine;
using System.Text;
using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;

namespace Netfloor.Arguments;

/// <summary>
/// Declares the arguments that tell <c>history import</c> where to find outages, and reads them from that source: a
/// file, a LibreNMS server or a Prometheus server.
/// </summary>
internal sealed class ImportSourceOptions
{
    private static readonly TimeSpan DefaultStep = TimeSpan.FromMinutes(1);

    private readonly Option<OutageLogFormat?> _format = CommonOptions.CreateParsed(
        "--format",
        "csv|zabbix|librenms|prometheus",
        CommonOptions.CreateLowerCaseEnumSyntax<OutageLogFormat>(),
        "Default: told by a file's content, and prometheus for a URL."
    );
    private readonly Option<Encoding?> _encoding = CommonOptions.CreateEncoding();
    private readonly Option<string> _ports = new("--ports")
    {
        Description = "LibreNMS: the saved answer of /api/v0/ports, which names the ports.",
        HelpName = "FILE",
    };
    private readonly Option<string> _selector = new("--selector")
    {
        Description = "Prometheus: label matchers, such as 'job=\"snmp\"'.",
        HelpName = "MATCHERS",
    };
    private readonly Option<string> _metric = new("--metric")
    {
        Description = "Prometheus: the metric. Default: any whose name ends in ifOperStatus.",
        HelpName = "NAME",
    };
    private readonly Option<string> _deviceLabel = new("--device-label")
    {
        Description = "Prometheus: the label that names the device. Default: instance, or that of Alloy or Telegraf.",
        HelpName = "LABEL",
    };
    private readonly Option<TimeSpan?> _step = CommonOptions.CreateParsed(
        "--step",
        "DURATION",
        Syntax.DurationUpTo(TimeSpan.FromDays(1), "1d"),
        "Prometheus: the resolution. Default: 1m."
    );
    private readonly RemoteOptions _remote = new();

    public Argument<string> SourceArgument { get; } =
        new("SOURCE")
        {
            Description =
                "Our CSV or Excel table, a Zabbix problems export or a LibreNMS event log; "
                + "or the URL of a Prometheus or LibreNMS server.",
        };

    public TimeOptions Times { get; } =
        new(
            sinceDescription: "Says that the source has every outage of every link from then on, "
                + "so that a link that it does not name has had none.",
            untilDescription: "Where its record ends. Default: its last time."
        );

    public Option[] All =>
        [_format, .. Times.All, _encoding, _ports, _selector, _metric, _deviceLabel, _step, .. _remote.All];

    /// <summary>Reads the source's outages, and returns them with the problems that were found on the way.</summary>
    /// <param name="parseResult">The command line.</param>
    /// <param name="finder">Tells which Prometheus series are about components of the network.</param>
    /// <param name="since">The start of the period that Prometheus is asked for. Other sources are read whole.</param>
    /// <param name="until">The end of the period that Prometheus is asked for.</param>
    public (OutageLog Log, ProblemCollector Problems) Read(
        ParseResult parseResult,
        ComponentFinder finder,
        DateTimeOffset? since,
        DateTimeOffset until
    )
    {
        var source = parseResult.GetRequiredValue(SourceArgument);
        var format = parseResult.GetValue(_format) ?? OutageLogFormat.Auto;
        var timeSettings = Times.ReadSettings(parseResult) with { RequiresZone = true };
        if (!RemoteServer.IsUrl(source))
        {
            var fileProblems = new ProblemCollector(source);
            return (ReadFile(parseResult, format, timeSettings, fileProblems), fileProblems);
        }

        using var server = OpenServer(parseResult, source, format);
        var problems = new ProblemCollector(server.BaseUrl);
        if (format == OutageLogFormat.LibreNms)
        {
            var events = LibreNmsSource.ReadEvents(server);
            var portNames = LibreNmsSource.ReadPortNames(server);
            return (LibreNmsLogReader.Read(events, portNames, timeSettings, problems), problems);
        }

        if (since is null || since >= until)
        {
            throw problems.Fatal(0, "an import from Prometheus needs a start in the past", "Pass --since, such as 15d");
        }

        return (ReadPrometheus(parseResult, server, new Period(since.Value, until), finder, problems), problems);
    }

    private OutageLog ReadFile(
        ParseResult parseResult,
        OutageLogFormat format,
        TimeSettings timeSettings,
        ProblemCollector problems
    )
    {
        var portsFile = parseResult.GetValue(_ports) is { } path ? new ProblemCollector(path) : null;
        var portNames = portsFile is null ? [] : LibreNmsSource.ReadPortNames(TextFile.Read(portsFile), portsFile);
        return OutageFile.Read(problems, format, parseResult.GetValue(_encoding), timeSettings, portNames);
    }

    private RemoteServer OpenServer(ParseResult parseResult, string url, OutageLogFormat format) =>
        format switch
        {
            OutageLogFormat.LibreNms => _remote.Open(parseResult, url, "LIBRENMS_TOKEN", tokenHeader: "X-Auth-Token"),
            OutageLogFormat.Auto or OutageLogFormat.Prometheus => _remote.Open(parseResult, url, "PROMETHEUS_TOKEN"),
            _ => throw new InputException(
                _format.Name,
                "this format comes in a file, and not from a URL",
                "Save the export, and give its path"
            ),
        };

    private OutageLog ReadPrometheus(
        ParseResult parseResult,
        RemoteServer server,
        Period period,
        ComponentFinder finder,
        ProblemCollector problems
    )
    {
        var seriesOptions = ReadSeriesOptions(parseResult);
        var reader = new PrometheusHistoryReader(server, seriesOptions, parseResult.GetValue(_step) ?? DefaultStep);
        var log = reader.Read(period, subject => finder.Find(subject) is not null);
        if (log.Rows.Count == 0)
        {
            throw problems.Fatal(
                0,
                $"it has no {seriesOptions.Metric ?? "ifOperStatus"} in that period",
                "Check --since and --selector, or name the series with --metric"
            );
        }

        var namesKnownDevice = log.Rows.Any(row => finder.FindHost(row.Subject) is not null);
        var hasOnlyNodes = finder.Components.All(id => id.Kind == ComponentKind.Node);
        if (!namesKnownDevice && !hasOnlyNodes)
        {
            var example = Spelling.Quote($"{log.Rows[0].Subject}");
            throw problems.Fatal(
                0,
                $"{example} matches no component, and no series names a known device",
                "If another label names the device, pass it as --device-label"
            );
        }

        return log;
    }

    private PrometheusSeriesOptions ReadSeriesOptions(ParseResult parseResult)
    {
        var label = parseResult.GetValue(_deviceLabel);
        if (label is not null && !label.All(character => char.IsAsciiLetterOrDigit(character) || character == '_'))
        {
            throw new InputException(
                _deviceLabel.Name,
                $"{Spelling.Quote(label)} is no name of a label",
                "Give one such as sysName"
            );
        }

        var matchers = parseResult.GetValue(_selector)?.Trim().Trim('{', '}') ?? "";
        return new PrometheusSeriesOptions(matchers, parseResult.GetValue(_metric), label);
    }
}
