using System.Globalization;
using System.Text.Json;
using Netfloor.Formats.Input;
using Netfloor.Formats.Text;

namespace Netfloor.Formats.OutageLogs;

/// <summary>
/// Reads the history of ports from the ifOperStatus and ifAdminStatus series on a Prometheus server. A gap in a series
/// counts as unobserved, and not as down.
/// </summary>
/// <param name="server">The Prometheus server, or another with the same API.</param>
/// <param name="options">Selects the series.</param>
/// <param name="step">The resolution. Each step takes its worst sample, so a shorter outage is still seen.</param>
internal sealed class PrometheusHistoryReader(RemoteServer server, PrometheusSeriesOptions options, TimeSpan step)
{
    // The server refuses a query with more than 11,000 steps or 50 million samples.
    private const int MaxStepsPerQuery = 10_000;
    private const int MaxPortsPerQuery = 50;

    // When a series stops, the server goes on repeating its last sample for this long.
    private const int LookbackSeconds = 300;

    // These are the values of ifOperStatus in IF-MIB.
    private const int StatusUp = 1;
    private const int StatusDown = 2;
    private const int StatusUnknown = 4;

    private const string RegexMetacharacters = @"\.+*?()|[]{}^$";

    private readonly long _stepSeconds = Math.Max(1, (long)step.TotalSeconds);

    /// <summary>
    /// Reads the ports that <paramref name="isWanted"/> accepts. Each other port gets one row of zero length, so that
    /// it can be reported as unmatched.
    /// </summary>
    /// <exception cref="IOException">
    /// The server cannot be reached, or its response is invalid or incomplete.
    /// </exception>
    public OutageLog Read(Period period, Func<LogSubject, bool> isWanted)
    {
        try
        {
            return ReadPorts(period, isWanted);
        }
        catch (Exception exception) when (IsMalformedResponse(exception))
        {
            throw new IOException(
                $"{server.BaseUrl} does not answer as a Prometheus server does. For LibreNMS, pass --format librenms",
                exception
            );
        }
    }

    private static bool IsMalformedResponse(Exception exception) =>
        exception
            is JsonException
                or KeyNotFoundException
                or InvalidOperationException
                or FormatException
                or IndexOutOfRangeException;

    private static string Quote(string text) => JsonSerializer.Serialize(text, JsonConventions.Indented);

    private static string EscapeRegex(string text) =>
        string.Concat(
            text.Select(character => RegexMetacharacters.Contains(character) ? $"\\{character}" : $"{character}")
        );

    private static Period CreatePeriod(long startSeconds, long endSeconds) =>
        new(DateTimeOffset.FromUnixTimeSeconds(startSeconds), DateTimeOffset.FromUnixTimeSeconds(endSeconds));

    private static string? FindIncompletenessWarning(JsonElement response)
    {
        if (
            response.TryGetProperty("warnings", out var warnings)
            && warnings.ValueKind == JsonValueKind.Array
            && warnings.GetArrayLength() > 0
        )
        {
            return $"{warnings[0]}";
        }

        var isPartial = response.TryGetProperty("isPartial", out var flag) && flag.ValueKind == JsonValueKind.True;
        return isPartial ? "isPartial" : null;
    }

    private OutageLog ReadPorts(Period period, Func<LogSubject, bool> isWanted)
    {
        var rows = new List<LogRow>();
        var wantedSeries = new List<PrometheusSeries>();
        foreach (var series in ListSeries(period))
        {
            if (isWanted(series.Subject))
            {
                wantedSeries.Add(series);
            }
            else
            {
                rows.Add(new LogRow(Line: 0, series.Subject, period.Start, period.Start, LogRowKind.Observed));
            }
        }

        var seriesByDevice = wantedSeries.GroupBy(series =>
            (series.Metric, series.Device, series.Subject.Name, series.PortLabel)
        );
        foreach (var batch in seriesByDevice.SelectMany(deviceSeries => deviceSeries.Chunk(MaxPortsPerQuery)))
        {
            rows.AddRange(ReadBatch(batch, period));
        }

        return new OutageLog("Prometheus", rows) { HasObservedPeriods = true };
    }

