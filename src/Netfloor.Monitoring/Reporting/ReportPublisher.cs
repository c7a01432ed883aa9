using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The pairs, as far as they have been solved for one model and one set of faults.</summary>
internal sealed record SolvedPairs(
    ModelInputs Inputs,
    LiveModel LiveModel,
    AnalysisRequest Request,
    IReadOnlyList<PairProgress> Pairs
);

/// <summary>Holds the report that is served, and withdraws bounds from it that may have stopped holding.</summary>
/// <remarks>
/// When a component fails or the model's inputs change, the solvers have <see cref="GracePeriod"/> to deliver new
/// bounds. If they are too busy, a timer publishes the last report again with the affected lower bounds set to zero.
/// </remarks>
internal sealed class ReportPublisher : IDisposable
{
    /// <summary>A small network is solved again within this time, so its bounds do not dip at each change.</summary>
    public static readonly TimeSpan GracePeriod = TimeSpan.FromMilliseconds(500);

    private readonly Lock _lock = new();
    private readonly Func<ModelInputs> _getCurrentInputs;
    private readonly TimeProvider _time;
    private readonly PairStatusLogger _statusLogger;
    private readonly ITimer _graceTimer;
    private SolvedPairs? _latestSolved;
    private LiveFaults _publishedFaults = LiveFaults.AllUp;
    private bool _hasWithdrawnBounds;
    private bool _isGracePeriodRunning;

    public ReportPublisher(Func<ModelInputs> getCurrentInputs, TimeProvider time, ILogger log)
    {
        _getCurrentInputs = getCurrentInputs;
        _time = time;
        _statusLogger = new PairStatusLogger(log);
        _graceTimer = time.CreateTimer(
            _ => OnGracePeriodEnded(),
            state: null,
            Timeout.InfiniteTimeSpan,
            Timeout.InfiniteTimeSpan
        );
    }

    /// <summary>The report to serve, or null until the first analysis is done.</summary>
    public Report? Report { get; private set; }

    /// <summary>
    /// Whether the report was made for the current config, topology and set of imported outages. It is also true while
    /// there is no report.
    /// </summary>
    public bool IsCurrent => Report is not { } report || report.Version.HasSameModelAs(_getCurrentInputs().Version);

    /// <summary>Starts the grace period if the model's inputs have changed or another component has failed.</summary>
    public void StartGracePeriodIfStale()
    {
        lock (_lock)
        {
            if (!_isGracePeriodRunning && IsStale())
            {
                _isGracePeriodRunning = _graceTimer.Change(GracePeriod, Timeout.InfiniteTimeSpan);
            }
        }
    }

    /// <summary>Offers the solvers' latest results for publication.</summary>
    /// <param name="getSolved">It is called under a lock, so that older results never replace newer ones.</param>
    public void Publish(Func<SolvedPairs> getSolved)
    {
        lock (_lock)
        {
            var solved = getSolved();
            _latestSolved = solved;
            var inputs = _getCurrentInputs();
            var faults = GetCurrentFaults(solved, inputs);

            // If an input changed or a component failed during solving, some of these bounds may not hold. Such results
            // are held back until the next analysis or the end of the grace period, unless there is no report yet or
            // the served one already has withdrawn bounds.
            if (Report is null || _hasWithdrawnBounds || AllBoundsHold(solved, inputs, faults))
            {
                ReplaceReport(solved, inputs, faults);
            }

            StartGracePeriodIfStale();
        }
    }

    public void Dispose() => _graceTimer.Dispose();

    private static bool AllBoundsHold(SolvedPairs solved, ModelInputs inputs, LiveFaults faults) =>
        solved.Inputs.Version.HasSameModelAs(inputs.Version)
        && !solved.Pairs.Any(pair => pair.IsLiveBoundInvalidatedBy(faults));

    private static List<PairProgress> WithdrawDoubtfulBounds(SolvedPairs solved, ModelInputs inputs, LiveFaults faults)
    {
        if (!solved.Inputs.Version.HasSameModelAs(inputs.Version))
        {
            var change = solved.Inputs.GetChangeTo(inputs);
            return [.. solved.Pairs.Select(pair => pair.ApplyChange(change, faults))];
        }

        return
        [
            .. solved.Pairs.Select(pair =>
                pair.IsLiveBoundInvalidatedBy(faults) ? pair.ApplyChange(ModelChange.None, faults) : pair
            ),
        ];
    }

    private void OnGracePeriodEnded()
    {
        lock (_lock)
        {
            _isGracePeriodRunning = false;
            if (_latestSolved is { } solved && IsStale())
            {
                var inputs = _getCurrentInputs();
                ReplaceReport(solved, inputs, GetCurrentFaults(solved, inputs));
            }
        }
    }

    private bool IsStale()
    {
        if (_latestSolved is null)
        {
            return false;
        }

        return !IsCurrent || HasNewlyUnusableComponents(GetCurrentFaults(_latestSolved, _getCurrentInputs()));
    }

    /// <summary>Tells whether a further component has become unusable since the served report was made.</summary>
    private bool HasNewlyUnusableComponents(LiveFaults faults) => faults.GetLossesSince(_publishedFaults).Any();

    private LiveFaults GetCurrentFaults(SolvedPairs solved, ModelInputs inputs)
    {
        var solvedFaults = solved.Request.Faults;
        var inMaintenance = solved.LiveModel.GetComponentsInMaintenance(_time.GetUtcNow());

        // Reusing the solved faults saves a pass over all links, and lets later comparisons go by reference.
        var areUnchanged =
            inputs.State.Version == solved.Inputs.State.Version
            && inMaintenance.SequenceEqual(solvedFaults.InMaintenance);
        return areUnchanged ? solvedFaults : inputs.State.ToLiveFaults(inMaintenance);
    }

    private void ReplaceReport(SolvedPairs solved, ModelInputs inputs, LiveFaults faults)
    {
        var pairs = WithdrawDoubtfulBounds(solved, inputs, faults);

        // The version counts the reports in which a further component became unusable, as by failing.
        var lossCount = (Report?.Version.Losses ?? 0) + (HasNewlyUnusableComponents(faults) ? 1 : 0);
        var report = new Report(
            solved.LiveModel,
            solved.Request.Faults,
            pairs.ConvertAll(pair => pair.Report),
            solved.Request.Settings,
            _time.GetUtcNow()
        )
        {
            Version = inputs.Version with { Losses = lossCount },
            ModelVersion = solved.Inputs.Version,
        };

        Report = report;
        _publishedFaults = faults;
        _hasWithdrawnBounds =
            report.IsModelOutdated || !pairs.SequenceEqual(solved.Pairs, ReferenceEqualityComparer.Instance);
        _isGracePeriodRunning = false;
        _graceTimer.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        foreach (var pair in report.Pairs.Where(pair => !pair.IsProvisional))
        {
            _statusLogger.LogChanges(pair);

            // During start-up, evidence is lacking for many paths only because it has not been read yet.
            if (solved.Inputs.State.IsSettled)
            {
                _statusLogger.LogLeftOutPaths(pair);
            }
        }
    }
}
