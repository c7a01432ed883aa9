using System.CommandLine;
using System.Net;
using System.Text;
using Netfloor.Arguments;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Snmp;

namespace Netfloor.Setup;

internal static class InitCommand
{
    private const string RulesFile = "netfloor.rules.yml";
    private const int MostFollowedListed = 50;
    private const int MostFollowed = 5000;

    private static readonly Syntax<HostPort> Address = new(
        "an address such as 192.0.2.1, r1.example.net:1161 or [2001:db8::1]:161",
        text => HostPort.FromText(text, HostPort.SnmpPort)
    );

    public static Command Create(Terminal terminal, TimeProvider time)
    {
        var addresses = new Argument<string[]>("ADDRESS")
        {
            Description = "One or a few routers.",
            Arity = ArgumentArity.OneOrMore,
        };
        var file = new Option<string>("--config", "-c")
        {
            Description = "The file to write. Default: netfloor.yaml.",
            HelpName = "FILE",
        };
        var follow = new Option<string[]>("--follow")
        {
            Description = "Find more routers among the neighbours within this range. Repeatable.",
            HelpName = "CIDR",
        };
        var target = CommonOptions.Parsed(
            "--target",
            "P",
            Syntax.Availability,
            "For the pairs that it proposes. Default: 99.9%."
        );
        var listen = CommonOptions.Parsed(
            "--listen",
            "ADDRESS",
            ConfigReader.ListenSyntax(ServiceConfig.DefaultPort),
            $"For the service. Default: 127.0.0.1:{ServiceConfig.DefaultPort}."
        );
        var inline = new Option<bool>("--write-secrets")
        {
            Description =
                "Put secrets into the config. Otherwise one that is typed here goes into a file that only you can read.",
        };
        var credential = new CredentialOptions();
        var command = new Command(
            "init",
            "Find the routers, propose pairs, and write a first config and the alert rules. Overwrites nothing."
        )
        {
            addresses,
        };
        command
            .WithOptions([follow, .. credential.All, inline, target, listen, file])
            .SetAction(
                async (given, stop) =>
                {
                    var (path, auth) = (
                        NewFile.Validate(given.GetValue(file) ?? "netfloor.yaml"),
                        credential.Read(given)
                    );
                    var secrets = auth.Secrets.Select(secret => Keep(secret, path, given.GetValue(inline))).ToList();
                    var seeds = given
                        .GetRequiredValue(addresses)
                        .Select(text => Address.Read(addresses.Name, text)!.Value)
                        .Distinct()
                        .ToList();
                    var ranges = (given.GetValue(follow) ?? [])
                        .SelectMany(list => list.Split(','))
                        .Select(text => FollowSettings.RangeSyntax.Read(follow.Name, text)!.Value)
                        .ToList();
                    var following =
                        ranges.Count == 0
                            ? null
                            : new FollowSettings(
                                ranges,
                                [new(InitialConfig.AuthName, auth.Credentials)],
                                seeds[0].Port,
                                new SnmpLimits(),
                                MostFollowed
                            );
                    var survey = await NetworkSurvey.RunAsync(
                        seeds.ConvertAll(seed => new DeviceConfig(
                            new SnmpTarget(seed, auth.Credentials, new SnmpLimits()),
                            InitialConfig.AuthName
                        )),
                        device => new SnmpClient(device.Target, time),
                        DiscoverySettings.Default with
                        {
                            Follow = following,
                        },
                        time,
                        stop
                    );
                    if (survey.Devices.All(device => device.Reading is null))
                    {
                        throw new IOException(
                            $"no router could be read, so nothing was written. {survey.Devices[0].Name}: {survey.Devices[0].Notes[0]}."
                        );
                    }

                    // Following finds the rest of a large network again at each start.
                    survey = survey with { Devices = [.. survey.Devices.DistinctBy(device => device.Name)] };
                    var listed = survey.Devices.Where(
                        (_, i) => i < seeds.Count || survey.Devices.Count <= MostFollowedListed
                    );
                    var config = new InitialConfig(
                        auth.Keys.Concat(secrets.Select(secret => secret.Entry)),
                        listed,
                        following,
                        ProposedPairs.Propose(survey),
                        given.GetValue(target) ?? 0.001
                    );
                    var serving = given.GetValue(listen) ?? new HostPort("127.0.0.1", ServiceConfig.DefaultPort);
                    secrets
                        .FindAll(secret => secret.File is not null)
                        .ForEach(secret => Write(secret.File!, secret.Text, isPrivate: true));
                    Write(path, config.ToYaml($"{serving}"), isPrivate: given.GetValue(inline));
                    Summarise(terminal, survey, config, path, secrets.Select(secret => secret.File).OfType<string>());
                    PrintPrometheus(terminal, WriteRules(path, terminal), serving);
                }
            );
        return command;
    }

