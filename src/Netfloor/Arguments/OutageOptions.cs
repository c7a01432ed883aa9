using System.CommandLine;
using System.Text;
using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>
/// Declares --outages and its related options, and reads the file that it names into a history from which a command
/// estimates the availability of components.
/// </summary>
internal sealed class OutageOptions
{
    private readonly Option<string> _file = new("--outages")
    {
        Description = "Estimate whatever has no figure from these outages.",
        HelpName = "CSV",
    };
    private readonly TimeOptions _times = new(
        sinceDescription: "The start of the period in which every link was watched.",
        untilDescription: "Its end."
    );
    private readonly Option<double?> _confidence = CommonOptions.CreateParsed(
        "--confidence",
        "X",
        Syntax.Confidence,
        "Of the margin for a short history. Default: 0.95."
    );
    private readonly Option<SharedCausesMode?> _sharedCauses = CommonOptions.CreateParsed(
        "--shared-causes",
        "assume|declared",
        AnalysisSettings.SharedCausesSyntax,
        "Allow for causes that take several links at once, or vouch that every risk group is listed. Default: assume."
    );
    private readonly Option<bool> _excludePlanned = new("--exclude-planned")
    {
        Description = "Leave planned outages out.",
    };
    private readonly Option<bool> _ignoreUnmatched = CommonOptions.CreateIgnoreUnmatched();

    public Option[] All => [_file, .. _times.All, _confidence, _sharedCauses, _excludePlanned, _ignoreUnmatched];

    /// <summary>Tells whether the command line has --outages.</summary>
    /// <exception cref="InputException">A time option such as --since is given without --outages.</exception>
    public bool HasOutageFile(ParseResult parseResult)
    {
        if (parseResult.GetValue(_file) is not null)
        {
            return true;
        }

        var timeOption = Array.Find(_times.All, option => parseResult.GetResult(option) is not null);
        if (timeOption is not null)
        {
            throw new InputException(timeOption.Name, "it is about a file of outages", "Pass --outages too");
        }

        return false;
    }

    /// <summary>Reads the outage file, matches its rows to the network's components, and prints any warnings.</summary>
    public (NetworkHistory History, IReadOnlyList<UnmatchedSubject> Unmatched) Read(
        ParseResult parseResult,
        Network network,
        Encoding? encoding,
        Terminal terminal,
        DateTimeOffset now
    )
    {
        var problems = new ProblemCollector(parseResult.GetRequiredValue(_file));
        var (since, requestedUntil) = _times.ReadPeriod(parseResult, now);
        var noPortNames = new Dictionary<string, string>();
        var log = OutageFile.Read(
            problems,
            OutageLogFormat.Auto,
            encoding,
            _times.ReadSettings(parseResult),
            noPortNames
        );
        if (since is null && !log.HasObservedPeriods)
        {
            problems.AddWarning(
                0,
                "without --since, only the components that it names count as observed, from its first outage on",
                "Pass --since and --until for a tighter bound"
            );
        }

        var until = ClampPeriodEnd(since, requestedUntil, log, now, problems);
        terminal.WriteWarnings(problems.Warnings);

        var finder = new ComponentFinder(network.Components, [], new HashSet<string>());
        var ignoresUnmatched = parseResult.GetValue(_ignoreUnmatched);
        DateTimeOffset GetOpenOutageEnd(ComponentId component, DateTimeOffset start) => now;
        var plan = ImportPlan.Create(log, finder, since, until, GetOpenOutageEnd, ignoresUnmatched, problems);
        foreach (var line in plan.DescribeUnmatched(problems.Source))
        {
            terminal.WriteErrorLine($"warning: {line}");
        }

        if (plan.Period is null && until is null)
        {
            throw problems.Fatal(
                0,
                "it has no outage in the period, so nothing tells where that ends",
                "Pass --since and --until"
            );
        }

        var rules = new CountingRules(Period.Always, CountPlanned: !parseResult.GetValue(_excludePlanned));
        var confidence = parseResult.GetValue(_confidence) ?? new AnalysisSettings().Confidence;
        var history = new NetworkHistory(plan.Histories, rules, confidence, plan.CoversNodes)
        {
            AssumesSharedCauses = parseResult.GetValue(_sharedCauses) != SharedCausesMode.Declared,
        };
        return (history, plan.Unmatched);
    }

    /// <summary>
    /// Moves the end of the period back to the present, or to the log's last time if that is later. Time that has not
    /// passed yet must not count as time without outages.
    /// </summary>
    private static DateTimeOffset? ClampPeriodEnd(
        DateTimeOffset? since,
        DateTimeOffset? until,
        OutageLog log,
        DateTimeOffset now,
        ProblemCollector problems
    )
    {
        var latest = log.Rows.Select(row => row.End ?? row.Start).Append(now).Max();
        if (until is null || until <= latest)
        {
            return until;
        }

        problems.AddWarning(
            0,
            $"--until lies in the future, so the period ends at {DisplayFormat.TimeToTheMinute(latest)}",
            "Give the end of the period that the file covers"
        );
        if (since is null || since >= latest)
        {
            throw problems.Fatal(0, "--since lies in the future too", "Give the period that the file covers");
        }

        return latest;
    }
}
