using System.CommandLine;
using System.Text;
using Netfloor.Arguments;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;
using Netfloor.Output;
using Netfloor.Snmp;

namespace Netfloor.Setup;

/// <summary>
/// Implements <c>netfloor init</c>, which discovers a network from a few seed routers, and writes a first config, any
/// secret files, and the Prometheus alert rules. It never overwrites a file.
/// </summary>
internal sealed class InitCommand(Terminal terminal, TimeProvider time)
{
    private const string RulesFileName = "netfloor.rules.yml";
    private const int MaxListedDevices = 50;
    private const int MaxFollowedDevices = 5000;
    private const double DefaultTargetUnavailability = 0.001;

    private static readonly Syntax<HostPort> AddressSyntax = new(
        "an address such as 192.0.2.1, r1.example.net:1161 or [2001:db8::1]:161",
        text => HostPort.FromText(text, HostPort.SnmpPort)
    );

    private readonly Argument<string[]> _addresses = new("ADDRESS")
    {
        Description = "One or a few routers.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string[]> _follow = new("--follow")
    {
        Description = "Find more routers among the neighbours within this range. Repeatable.",
        HelpName = "CIDR",
    };
    private readonly CredentialOptions _credential = new();
    private readonly Option<bool> _writeSecrets = new("--write-secrets")
    {
        Description =
            "Put secrets into the config. Otherwise one that is typed here goes into a file that only you can read.",
    };
    private readonly Option<double?> _targetUnavailability = CommonOptions.CreateParsed(
        "--target",
        "P",
        Syntax.Availability,
        "For the pairs that it proposes. Default: 99.9%."
    );
    private readonly Option<HostPort?> _listen = CommonOptions.CreateParsed(
        "--listen",
        "ADDRESS",
        ConfigReader.ListenSyntax(ServiceConfig.DefaultPort),
        $"For the service. Default: 127.0.0.1:{ServiceConfig.DefaultPort}."
    );
    private readonly Option<string> _config = new("--config", "-c")
    {
        Description = "The file to write. Default: netfloor.yaml.",
        HelpName = "FILE",
    };

    public Command Create()
    {
        var command = new Command(
            "init",
            "Find the routers, propose pairs, and write a first config and the alert rules. Overwrites nothing."
        );
        command.Add(_addresses);
        command.AddOptions([_follow, .. _credential.All, _writeSecrets, _targetUnavailability, _listen, _config]);
        command.SetAction(RunAsync);
        return command;
    }

    /// <summary>Writes each secret that needs a file of its own, and returns the paths of those files.</summary>
    private static List<string> WriteSecretFiles(List<SecretPlacement> placements)
    {
        var paths = new List<string>();
        foreach (var placement in placements)
        {
            if (placement.FileToCreate is { } path)
            {
                WriteNewFile(path, placement.Secret.Text + "\n", isOwnerOnly: true);
                paths.Add(path);
            }
        }

        return paths;
    }

    private static void WriteNewFile(string path, string text, bool isOwnerOnly)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isOwnerOnly && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var stream = new FileStream(path, options);
        stream.Write(Encoding.UTF8.GetBytes(text));
    }

    private async Task RunAsync(ParseResult parseResult, CancellationToken stop)
    {
        var configPath = NewFile.Validate(parseResult.GetValue(_config) ?? "netfloor.yaml");
        var credential = _credential.Read(parseResult);
        var writesSecretsInline = parseResult.GetValue(_writeSecrets);
        var placements = credential
            .Secrets.Select(secret => SecretPlacement.Choose(secret, configPath, writesSecretsInline))
            .ToList();
        var seeds = ReadSeeds(parseResult);
        var follow = ReadFollowSettings(parseResult, credential.Credentials, seeds[0].Port);

        var survey = await DiscoverAsync(seeds, credential.Credentials, follow, stop);

        // Of a large network only the seeds are listed, since the service finds the rest again at each start.
        var listedDevices =
            survey.Devices.Count <= MaxListedDevices ? survey.Devices : survey.Devices.Take(seeds.Count);
        var config = new InitialConfig(
            credential.Settings.Concat(placements.Select(placement => (placement.ConfigKey, placement.ConfigValue))),
            listedDevices,
            follow,
            ProposedPairs.Propose(survey),
            parseResult.GetValue(_targetUnavailability) ?? DefaultTargetUnavailability
        );
        var listenAddress = parseResult.GetValue(_listen) ?? new HostPort("127.0.0.1", ServiceConfig.DefaultPort);
        var secretPaths = WriteSecretFiles(placements);
        WriteNewFile(configPath, config.ToYaml($"{listenAddress}"), isOwnerOnly: writesSecretsInline);
        InitOutput.PrintFindings(terminal, survey, config.Pairs);
        InitOutput.PrintStartInstructions(terminal, configPath, secretPaths);

        var rulesPath = Path.Combine(Path.GetDirectoryName(configPath)!, RulesFileName);
        WriteAlertRules(rulesPath);
        InitOutput.PrintPrometheusConfig(terminal, rulesPath, listenAddress);
    }

    private List<HostPort> ReadSeeds(ParseResult parseResult)
    {
        var addresses = parseResult.GetRequiredValue(_addresses);
        return [.. addresses.Select(text => AddressSyntax.Read(_addresses.Name, text)!.Value).Distinct()];
    }

    /// <summary>Returns the settings for polling discovered neighbours, or null without --follow.</summary>
    private FollowSettings? ReadFollowSettings(ParseResult parseResult, Credentials credentials, int snmpPort)
    {
        var ranges = (parseResult.GetValue(_follow) ?? [])
            .SelectMany(list => list.Split(','))
            .Select(text => FollowSettings.RangeSyntax.Read(_follow.Name, text)!.Value)
            .ToList();
        if (ranges.Count == 0)
        {
            return null;
        }

        return new FollowSettings(
            ranges,
            [new(InitialConfig.AuthName, credentials)],
            snmpPort,
            new SnmpLimits(),
            MaxFollowedDevices
        );
    }

    /// <summary>Reads the seeds and any followed neighbours. A router that answers twice is kept once.</summary>
    /// <exception cref="IOException">No router could be read.</exception>
    private async Task<NetworkSurvey> DiscoverAsync(
        List<HostPort> seeds,
        Credentials credentials,
        FollowSettings? follow,
        CancellationToken stop
    )
    {
        var devices = seeds.ConvertAll(seed => new DeviceConfig(
            new SnmpTarget(seed, credentials, new SnmpLimits()),
            InitialConfig.AuthName
        ));
        var settings = DiscoverySettings.Default with { Follow = follow };
        var survey = await NetworkSurvey.RunAsync(
            devices,
            device => new SnmpClient(device.Target, time),
            settings,
            time,
            stop
        );
        if (survey.Devices.All(device => device.Reading is null))
        {
            var first = survey.Devices[0];
            throw new IOException($"no router could be read, so nothing was written. {first.Name}: {first.Notes[0]}.");
        }

        return survey with
        {
            Devices = [.. survey.Devices.DistinctBy(device => device.Name)],
        };
    }

    private void WriteAlertRules(string path)
    {
        if (Path.Exists(path))
        {
            terminal.WriteErrorLine($"{path} exists already, and is left as it is.");
            return;
        }

        using var embeddedRules = new StreamReader(
            typeof(InitCommand).Assembly.GetManifestResourceStream(RulesFileName)!
        );
        WriteNewFile(path, embeddedRules.ReadToEnd(), isOwnerOnly: false);
    }
}
