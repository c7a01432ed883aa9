using System.CommandLine;
using System.Text;
using Netfloor.Arguments;
using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;
using Netfloor.Monitoring.Modelling;
using Netfloor.Output;

namespace Netfloor.Commands;

internal sealed class ImportCommand(Terminal terminal, TimeProvider time)
{
    private static readonly Syntax<OutageLogFormat> Format = Syntax.OneOf(
        Array.ConvertAll(Enum.GetValues<OutageLogFormat>(), format => ($"{format}".ToLowerInvariant(), format))
    );

    private readonly Argument<string> _source = new("SOURCE")
    {
        Description =
            "Our CSV or Excel table, a Zabbix problems export or a LibreNMS event log; or the URL of a Prometheus or LibreNMS server.",
    };
    private readonly Option<string> _config = CommonOptions.Config();
    private readonly Option<OutageLogFormat?> _format = CommonOptions.Parsed(
        "--format",
        "csv|zabbix|librenms|prometheus",
        Format,
        "Default: told by a file's content, and prometheus for a URL."
    );
    private readonly TimeOptions _period = new(
        "Says that the source has every outage of every link from then on, so that a link that it does not name has had none.",
        "Where its record ends. Default: its last time."
    );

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
    private readonly Option<TimeSpan?> _step = CommonOptions.Parsed(
        "--step",
        "DURATION",
        Syntax.DurationUpTo(TimeSpan.FromDays(1), "1d"),
        "Prometheus: the resolution. Default: 1m."
    );
    private readonly Option<bool> _keep = new("--keep-unmatched")
    {
        Description = "Store rows about link:NAME, node:NAME or group:NAME even if the network has no such component.",
    };
    private readonly Option<bool> _ignore = CommonOptions.IgnoreUnmatched();
    private readonly Option<bool> _trial = new("--dry-run")
    {
        Description = "Say what would change, and store nothing.",
    };
    private readonly Option<Encoding?> _encoding = CommonOptions.Encoding();
    private readonly RemoteOptions _remote = new();
    private readonly Option<bool> _json = CommonOptions.Json();

    public Command Create()
    {
        var command = new Command(
            "import",
            "Add outages from a file or another monitoring system. Importing twice changes nothing."
        )
        {
            _source,
        }.WithOptions([
            _config,
            _format,
            .. _period.All,
            _encoding,
            _ports,
            _selector,
            _metric,
            _deviceLabel,
            _step,
            .. _remote.All,
            _keep,
            _ignore,
            _trial,
            _json,
        ]);
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult given)
    {
        var now = DateTimeOffset.FromUnixTimeSeconds(time.GetUtcNow().ToUnixTimeSeconds() + 1);
        var (since, until) = _period.ReadPeriod(given, now);
        using var stored = StoredNetwork.Open(given.GetRequiredValue(_config), time, mustExist: false);
        var finder = stored.CreateComponentFinder(given.GetValue(_keep));
        var (log, problems) = Read(given, finder, since, until = until > now ? now : until, now);
        terminal.WriteWarnings(problems.Warnings);
        foreach (
            var row in log.Rows.Where(row => (row.End ?? row.Start) > now + CountingRules.SameEvent && until is null)
        )
        {
            problems.AddError(row.Line, "this row lies in the future", "Check it, and --timezone, or pass --until now");
        }

        if (
            stored.IsAwaitingDiscovery
            && log.Rows.Any(row => row.Subject.Port is not null)
            && !finder.Components.Any(id => id.Kind == ComponentKind.Link)
        )
        {
            problems.AddError(
                0,
                "no link has been discovered yet, so no port can be matched",
                "Start 'netfloor run', give it a minute, and import while it runs"
            );
        }

        // An outage that is still open has lasted until now, but importing it again must not make it longer.
        DateTimeOffset OpenUntil(ComponentId id, DateTimeOffset start) =>
            stored
                .Store.Read(id)
                .Outages.Where(known => known.IsOpen && known.Period.Contains(start))
                .Max(known => (DateTimeOffset?)known.Period.End)
            ?? now;
        var plan = ImportPlan.Create(log, finder, since, until, OpenUntil, given.GetValue(_ignore), problems);
        Report(given, problems.Source, log, plan, stored.Store.Import(plan.Histories, given.GetValue(_trial)));
    }

