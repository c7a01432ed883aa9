using System.CommandLine;
using System.Text;
using Netfloor.Formats.Importing;
using Netfloor.Formats.OutageLogs;
using Netfloor.Output;

namespace Netfloor.Arguments;

/// <summary>The options with which an offline command estimates figures from a file of outages.</summary>
internal sealed class OutageOptions
{
    private readonly Option<string> _file = new("--outages")
    {
        Description = "Estimate whatever has no figure from these outages.",
        HelpName = "CSV",
    };
    private readonly TimeOptions _period = new("The start of the period in which every link was watched.", "Its end.");
    private readonly Option<double?> _confidence = CommonOptions.Parsed(
        "--confidence",
        "X",
        Syntax.Confidence,
        "Of the margin for a short history. Default: 0.95."
    );
    private readonly Option<SharedCausesMode?> _sharedCauses = CommonOptions.Parsed(
        "--shared-causes",
        "assume|declared",
        AnalysisSettings.SharedCausesSyntax,
        "Allow for causes that take several links at once, or vouch that every risk group is listed. Default: assume."
    );
    private readonly Option<bool> _excludePlanned = new("--exclude-planned")
    {
        Description = "Leave planned outages out.",
    };

    private readonly Option<bool> _ignoreUnmatched = CommonOptions.IgnoreUnmatched();

    public Option[] All => [_file, .. _period.All, _confidence, _sharedCauses, _excludePlanned, _ignoreUnmatched];

    /// <exception cref="InputException">An option that needs outages is given without them.</exception>
    public bool AreGiven(ParseResult given) =>
        given.GetValue(_file) is not null
        || (
            Array.Find(_period.All, option => given.GetResult(option) is not null) is { } stray
                ? throw new InputException(stray.Name, "it is about a file of outages", "Pass --outages too")
                : false
        );

    public (NetworkHistory History, IReadOnlyList<UnmatchedSubject> Unmatched) Read(
        ParseResult given,
        Network network,
        Encoding? encoding,
        Terminal terminal,
        DateTimeOffset now
    )
    {
        var problems = new ProblemCollector(given.GetRequiredValue(_file));
        var (since, until) = _period.ReadPeriod(given, now);
        var log = OutageFile.Read(
            problems,
            OutageLogFormat.Auto,
            encoding,
            _period.ReadSettings(given),
            new Dictionary<string, string>()
        );
        if (since is null && !log.HasObservedPeriods)
        {
            problems.AddWarning(
                0,
                "without --since, only the components that it names count as observed, from its first outage on",
                "Pass --since and --until for a tighter bound"
            );
        }

        var latest = log.Rows.Select(row => row.End ?? row.Start).Append(now).Max();
        if (until > latest)
        {
            problems.AddWarning(
                0,
                $"--until lies in the future, so the period ends at {DisplayFormat.TimeToTheMinute(latest)}",
                "Give the end of the period that the file covers"
            );
            until =
                since < latest
                    ? latest
                    : throw problems.Fatal(0, "--since lies in the future too", "Give the period that the file covers");
        }

        terminal.WriteWarnings(problems.Warnings);
        var finder = new ComponentFinder(network.Components, [], new HashSet<string>());
        var plan = ImportPlan.Create(
            log,
            finder,
            since,
            until,
            (_, _) => now,
            given.GetValue(_ignoreUnmatched),
            problems
        );
        foreach (var line in plan.DescribeUnmatched(problems.Source))
        {
            terminal.WriteErrorLine($"warning: {line}");
        }

        return plan.Period is null && until is null
            ? throw problems.Fatal(
                0,
                "it has no outage in the period, so nothing tells where that ends",
                "Pass --since and --until"
            )
            : (
                new NetworkHistory(
                    plan.Histories,
                    new CountingRules(Period.Always, !given.GetValue(_excludePlanned)),
                    given.GetValue(_confidence) ?? new AnalysisSettings().Confidence,
                    plan.CoversNodes
                )
                {
                    AssumesSharedCauses = given.GetValue(_sharedCauses) != SharedCausesMode.Declared,
                },
                plan.Unmatched
            );
    }
}
