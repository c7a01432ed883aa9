using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Netfloor.Arguments;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>A plugin for Nagios and all that call its plugins. Whatever happens, it prints one status line and exits with that status.</summary>
internal static class CheckCommand
{
    public const string Name = "check";

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var url = new Option<string>("--url")
        {
            Description =
                $"The running netfloor. Default: NETFLOOR_URL, or http://127.0.0.1:{ServiceConfig.DefaultPort}.",
            HelpName = "URL",
        };
        var pairs = new Option<string[]>("--pair")
        {
            Description = "Repeatable. Default: all, and the worst decides.",
            HelpName = "NAME",
        };
        var age = CommonOptions.Parsed(
            "--max-age",
            "DURATION",
            Syntax.Duration,
            "Older results are UNKNOWN. Default: three turns of the service's schedule."
        );
        var timeout = CommonOptions.Parsed(
            "--timeout",
            "DURATION",
            Syntax.DurationUpTo(TimeSpan.FromHours(1), "1h"),
            "Default: 10s."
        );
        var health = new Option<bool>("--health")
        {
            Description = "Ask only whether the service answers, as a container's health check does.",
        };
        var states = Syntax.OneOf(
            ("ok", PluginStatus.Ok),
            ("warning", PluginStatus.Warning),
            ("critical", PluginStatus.Critical)
        );
        var unproven = CommonOptions.Parsed(
            "--unproven",
            "ok|warning|critical",
            states,
            "The state for a target that is unproven. Default: critical."
        );
        var work = CommonOptions.Parsed(
            "--maintenance",
            "ok|warning|critical",
            states,
            "The state while declared work alone weakens a pair. Default: as --unproven."
        );
        var lost = CommonOptions.Parsed(
            "--redundancy-lost",
            "ok|warning|critical",
            states,
            "The least state for a pair that has lost redundancy, with or without a target. Default: ok."
        );
        var remote = new RemoteOptions();
        var command = new Command(Name, "Check pairs, as a Nagios, Icinga, LibreNMS or Zabbix plugin.").WithOptions([
            url,
            pairs,
            unproven,
            work,
            lost,
            age,
            timeout,
            health,
            .. remote.All,
        ]);
        command.SetAction(given =>
        {
            try
            {
                var address = given.GetValue(url)
                    ?? Environment.GetEnvironmentVariable("NETFLOOR_URL")
                    ?? $"http://127.0.0.1:{ServiceConfig.DefaultPort}";
                using var server = remote.Open(
                    given,
                    address,
                    RemoteOptions.NetfloorTokenVariable,
                    timeout: given.GetValue(timeout) ?? TimeSpan.FromSeconds(10)
                );
                var doubt = given.GetValue(unproven) ?? PluginStatus.Critical;
                var levels = new CheckSeverities(
                    doubt,
                    given.GetValue(work) ?? doubt,
                    given.GetValue(lost) ?? PluginStatus.Ok
                );
                var query = string.Concat(
                    (given.GetValue(pairs) ?? []).Select(name => $"&name={Uri.EscapeDataString(name)}")
                );
                return (
                    given.GetValue(health)
                        ? new CheckResult(PluginStatus.Ok, server.Fetch("/-/healthy").Trim())
                        : CheckResult.FromPairsResponse(
                            JsonNode.Parse(server.Fetch("/api/v1/pairs?limit=10000" + query)),
                            time.GetUtcNow() - given.GetValue(age),
                            levels
                        )
                ).Print(terminal);
            }
            catch (Exception failure)
            {
                return new CheckResult(
                    PluginStatus.Unknown,
                    failure is JsonException or InvalidOperationException
                        ? "the answer is not that of a netfloor service"
                        : failure.Message
                ).Print(terminal);
            }
        });
        return command;
    }
}
