using System.Text.Json;
using System.Text.RegularExpressions;
using Netfloor.Monitoring.Polling;
using Netfloor.Monitoring.Settings;

namespace Netfloor.Setup;

/// <summary>The text of a first config.</summary>
/// <param name="Auth">The keys of its one credential.</param>
/// <param name="Devices">Those to list.</param>
/// <param name="Follow">Null if neighbours are not followed.</param>
/// <param name="Pairs">Null if there are none to propose.</param>
/// <param name="Target">For each of them, as an unavailability.</param>
internal sealed partial record InitialConfig(
    IEnumerable<(string Key, string Value)> Auth,
    IEnumerable<SurveyedDevice> Devices,
    FollowSettings? Follow,
    ProposedPairs? Pairs,
    double Target
)
{
    public const string AuthName = "default";

    public static string QuoteIfNeeded(string text) =>
        Plain().IsMatch(text) ? text : JsonSerializer.Serialize(text, JsonConventions.Indented);

    public string ToYaml(string listen) =>
        $$"""
            # Written by 'netfloor init'. After a change, run 'netfloor check-config'. docs/configuration.md has every key.
            listen: {{QuoteIfNeeded(listen)}}
            data_dir: data                # holds the history, beside this file

            auths:
              {{AuthName}}: {{Flow(Auth)}}

            devices:
            {{string.Join('\n', Devices.Select(Line))}}
            {{Following()}}
            {{Promises()}}

            # Until there is history, targets are "unproven", and only lost redundancy raises an alarm.
            # To get bounds at once, state the figures that you can vouch for:
            # network:
            #   links: [{match: "*", availability: 99.9%}]
            #   nodes: [{match: "*", availability: 99.999%}]

            """;

    private static string Flow(IEnumerable<(string Key, string Value)> keys) =>
        $"{{{string.Join(", ", keys.Select(entry => $"{entry.Key}: {QuoteIfNeeded(entry.Value)}"))}}}";

    private static string Line(SurveyedDevice device) =>
        device.Reading is null
            ? $"  - {Flow([("address", $"{device.Config.Target.Address}")])}    # did not answer"
            : $"  - {Flow([("address", $"{device.Config.Target.Address}"), ("name", device.Name)])}";

    private string Following() =>
        Follow is null
            ? ""
            : $"\ndiscovery:                    # new neighbours are polled too, but only within these ranges\n"
                + $"  follow: {{ranges: [{string.Join(", ", Follow.Ranges.Select(range => QuoteIfNeeded($"{range}")))}], port: {Follow.Port}}}\n";

    private string Promises()
    {
        const string Heading =
            "pairs:                        # what is promised. These are a start: put in your own sites and targets\n";
        var target = $"target: {DisplayFormat.Target(Target)}";
        return Pairs switch
        {
            null => $"# No two routers are joined yet.\n# pairs: [{{from: A, to: B, {target}}}]",
            { From: [] } => Heading
                + $"  - {{name: {QuoteIfNeeded("to-" + Pairs.Hub)}, from_each: \"*\", to: {QuoteIfNeeded(Pairs.Hub)}, {target}}}",
            _ => Heading
                + string.Join(
                    '\n',
                    Pairs.From.Select(from =>
                        $"  - {{name: {QuoteIfNeeded($"to-{Pairs.Hub}/{from}")}, from: {QuoteIfNeeded(from)}, to: {QuoteIfNeeded(Pairs.Hub)}, {target}}}"
                    )
                ),
        };
    }

    [GeneratedRegex(@"^(?!null\z)[A-Za-z0-9][A-Za-z0-9._/-]*\z", RegexOptions.IgnoreCase)]
    private static partial Regex Plain();
}
