using System.Text.Json;
using System.Text.RegularExpressions;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Setup;

/// <summary>The contents of the config file that <c>init</c> writes, which it renders as commented YAML.</summary>
/// <param name="AuthEntries">The keys and values of the config's one SNMP credential.</param>
/// <param name="Devices">The devices to list.</param>
/// <param name="Follow">The address ranges in which neighbours are polled too, or null if none are.</param>
/// <param name="Pairs">The pairs to list, or null if there are none to propose.</param>
/// <param name="TargetUnavailability">The target of every pair.</param>
internal sealed partial record InitialConfig(
    IEnumerable<(string Key, string Value)> AuthEntries,
    IEnumerable<SurveyedDevice> Devices,
    FollowSettings? Follow,
    ProposedPairs? Pairs,
    double TargetUnavailability
)
{
    /// <summary>The name of the config's one credential.</summary>
    public const string AuthName = "default";

    private const string FileHeading =
        "# Written by 'netfloor init'. After a change, run 'netfloor check-config'. "
        + "docs/configuration.md has every key.";
    private const string DiscoveryHeading =
        "discovery:                    # new neighbours are polled too, but only within these ranges";
    private const string PairsHeading =
        "pairs:                        # what is promised. These are a start: put in your own sites and targets";

    /// <summary>Returns the text as a YAML scalar. A JSON string is also a valid quoted string in YAML.</summary>
    public static string QuoteIfNeeded(string text) =>
        PlainScalarPattern().IsMatch(text) ? text : JsonSerializer.Serialize(text, JsonConventions.Indented);

    public string ToYaml(string listenAddress) =>
        $$"""
            {{FileHeading}}
            listen: {{QuoteIfNeeded(listenAddress)}}
            data_dir: data                # holds the history, beside this file

            auths:
              {{AuthName}}: {{FormatFlowMapping(AuthEntries)}}

            devices:
            {{string.Join('\n', Devices.Select(FormatDevice))}}
            {{FormatDiscoverySection()}}
            {{FormatPairsSection()}}

            # Until there is history, targets are "unproven", and only lost redundancy raises an alarm.
            # To get bounds at once, state the figures that you can vouch for:
            # network:
            #   links: [{match: "*", availability: 99.9%}]
            #   nodes: [{match: "*", availability: 99.999%}]

            """;

    /// <summary>Formats entries on one line, as in <c>{a: 1, b: 2}</c>.</summary>
    private static string FormatFlowMapping(IEnumerable<(string Key, string Value)> entries) =>
        "{" + string.Join(", ", entries.Select(entry => $"{entry.Key}: {QuoteIfNeeded(entry.Value)}")) + "}";

    private static string FormatDevice(SurveyedDevice device)
    {
        var address = $"{device.Config.Target.Address}";
        return device.Reading is null
            ? $"  - {FormatFlowMapping([("address", address)])}    # did not answer"
            : $"  - {FormatFlowMapping([("address", address), ("name", device.Name)])}";
    }

    /// <summary>Matches text that needs no quotes in YAML. The word "null" would be read as no value.</summary>
    [GeneratedRegex(@"^(?!null\z)[A-Za-z0-9][A-Za-z0-9._/-]*\z", RegexOptions.IgnoreCase)]
    private static partial Regex PlainScalarPattern();

    private string FormatDiscoverySection()
    {
        if (Follow is null)
        {
            return "";
        }

        var ranges = string.Join(", ", Follow.Ranges.Select(range => QuoteIfNeeded($"{range}")));
        return $"\n{DiscoveryHeading}\n  follow: {{ranges: [{ranges}], port: {Follow.Port}}}\n";
    }

    private string FormatPairsSection()
    {
        var target = $"target: {DisplayFormat.Target(TargetUnavailability)}";
        if (Pairs is null)
        {
            return $"# No two routers are joined yet.\n# pairs: [{{from: A, to: B, {target}}}]";
        }

        string FormatPair(string name, string fromEntry) =>
            $"  - {{name: {QuoteIfNeeded(name)}, {fromEntry}, to: {QuoteIfNeeded(Pairs.Hub)}, {target}}}";

        var lines =
            Pairs.Sources.Count == 0
                ? [FormatPair($"to-{Pairs.Hub}", "from_each: \"*\"")]
                : Pairs.Sources.Select(source =>
                    FormatPair($"to-{Pairs.Hub}/{source}", $"from: {QuoteIfNeeded(source)}")
                );
        return string.Join('\n', lines.Prepend(PairsHeading));
    }
}