    private List<PrometheusSeries> ListSeries(Period period)
    {
        var nameMatcher = options.Metric is { } metric
            ? "__name__=" + Quote(metric)
            : "__name__=~\"(.*_)?ifOperStatus(_info)?\"";
        using var response = CallApi(
            "series",
            ("match[]", "{" + nameMatcher + "," + options.Matchers + "}"),
            ("start", $"{period.Start.ToUnixTimeSeconds()}"),
            ("end", $"{period.End.ToUnixTimeSeconds()}")
        );
        var labelSets = response.RootElement.GetProperty("data").EnumerateArray();
        return [.. labelSets.Select(labels => PrometheusSeries.FromLabels(labels, options)).Distinct()];
    }

    /// <summary>Reads several ports of one device together.</summary>
    private List<LogRow> ReadBatch(PrometheusSeries[] batch, Period period)
    {
        var (subject, operMetric, device, portLabel) = batch[0];
        var portRegex = string.Join('|', batch.Select(series => EscapeRegex(series.Subject.Port!)));
        var operRunsByPort = ReadRuns(operMetric, "ifOperStatus");
        var adminMetric = operMetric.Replace("Oper", "Admin").Replace("oper", "admin");
        var adminRunsByPort = adminMetric == operMetric ? [] : ReadRuns(adminMetric, "ifAdminStatus");

        var rows = new List<LogRow>();
        foreach (var (port, operRuns) in operRunsByPort)
        {
            var adminRuns = adminRunsByPort.GetValueOrDefault(port, []);
            rows.AddRange(
                ConvertToRows(subject with { Port = port }, operRuns, adminRuns, period.End.ToUnixTimeSeconds())
            );
        }

        return rows;

        Dictionary<string, List<StatusRun>> ReadRuns(string metric, string stateLabel)
        {
            var matchers =
                $"__name__={Quote(metric)},{device.Name}={Quote(device.Value)},"
                + $"{portLabel}=~{Quote(portRegex)},{options.Matchers}";
            var query = BuildWorstStatusQuery(matchers.TrimEnd(',', ' '), stateLabel, portLabel);
            return QueryStatusRuns(query, portLabel, period);
        }
    }

    /// <summary>Builds PromQL that gives each port's highest status value in each step.</summary>
    /// <remarks>
    /// The status is exported either as a gauge, or as a state set: one series for each state, which has the value 1
    /// while that state holds. The query maps a state set to the gauge's values.
    /// </remarks>
    private string BuildWorstStatusQuery(string matchers, string stateLabel, string portLabel)
    {
        var gauge = SelectMaxInStep("=\"\"");
        var isUp = SelectMaxInStep("=\"up\"");
        var isDown = SelectMaxInStep("!~\"|up|unknown\"");
        var isUnknown = SelectMaxInStep("=\"unknown\"");
        var stateSet = $"({isUp} == 1) or {StatusDown} * ({isDown} == 1) or {StatusUnknown} * ({isUnknown} == 1)";

        // Editing a port's alias starts a new series, which "max by" joins to the old one.
        return $"max by ({portLabel}) ({gauge} or {stateSet})";

        string SelectMaxInStep(string stateMatcher)
        {
            var selector = "{" + matchers + "," + stateLabel + stateMatcher + "}";
            var rangeMilliseconds = (_stepSeconds * 1000) - 1;

            // A step that is shorter than the scrape interval may have no sample, and then takes the latest one.
            return $"(max_over_time({selector}[{rangeMilliseconds}ms]) or {selector})";
        }
    }

    /// <summary>Runs a range query page by page, and returns each port's runs of steps in time order.</summary>
    private Dictionary<string, List<StatusRun>> QueryStatusRuns(string query, string portLabel, Period period)
    {
        var runsByPort = new Dictionary<string, List<StatusRun>>();

        // Steps are aligned to multiples of their length, so that an import over another period gives the same outages.
        var firstStep = (period.Start.ToUnixTimeSeconds() + _stepSeconds - 1) / _stepSeconds * _stepSeconds;
        var end = period.End.ToUnixTimeSeconds();
        var pageSeconds = MaxStepsPerQuery * _stepSeconds;
        for (var pageStart = firstStep; pageStart <= end; pageStart += pageSeconds)
        {
            var pageEnd = Math.Min(end, pageStart + pageSeconds - _stepSeconds);
            using var page = CallApi(
                "query_range",
                ("query", query),
                ("start", $"{pageStart}"),
                ("end", $"{pageEnd}"),
                ("step", $"{_stepSeconds}")
            );
            foreach (var result in page.RootElement.GetProperty("data").GetProperty("result").EnumerateArray())
            {
                var port = result.GetProperty("metric").TryGetProperty(portLabel, out var label)
                    ? label.GetString()!
                    : "";
                runsByPort.TryAdd(port, []);
                AppendSamples(runsByPort[port], result.GetProperty("values"));
            }
        }

        return runsByPort;
    }

