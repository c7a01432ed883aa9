using System.Globalization;
using System.Text.Json;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.OutageLogs;

/// <summary>Reads ifOperStatus from a Prometheus server. A gap in a series is unobserved, and not down.</summary>
/// <param name="server">The server.</param>
/// <param name="choice">Which series.</param>
/// <param name="step">The resolution. An outage shorter than it is still seen.</param>
internal sealed class PrometheusHistoryReader(RemoteServer server, PrometheusSeriesOptions choice, TimeSpan step)
{
    // The server refuses more than 11,000 steps in one query, and 50 million samples.
    private const int StepsInQuery = 10_000;
    private const int PortsInQuery = 50;

    // For this long after its last sample, the server goes on giving a series that has stopped.
    private const int LookbackSeconds = 300;

    private readonly long _step = Math.Max(1, (long)step.TotalSeconds);

    public OutageLog Read(Period period, Func<LogSubject, bool> isWanted)
    {
        try
        {
            return ReadPorts(period, isWanted);
        }
        catch (Exception failure)
            when (failure
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or IndexOutOfRangeException
            )
        {
            throw new IOException(
                $"{server.BaseUrl} does not answer as a Prometheus server does. For LibreNMS, pass --format librenms",
                failure
            );
        }
    }

    private OutageLog ReadPorts(Period period, Func<LogSubject, bool> isWanted)
    {
        using var listing = Ask(
            "series",
            (
                "match[]",
                $"{{__name__{(choice.Metric is { } named ? "=" + Quoted(named) : "=~\"(.*_)?ifOperStatus(_info)?\"")},{choice.Matchers}}}"
            ),
            ("start", $"{period.Start.ToUnixTimeSeconds()}"),
            ("end", $"{period.End.ToUnixTimeSeconds()}")
        );
        var ports = listing
            .RootElement.GetProperty("data")
            .EnumerateArray()
            .Select(labels => PrometheusSeries.FromLabels(labels, choice))
            .Distinct()
            .ToLookup(port => isWanted(port.Subject));
        List<LogRow> rows =
        [
            .. ports[false]
                .Select(port => new LogRow(0, port.Subject, period.Start, period.Start, LogRowKind.Observed)),
        ];
        foreach (
            var batch in ports[true]
                .GroupBy(port => (port.Metric, port.Device, port.Subject.Name, port.PortLabel))
                .SelectMany(device => device.Chunk(PortsInQuery))
        )
        {
            var names = string.Join(
                '|',
                batch.Select(port =>
                    string.Concat(port.Subject.Port!.Select(c => @"\.+*?()|[]{}^$".Contains(c) ? $"\\{c}" : $"{c}"))
                )
            );
            var (_, metric, (label, device), by) = batch[0];
            string Selector(string name) =>
                $"__name__={Quoted(name)},{label}={Quoted(device)},{by}=~{Quoted(names)},{choice.Matchers}".TrimEnd(
                    ',',
                    ' '
                );
            var admin = metric.Replace("Oper", "Admin").Replace("oper", "admin");
            var (states, settings) = (
                Worst(Selector(metric), "ifOperStatus", by, period),
                admin == metric ? [] : Worst(Selector(admin), "ifAdminStatus", by, period)
            );
            foreach (var (name, runs) in states)
            {
                rows.AddRange(
                    RowsOf(
                        batch[0].Subject with
                        {
                            Port = name,
                        },
                        runs,
                        settings.GetValueOrDefault(name, []),
                        period.End.ToUnixTimeSeconds()
                    )
                );
            }
        }

        return new OutageLog("Prometheus", rows) { HasObservedPeriods = true };
    }

    private static string Quoted(string text) => JsonSerializer.Serialize(text, JsonConventions.Indented);

    // As in polling, an outage runs from the last sample that was up to the next one.
    private IEnumerable<LogRow> RowsOf(LogSubject port, List<Run> states, List<Run> settings, long until)
    {
        Period Between(long start, long end) =>
            new(DateTimeOffset.FromUnixTimeSeconds(start), DateTimeOffset.FromUnixTimeSeconds(end));
        var shut = settings.Where(run => run.IsDown).Select(run => Between(run.First, run.Last)).ToList();
        foreach (var (index, run) in states.Index())
        {
            var follows = index > 0 && states[index - 1].Last + _step == run.First;
            var isFollowed = index + 1 < states.Count && states[index + 1].First == run.Last + _step;
            var start = follows || run.IsDown ? run.First - _step : run.First;
            var hasStopped = !run.IsDown && !isFollowed && run.Last + _step <= until;
            var span = Between(
                start,
                hasStopped ? Math.Max(start, run.Last - LookbackSeconds)
                    : run.IsDown && isFollowed ? run.Last + _step
                    : run.Last
            );
            yield return new LogRow(0, port, span.Start, span.End, LogRowKind.Observed);
            if (run.IsDown)
            {
                var isPlanned = shut.Within(Between(run.First, run.First + _step)).Any();
                yield return new LogRow(
                    0,
                    port,
                    span.Start,
                    span.End,
                    isPlanned ? LogRowKind.Planned : LogRowKind.Down
                );
            }
        }
    }

    /// <summary>By port: runs of steps in which it was up throughout, or was not.</summary>
    private Dictionary<string, List<Run>> Worst(string matchers, string stateLabel, string label, Period period)
    {
        // Steps lie on a fixed grid, so that an import over another period gives the same outages. The second half serves a step
        // that is shorter than the scrape interval. An edited alias starts a new series, which "max by" joins again.
        string Most(string state) =>
            $"(max_over_time({{{matchers},{stateLabel}{state}}}[{(_step * 1000) - 1}ms]) or {{{matchers},{stateLabel}{state}}})";

        // As a state set there is a series for each state, which is 1 while that holds. These give the numbers of the plain gauge.
        var states =
            $"({Most("=\"up\"")} == 1) or 2 * ({Most("!~\"|up|unknown\"")} == 1) or 4 * ({Most("=\"unknown\"")} == 1)";
        var query = $"max by ({label}) ({Most("=\"\"")} or {states})";
        var (runsOf, last) = (new Dictionary<string, List<Run>>(), period.End.ToUnixTimeSeconds());
        for (
            var first = (period.Start.ToUnixTimeSeconds() + _step - 1) / _step * _step;
            first <= last;
            first += StepsInQuery * _step
        )
        {
            using var page = Ask(
                "query_range",
                ("query", query),
                ("start", $"{first}"),
                ("end", $"{Math.Min(last, first + ((StepsInQuery - 1) * _step))}"),
                ("step", $"{_step}")
            );
            foreach (var result in page.RootElement.GetProperty("data").GetProperty("result").EnumerateArray())
            {
                var name = result.GetProperty("metric").TryGetProperty(label, out var value) ? value.GetString()! : "";
                var runs = runsOf.GetValueOrDefault(name) ?? (runsOf[name] = []);
                foreach (var sample in result.GetProperty("values").EnumerateArray())
                {
                    const int Up = 1,
                        Unknown = 4;
                    var (at, status) = (
                        (long)sample[0].GetDouble(),
                        double.Parse(sample[1].GetString()!, CultureInfo.InvariantCulture)
                    );
                    if (
                        runs is [.., var run]
                        && run.Last + _step == at
                        && run.IsDown == (status != Up)
                        && status != Unknown
                    )
                    {
                        runs[^1] = run with { Last = at };
                    }
                    else if (status != Unknown)
                    {
                        runs.Add(new Run(at, at, status != Up));
                    }
                }
            }
        }

        return runsOf;
    }

    private JsonDocument Ask(string route, params (string Name, string Value)[] form)
    {
        var answer = JsonDocument.Parse(
            server.Fetch("/api/v1/" + route, form.Select(field => KeyValuePair.Create(field.Name, field.Value)))
        );
        var root =
            answer.RootElement is { ValueKind: JsonValueKind.Object } whole && whole.TryGetProperty("data", out _)
                ? whole
                : throw new JsonException();

        // A front end answers with what it has when a store is away, and the missing samples may be the outages.
        var warning =
            root.TryGetProperty("warnings", out var warnings)
            && warnings is { ValueKind: JsonValueKind.Array }
            && warnings.GetArrayLength() > 0
                ? $"{warnings[0]}"
            : root.TryGetProperty("isPartial", out var partial) && partial.ValueKind == JsonValueKind.True ? "isPartial"
            : null;
        return warning is null
            ? answer
            : throw new IOException(
                $"{server.BaseUrl} may have given only a part of its data, so nothing was imported. It warns: {Spelling.Quote(warning)}"
            );
    }

    private readonly record struct Run(long First, long Last, bool IsDown);
}