    // The config would expand a secret that looks like a variable, so such a one always goes into a file.
    private static ((string Key, string Value) Entry, string? File, string Text) Keep(
        SecretInput secret,
        string config,
        bool inline
    )
    {
        var own = Path.ChangeExtension(config, secret.Key);
        return inline && !secret.Text.Contains("${", StringComparison.Ordinal) ? ((secret.Key, secret.Text), null, "")
            : secret.Variable is { } variable ? ((secret.Key, $"${{{variable}}}"), null, "")
            : secret.File is { } file ? ((secret.Key + "_file", file), null, "")
            : ((secret.Key + "_file", Path.GetFileName(own)), NewFile.Validate(own), secret.Text + "\n");
    }

    private static void Write(string path, string text, bool isPrivate)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isPrivate && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var stream = new FileStream(path, options);
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    private static string WriteRules(string config, Terminal terminal)
    {
        var path = Path.Combine(Path.GetDirectoryName(config)!, RulesFile);
        using var rules = new StreamReader(typeof(InitCommand).Assembly.GetManifestResourceStream(RulesFile)!);
        if (Path.Exists(path))
        {
            terminal.WriteErrorLine($"{path} exists already, and is left as it is.");
        }
        else
        {
            Write(path, rules.ReadToEnd(), isPrivate: false);
        }

        return path;
    }

    private static void Summarise(
        Terminal terminal,
        NetworkSurvey survey,
        InitialConfig config,
        string path,
        IEnumerable<string> secretFiles
    )
    {
        var read = survey.Devices.Count(device => device.Reading is not null);
        var pairs = config.Pairs is { } first
            ? $"Proposed {DisplayFormat.Count(first.From.Count > 0 ? first.From.Count : read - 1, "pair")}, each to {first.Hub}."
            : "There is no pair to propose.";
        terminal.WriteErrorLine(
            $"Found {DisplayFormat.Count(read, "router")} and {DisplayFormat.Count(survey.Topology.Links.Count, "link")}. {pairs}"
        );
        foreach (var device in survey.Devices.Where(device => device.Reading is null))
        {
            terminal.WriteErrorLine($"warning: {device.Name}: {device.Notes[0]}.");
        }

        var polled = survey.Devices.Select(device => device.Config.Target.Address.Host).ToHashSet();
        if (survey.Topology.Strangers.Select(address => $"{address}").Except(polled).ToList() is [_, ..] strangers)
        {
            terminal.WriteErrorLine(
                $"Neighbours at {DisplayFormat.ShortList(strangers)} were not read. If they are routers, name them too, or pass --follow with their range."
            );
        }

        terminal.WriteErrorLine($"Wrote {string.Join(" and ", secretFiles.Prepend(path))}. Start the service with:");
        terminal.WriteErrorLine(
            $"  netfloor run --config {(path.Any(c => !char.IsLetterOrDigit(c) && c is not ('/' or '.' or '-' or '_')) ? $"'{path.Replace("'", @"'\''")}'" : path)}"
        );
    }

    private static void PrintPrometheus(Terminal terminal, string rules, HostPort serving)
    {
        var address = IPAddress.Parse(serving.Host);
        var target =
            address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
                ? serving with
                {
                    Host = Environment.MachineName,
                }
                : serving;
        terminal.WriteErrorLine("Then add these lines to prometheus.yml, and reload Prometheus:");
        terminal.WriteLine("rule_files:");
        terminal.WriteLine($"  - {InitialConfig.QuoteIfNeeded(rules)}");
        terminal.WriteLine("scrape_configs:");
        terminal.WriteLine(
            $"  - {{job_name: netfloor, scrape_interval: 15s, static_configs: [{{targets: [{InitialConfig.QuoteIfNeeded($"{target}")}]}}]}}"
        );
    }
}