    /// <summary>Extends the last run or starts a new one for each sample. An unknown status leaves a gap.</summary>
    private void AppendSamples(List<StatusRun> runs, JsonElement samples)
    {
        foreach (var sample in samples.EnumerateArray())
        {
            var time = (long)sample[0].GetDouble();
            var status = double.Parse(sample[1].GetString()!, CultureInfo.InvariantCulture);
            if (status == StatusUnknown)
            {
                continue;
            }

            var isDown = status != StatusUp;
            if (runs is [.., var lastRun] && lastRun.LastStep + _stepSeconds == time && lastRun.IsDown == isDown)
            {
                runs[^1] = lastRun with { LastStep = time };
            }
            else
            {
                runs.Add(new StatusRun(time, time, isDown));
            }
        }
    }

    /// <summary>
    /// Gives an observed period for each run, and an outage for each run that is down. An outage is planned if the port
    /// was administratively down at its start.
    /// </summary>
    private IEnumerable<LogRow> ConvertToRows(
        LogSubject port,
        List<StatusRun> operRuns,
        List<StatusRun> adminRuns,
        long queryEnd
    )
    {
        var shutdowns = adminRuns
            .Where(run => run.IsDown)
            .Select(run => CreatePeriod(run.FirstStep, run.LastStep))
            .ToList();
        foreach (var (index, run) in operRuns.Index())
        {
            var period = GetObservedPeriod(operRuns, index, queryEnd);
            yield return new LogRow(Line: 0, port, period.Start, period.End, LogRowKind.Observed);
            if (run.IsDown)
            {
                var isPlanned = shutdowns.Within(CreatePeriod(run.FirstStep, run.FirstStep + _stepSeconds)).Any();
                var kind = isPlanned ? LogRowKind.Planned : LogRowKind.Down;
                yield return new LogRow(Line: 0, port, period.Start, period.End, kind);
            }
        }
    }

    private Period GetObservedPeriod(List<StatusRun> runs, int index, long queryEnd)
    {
        var run = runs[index];
        var previousStep = run.FirstStep - _stepSeconds;
        var nextStep = run.LastStep + _stepSeconds;
        var hasAdjacentNext = index + 1 < runs.Count && runs[index + 1].FirstStep == nextStep;
        if (run.IsDown)
        {
            // As in live polling, an outage runs from the last sample that was up to the next one that is.
            return CreatePeriod(previousStep, hasAdjacentNext ? nextStep : run.LastStep);
        }

        var hasAdjacentPrevious = index > 0 && runs[index - 1].LastStep == previousStep;
        var start = hasAdjacentPrevious ? previousStep : run.FirstStep;

        // Just before a gap, the samples may only be the server's repeats, so they do not count as uptime.
        var isBeforeGap = !hasAdjacentNext && nextStep <= queryEnd;
        return CreatePeriod(start, isBeforeGap ? Math.Max(start, run.LastStep - LookbackSeconds) : run.LastStep);
    }

    private JsonDocument CallApi(string route, params (string Name, string Value)[] form)
    {
        var fields = form.Select(field => KeyValuePair.Create(field.Name, field.Value));
        var response = JsonDocument.Parse(server.Fetch("/api/v1/" + route, fields));
        var root = response.RootElement;
        if (root.ValueKind != JsonValueKind.Object || !root.TryGetProperty("data", out _))
        {
            throw new JsonException();
        }

        // A query front end answers with what it has when a store is unreachable, and the missing samples may be the
        // outages.
        if (FindIncompletenessWarning(root) is { } warning)
        {
            throw new IOException(
                $"{server.BaseUrl} may have given only a part of its data, so nothing was imported. It warns: "
                    + $"{Spelling.Quote(warning)}"
            );
        }

        return response;
    }

    /// <summary>
    /// Consecutive steps in which a port was always up, or in each of which it was down at some time. The times are
    /// Unix seconds.
    /// </summary>
    private readonly record struct StatusRun(long FirstStep, long LastStep, bool IsDown);
}
