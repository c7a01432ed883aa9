using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor check</c>, a Nagios-compatible plugin that asks a running service about its pairs. Whatever
/// happens, the output starts with a status line, and the exit code is that status.
/// </summary>
internal sealed class CheckCommand(Terminal terminal, TimeProvider time)
{
    public const string Name = "check";

    private static readonly string DefaultUrl = $"http://127.0.0.1:{ServiceConfig.DefaultPort}";
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(10);
    private static readonly Syntax<PluginStatus> StatusSyntax = Syntax.OneOf(
        ("ok", PluginStatus.Ok),
        ("warning", PluginStatus.Warning),
        ("critical", PluginStatus.Critical)
    );

    private readonly Option<string> _url = new("--url")
    {
        Description = $"The running netfloor. Default: NETFLOOR_URL, or {DefaultUrl}.",
        HelpName = "URL",
    };
    private readonly Option<string[]> _pairs = new("--pair")
    {
        Description = "Repeatable. Default: all, and the worst decides.",
        HelpName = "NAME",
    };
    private readonly Option<PluginStatus?> _unproven = CreateStatusOption(
        "--unproven",
        "The state for a target that is unproven. Default: critical."
    );
    private readonly Option<PluginStatus?> _maintenance = CreateStatusOption(
        "--maintenance",
        "The state while declared work alone weakens a pair. Default: as --unproven."
    );
    private readonly Option<PluginStatus?> _redundancyLost = CreateStatusOption(
        "--redundancy-lost",
        "The least state for a pair that has lost redundancy, with or without a target. Default: ok."
    );
    private readonly Option<TimeSpan?> _maxAge = CommonOptions.CreateParsed(
        "--max-age",
        "DURATION",
        Syntax.Duration,
        "Older results are UNKNOWN. Default: three turns of the service's schedule."
    );
    private readonly Option<TimeSpan?> _timeout = CommonOptions.CreateParsed(
        "--timeout",
        "DURATION",
        Syntax.DurationUpTo(TimeSpan.FromHours(1), "1h"),
        "Default: 10s."
    );
    private readonly Option<bool> _health = new("--health")
    {
        Description = "Ask only whether the service answers, as a container's health check does.",
    };
    private readonly RemoteOptions _remote = new();

    public Command Create()
    {
        var command = new Command(Name, "Check pairs, as a Nagios, Icinga, LibreNMS or Zabbix plugin.");
        command.AddOptions([
            _url,
            _pairs,
            _unproven,
            _maintenance,
            _redundancyLost,
            _maxAge,
            _timeout,
            _health,
            .. _remote.All,
        ]);
        command.SetAction(Run);
        return command;
    }

    private static Option<PluginStatus?> CreateStatusOption(string name, string description) =>
        CommonOptions.CreateParsed(name, "ok|warning|critical", StatusSyntax, description);

    private int Run(ParseResult parseResult)
    {
        try
        {
            return QueryService(parseResult).Print(terminal);
        }
        catch (Exception exception)
        {
            // A plugin must report any failure of its own as UNKNOWN.
            var isUnexpectedJson = exception is JsonException or InvalidOperationException;
            var summary = isUnexpectedJson ? "the answer is not that of a netfloor service" : exception.Message;
            return new CheckResult(PluginStatus.Unknown, summary).Print(terminal);
        }
    }

    private CheckResult QueryService(ParseResult parseResult)
    {
        var url = parseResult.GetValue(_url) ?? Environment.GetEnvironmentVariable("NETFLOOR_URL") ?? DefaultUrl;
        var timeout = parseResult.GetValue(_timeout) ?? DefaultTimeout;
        using var server = _remote.Open(parseResult, url, RemoteOptions.NetfloorTokenVariable, timeout: timeout);
        if (parseResult.GetValue(_health))
        {
            return new CheckResult(PluginStatus.Ok, server.Fetch("/-/healthy").Trim());
        }

        var pairNames = parseResult.GetValue(_pairs) ?? [];
        var nameFilter = string.Concat(pairNames.Select(name => $"&name={Uri.EscapeDataString(name)}"));
        var response = JsonNode.Parse(server.Fetch("/api/v1/pairs?limit=10000" + nameFilter));
        var staleBefore = time.GetUtcNow() - parseResult.GetValue(_maxAge);
        return CheckResult.FromPairsResponse(response, staleBefore, ReadSeverities(parseResult));
    }

    private CheckSeverities ReadSeverities(ParseResult parseResult)
    {
        var unproven = parseResult.GetValue(_unproven) ?? PluginStatus.Critical;
        return new CheckSeverities(
            unproven,
            Maintenance: parseResult.GetValue(_maintenance) ?? unproven,
            RedundancyLost: parseResult.GetValue(_redundancyLost) ?? PluginStatus.Ok
        );
    }
}
