using System.CommandLine;
using Netfloor.Arguments;
using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;
using Netfloor.Monitoring.Modelling;
using Netfloor.Output;

namespace Netfloor.Commands;

/// <summary>
/// Implements <c>netfloor history import</c>, which reads outages from a file, Prometheus or LibreNMS, matches them to
/// the network's components, and merges them into the service's database.
/// </summary>
internal sealed class HistoryImportCommand(Terminal terminal, TimeProvider time)
{
    private readonly ImportSourceOptions _source = new();
    private readonly Option<string> _config = CommonOptions.CreateConfig();
    private readonly Option<bool> _keepUnmatched = new("--keep-unmatched")
    {
        Description = "Store rows about link:NAME, node:NAME or group:NAME even if the network has no such component.",
    };
    private readonly Option<bool> _ignoreUnmatched = CommonOptions.CreateIgnoreUnmatched();
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Say what would change, and store nothing.",
    };
    private readonly Option<bool> _json = CommonOptions.CreateJson();

    public Command Create()
    {
        var command = new Command(
            "import",
            "Add outages from a file or another monitoring system. Importing twice changes nothing."
        );
        command.Add(_source.SourceArgument);
        command.AddOptions([_config, .. _source.All, _keepUnmatched, _ignoreUnmatched, _dryRun, _json]);
        command.SetAction(Run);
        return command;
    }

    private static void RejectFutureRows(OutageLog log, DateTimeOffset now, ProblemCollector problems)
    {
        var latestAllowed = now + CountingRules.SameEvent;
        foreach (var row in log.Rows.Where(row => (row.End ?? row.Start) > latestAllowed))
        {
            problems.AddError(row.Line, "this row lies in the future", "Check it, and --timezone, or pass --until now");
        }
    }

    /// <summary>Returns the end that an earlier import stored for an outage that is still open, if any.</summary>
    private static DateTimeOffset? FindStoredEnd(StoredNetwork stored, ComponentId component, DateTimeOffset start) =>
        stored
            .Store.Read(component)
            .Outages.Where(outage => outage.IsOpen && outage.Period.Contains(start))
            .Max(outage => (DateTimeOffset?)outage.Period.End);

    private static int CountOutages(ImportPlan plan) => plan.Histories.Values.Sum(history => history.Outages.Count);

    private static object ToJson(OutageLog log, ImportPlan plan, ImportOutcome outcome, bool isDryRun) =>
        new
        {
            Format = log.Format.ToLowerInvariant(),
            Outages = CountOutages(plan),
            outcome.NewOutages,
            outcome.ChangedComponents,
            ObservedComponents = plan.Histories.Count,
            Since = plan.Period?.Start,
            Until = plan.Period?.End,
            IgnoredRows = log.IgnoredRowCount,
            plan.Unmatched,
            NoCleanTime = plan.DoubtfulComponents.Select(id => $"{id}"),
            DryRun = isDryRun,
        };

    private void Run(ParseResult parseResult)
    {
        var now = GetNextWholeSecond();
        var (since, until) = _source.Times.ReadPeriod(parseResult, now);
        if (until > now)
        {
            until = now;
        }

        using var stored = StoredNetwork.Open(parseResult.GetRequiredValue(_config), time, mustExist: false);
        var finder = stored.CreateComponentFinder(parseResult.GetValue(_keepUnmatched));
        var (log, problems) = _source.Read(parseResult, finder, since, until ?? now);
        terminal.WriteWarnings(problems.Warnings);
        if (until is null)
        {
            RejectFutureRows(log, now, problems);
        }

        var hasLinks = finder.Components.Any(id => id.Kind == ComponentKind.Link);
        if (stored.IsAwaitingDiscovery && !hasLinks && log.Rows.Any(row => row.Subject.Port is not null))
        {
            problems.AddError(
                0,
                "no link has been discovered yet, so no port can be matched",
                "Start 'netfloor run', give it a minute, and import while it runs"
            );
        }

        // An outage that is still open has lasted until now, but importing it again must not make it longer.
        DateTimeOffset GetOpenOutageEnd(ComponentId component, DateTimeOffset start) =>
            FindStoredEnd(stored, component, start) ?? now;

        var ignoresUnmatched = parseResult.GetValue(_ignoreUnmatched);
        var plan = ImportPlan.Create(log, finder, since, until, GetOpenOutageEnd, ignoresUnmatched, problems);
        var isDryRun = parseResult.GetValue(_dryRun);
        var outcome = stored.Store.Import(plan.Histories, isDryRun);
        if (parseResult.GetValue(_json))
        {
            terminal.WriteJson(ToJson(log, plan, outcome, isDryRun));
        }
        else
        {
            PrintOutcome(log, plan, outcome, isDryRun);
            PrintCoverage(log, plan, problems.Source);
        }
    }

    private DateTimeOffset GetNextWholeSecond() =>
        DateTimeOffset.FromUnixTimeSeconds(time.GetUtcNow().ToUnixTimeSeconds() + 1);

    private void PrintOutcome(OutageLog log, ImportPlan plan, ImportOutcome outcome, bool isDryRun)
    {
        var effect = outcome.ChangedComponents switch
        {
            0 => "Nothing has changed.",
            _ when isDryRun => "Nothing was stored.",
            _ => "Stored.",
        };
        var outages = DisplayFormat.Count(CountOutages(plan), "outage");
        terminal.WriteLine($"{log.Format}: {outages}, of which {outcome.NewOutages:N0} new after merging. {effect}");
    }

    /// <summary>Prints the period that counts as observed, and the rows that were left out.</summary>
    private void PrintCoverage(OutageLog log, ImportPlan plan, string sourceName)
    {
        if (plan.Period is { } period)
        {
            var components = DisplayFormat.Count(plan.Histories.Count, "component");
            var qualifier = log.HasObservedPeriods ? "where the source says so, " : "";
            var start = DisplayFormat.TimeToTheMinute(period.Start);
            var end = DisplayFormat.TimeToTheMinute(period.End);
            terminal.WriteLine($"Counted as observed: {components}, {qualifier}from {start} to {end}.");
        }

        foreach (var line in plan.DescribeUnmatched(sourceName))
        {
            terminal.WriteLine(line);
        }

        if (log.IgnoredRowCount > 0)
        {
            terminal.WriteLine($"Ignored: {DisplayFormat.Count(log.IgnoredRowCount, "row")} about other things.");
        }
    }
}
