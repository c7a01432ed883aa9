using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The pairs as far as they have been solved for one model.</summary>
internal sealed record SolvedPairs(
    ModelInputs Inputs,
    LiveModel LiveModel,
    AnalysisRequest Request,
    IReadOnlyList<PairProgress> Pairs
);

/// <summary>Holds the report that is served, and never lets a bound outlast its proof by more than <see cref="GracePeriod"/>, however busy the solvers are.</summary>
internal sealed class ReportPublisher : IDisposable
{
    /// <summary>Long enough for a small network to be solved again, so that its bounds do not dip to nothing at each change.</summary>
    public static readonly TimeSpan GracePeriod = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly Func<ModelInputs> _current;
    private readonly TimeProvider _time;
    private readonly PairStatusLogger _news;
    private readonly ITimer _deadline;
    private SolvedPairs? _solved;
    private ModelInputs? _shownFor;
    private LiveFaults _shownUnder = LiveFaults.AllUp;
    private bool _hasWithdrawn;
    private bool _isWaiting;
    private long _revision;

    public ReportPublisher(Func<ModelInputs> current, TimeProvider time, ILogger log)
    {
        _current = current;
        _time = time;
        _news = new PairStatusLogger(log);
        _deadline = time.CreateTimer(_ => Withdraw(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Null until the first analysis is done.</summary>
    public Report? Report { get; private set; }

    /// <summary>Whether the report, if there is one, holds for the inputs as they are now.</summary>
    public bool IsCurrent => _shownFor?.AreSameAs(_current()) != false;

    /// <summary>Starts the grace, if the inputs have changed or something more is out.</summary>
    public void StartGracePeriodIfStale()
    {
        lock (_gate)
        {
            if (!_isWaiting && !Holds())
            {
                _isWaiting = _deadline.Change(GracePeriod, Timeout.InfiniteTimeSpan);
            }
        }
    }

    /// <param name="take">Gives what has been solved. It is called under the lock, so that no older view replaces a newer one.</param>
    public void Publish(Func<SolvedPairs> take)
    {
        lock (_gate)
        {
            _solved = take();
            var (now, present) = Present(_solved);

            // What is outdated already waits for the analysis that is on its way, or else for the end of the grace.
            if (
                Report is null
                || _hasWithdrawn
                || (_solved.Inputs.AreSameAs(now) && !_solved.Pairs.Any(pair => pair.IsLiveBoundInvalidatedBy(present)))
            )
            {
                Show(_solved, now, present);
            }

            StartGracePeriodIfStale();
        }
    }

    public void Dispose() => _deadline.Dispose();

    private void Withdraw()
    {
        lock (_gate)
        {
            _isWaiting = false;
            if (!Holds())
            {
                var (now, present) = Present(_solved!);
                Show(_solved!, now, present);
            }
        }
    }

    private bool Holds() =>
        _solved is null || (IsCurrent && !Present(_solved).Condition.GetLossesSince(_shownUnder).Any());

    private (ModelInputs Inputs, LiveFaults Condition) Present(SolvedPairs solved)
    {
        var (now, asked, work) = (
            _current(),
            solved.Request.Faults,
            solved.LiveModel.GetComponentsInMaintenance(_time.GetUtcNow())
        );
        return (
            now,
            now.State.Version == solved.Inputs.State.Version && work.SequenceEqual(asked.InMaintenance)
                ? asked
                : now.State.ToLiveFaults(work)
        );
    }

    private void Show(SolvedPairs solved, ModelInputs now, LiveFaults present)
    {
        var change = solved.Inputs.AreSameAs(now) ? null : solved.Inputs.ChangeTo(now);
        List<PairProgress> pairs =
        [
            .. solved.Pairs.Select(pair =>
                change is null && !pair.IsLiveBoundInvalidatedBy(present)
                    ? pair
                    : pair.ApplyChange(change ?? ModelChange.None, present)
            ),
        ];
        _hasWithdrawn = change is not null || !pairs.SequenceEqual(solved.Pairs, ReferenceEqualityComparer.Instance);
        _revision += _shownFor?.AreSameAs(now) == true && Report!.IsModelOutdated == change is not null ? 0 : 1;
        Report = new Report(
            solved.LiveModel,
            solved.Request.Faults,
            pairs.ConvertAll(pair => pair.Report),
            solved.Request.Settings,
            _time.GetUtcNow()
        )
        {
            IsModelOutdated = change is not null,
            Revision = _revision,
            Losses = (Report?.Losses ?? 0) + (present.GetLossesSince(_shownUnder).Any() ? 1 : 0),
        };
        (_shownFor, _shownUnder) = (now, present);
        _isWaiting = false;
        _deadline.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        foreach (var pair in Report.Pairs.Where(pair => !pair.IsProvisional))
        {
            _news.LogChanges(pair);
        }
    }
}
