using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Modelling;

namespace Netfloor.Monitoring.Reporting;

/// <summary>The pairs as far as they have been solved for one model.</summary>
internal sealed record Solved(ModelInputs Inputs, LiveModel Live, Question Question, IReadOnlyList<PairProgress> Pairs);

/// <summary>Holds the report that is served, and never lets it outlast its model by more than <see cref="Grace"/>, however busy the solvers are.</summary>
internal sealed class ReportBoard : IDisposable
{
    /// <summary>Long enough for a small network to be solved again, so that its bounds do not dip to nothing at each reload.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    private readonly Lock _gate = new();
    private readonly Func<ModelInputs> _current;
    private readonly TimeProvider _time;
    private readonly PairNews _news;
    private readonly ITimer _deadline;
    private Solved? _solved;
    private ModelInputs? _shownFor;
    private bool _isWaiting;
    private long _revision;

    public ReportBoard(Func<ModelInputs> current, TimeProvider time, ILogger log)
    {
        _current = current;
        _time = time;
        _news = new PairNews(log);
        _deadline = time.CreateTimer(_ => Withdraw(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    /// <summary>Null until the first analysis is done.</summary>
    public Report? Report { get; private set; }

    /// <summary>Whether the report, if there is one, holds for the inputs as they are now.</summary>
    public bool IsCurrent => _shownFor?.AreSameAs(_current()) != false;

    /// <summary>Starts the grace, if the inputs have changed.</summary>
    public void Check()
    {
        lock (_gate)
        {
            if (!IsCurrent && !_isWaiting)
            {
                _isWaiting = _deadline.Change(Grace, Timeout.InfiniteTimeSpan);
            }
        }
    }

    /// <param name="take">Gives what has been solved. It is called under the lock, so that no older view replaces a newer one.</param>
    public void Publish(Func<Solved> take)
    {
        lock (_gate)
        {
            _solved = take();
            var now = _current();
            if (_solved.Inputs.AreSameAs(now) || Report is null or { IsModelOutdated: true })
            {
                Show(_solved, now);
            }

            Check();
        }
    }

    public void Dispose() => _deadline.Dispose();

    private void Withdraw()
    {
        lock (_gate)
        {
            _isWaiting = false;
            if (!IsCurrent)
            {
                Show(_solved!, _current());
            }
        }
    }

    private void Show(Solved solved, ModelInputs now)
    {
        var change = solved.Inputs.AreSameAs(now) ? null : solved.Inputs.ChangeTo(now);
        var condition = solved.Question.Condition;
        var present = change is null ? condition : now.State.ToCondition(condition.InMaintenance);
        var pairs = solved.Pairs.Select(pair => change is null ? pair.Report : pair.After(change, present).Report);
        _revision += _shownFor?.AreSameAs(now) == true && Report!.IsModelOutdated == change is not null ? 0 : 1;
        Report = new Report(solved.Live, condition, [.. pairs], solved.Question.Settings, _time.GetUtcNow())
        {
            IsModelOutdated = change is not null,
            Revision = _revision,
        };
        _shownFor = now;
        _isWaiting = false;
        _deadline.Change(Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        foreach (var pair in Report.Pairs.Where(pair => !pair.IsProvisional))
        {
            _news.Tell(pair);
        }
    }
}