    private (OutageLog, ProblemCollector) Read(
        ParseResult given,
        ComponentFinder finder,
        DateTimeOffset? since,
        DateTimeOffset? until,
        DateTimeOffset now
    )
    {
        var source = given.GetRequiredValue(_source);
        var format = given.GetValue(_format) ?? OutageLogFormat.Auto;
        var times = _period.ReadSettings(given) with { RequiresZone = true };
        if (!RemoteServer.IsUrl(source))
        {
            var (file, ports) = (
                new ProblemCollector(source),
                given.GetValue(_ports) is { } path ? new ProblemCollector(path) : null
            );
            return (
                OutageFile.Read(
                    file,
                    format,
                    given.GetValue(_encoding),
                    times,
                    ports is null ? [] : LibreNmsSource.ReadPortNames(TextFile.Read(ports), ports)
                ),
                file
            );
        }

        using var server = format switch
        {
            OutageLogFormat.LibreNms => _remote.Open(given, source, "LIBRENMS_TOKEN", header: "X-Auth-Token"),
            OutageLogFormat.Auto or OutageLogFormat.Prometheus => _remote.Open(given, source, "PROMETHEUS_TOKEN"),
            _ => throw new InputException(
                _format.Name,
                "this format comes in a file, and not from a URL",
                "Save the export, and give its path"
            ),
        };
        var problems = new ProblemCollector(server.BaseUrl);
        if (format == OutageLogFormat.LibreNms)
        {
            return (
                LibreNmsLogReader.Read(
                    LibreNmsSource.ReadEvents(server),
                    LibreNmsSource.ReadPortNames(server),
                    times,
                    problems
                ),
                problems
            );
        }

        var period =
            since is { } start && start < (until ?? now)
                ? new Period(start, until ?? now)
                : throw problems.Fatal(
                    0,
                    "an import from Prometheus needs a start in the past",
                    "Pass --since, such as 15d"
                );
        var label = given.GetValue(_deviceLabel);
        var choice =
            label?.All(c => char.IsAsciiLetterOrDigit(c) || c == '_') == false
                ? throw new InputException(
                    _deviceLabel.Name,
                    $"{Spelling.Quote(label)} is no name of a label",
                    "Give one such as sysName"
                )
                : new PrometheusSeriesOptions(
                    given.GetValue(_selector)?.Trim().Trim('{', '}') ?? "",
                    given.GetValue(_metric),
                    label
                );
        var log = new PrometheusHistoryReader(server, choice, given.GetValue(_step) ?? TimeSpan.FromMinutes(1)).Read(
            period,
            subject => finder.Find(subject) is not null
        );
        return log.Rows.Count == 0
                ? throw problems.Fatal(
                    0,
                    $"it has no {choice.Metric ?? "ifOperStatus"} in that period",
                    "Check --since and --selector, or name the series with --metric"
                )
            : log.Rows.All(row => finder.FindHost(row.Subject) is null)
            && !finder.Components.All(id => id.Kind == ComponentKind.Node)
                ? throw problems.Fatal(
                    0,
                    $"{Spelling.Quote($"{log.Rows[0].Subject}")} matches no component, and no series names a known device",
                    "If another label names the device, pass it as --device-label"
                )
            : (log, problems);
    }

    private void Report(ParseResult given, string source, OutageLog log, ImportPlan plan, ImportOutcome outcome)
    {
        var (matched, isTrial) = (plan.Histories.Values.Sum(history => history.Outages.Count), given.GetValue(_trial));
        if (given.GetValue(_json))
        {
            terminal.WriteJson(
                new
                {
                    Format = log.Format.ToLowerInvariant(),
                    Outages = matched,
                    outcome.NewOutages,
                    outcome.ChangedComponents,
                    ObservedComponents = plan.Histories.Count,
                    Since = plan.Period?.Start,
                    Until = plan.Period?.End,
                    IgnoredRows = log.IgnoredRowCount,
                    plan.Unmatched,
                    NoCleanTime = plan.DoubtfulComponents.Select(id => $"{id}"),
                    DryRun = isTrial,
                }
            );
            return;
        }

        terminal.WriteLine(
            $"{log.Format}: {DisplayFormat.Count(matched, "outage")}, of which {outcome.NewOutages:N0} new after merging. "
                + (
                    outcome.ChangedComponents == 0 ? "Nothing has changed."
                    : isTrial ? "Nothing was stored."
                    : "Stored."
                )
        );
        if (plan.Period is { } period)
        {
            terminal.WriteLine(
                $"Counted as observed: {DisplayFormat.Count(plan.Histories.Count, "component")}, {(log.HasObservedPeriods ? "where the source says so, " : "")}from {DisplayFormat.TimeToTheMinute(period.Start)} to {DisplayFormat.TimeToTheMinute(period.End)}."
            );
        }

        foreach (
            var line in plan.DescribeUnmatched(source)
                .Concat(
                    log.IgnoredRowCount > 0
                        ? [$"Ignored: {DisplayFormat.Count(log.IgnoredRowCount, "row")} about other things."]
                        : []
                )
        )
        {
            terminal.WriteLine(line);
        }
    }
}
