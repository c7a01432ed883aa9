using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>Keeps the report up to date: on schedule, and right after each change of state.</summary>
/// <remarks>
/// Each pair whose bound a change may have broken first gets a quick budget, and the report is published. Those that have not been solved for
/// the model follow, and then loose ones get their full budget. What is left changes no bound, and goes slowly. The next change cuts all that short.
/// After a change of the model, a pair that has not had its turn is provisional, and those that are promised nothing go first.
/// </remarks>
internal sealed class AnalysisLoop(
    CurrentConfig config,
    INetworkStateSource tracker,
    IHistoryStore store,
    JobHealth health,
    TimeProvider time,
    ILogger<AnalysisLoop> log
) : BackgroundService
{
    private const int FewPairs = 50;

    private static readonly TimeSpan QuickBudget = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestNeglect = TimeSpan.FromSeconds(2);

    private readonly Channel<bool> _calls = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly LiveModelCache _models = new(store, time, log);
    private readonly PairQueue _pairs = new();
    private readonly AnalysisLatencyLogger _timer = new(time, log);
    private readonly ReportPublisher _board = new(() => new ModelInputs(config.Value, tracker.State), time, log);
    private volatile CancellationTokenSource? _refining;
    private bool _mustEstimate;
    private long _othersServedAt;
    private (ModelInputs Inputs, NetworkModel Model)? _last;

    /// <summary>Null until the first analysis is done.</summary>
    public Report? Report => _board.Report;

    /// <summary>Asks for an analysis on fresh estimates.</summary>
    public void RequestFreshEstimates()
    {
        Volatile.Write(ref _mustEstimate, true);
        Interrupt();
    }

    /// <summary>Completes once no bound is served that rests on an earlier config.</summary>
    public async Task CatchUpAsync(CancellationToken cancel = default)
    {
        for (Interrupt(); !_board.IsCurrent; )
        {
            await Task.Delay(QuickBudget / 25, time, cancel);
        }
    }

    public override void Dispose()
    {
        _board.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        tracker.Changed += Interrupt;
        _models.EstimatesReady += Interrupt;
        using var windows = time.CreateTimer(_ => WatchWindows(), null, QuickBudget * 4, QuickBudget * 4);

        // Until the first polls are in, every bound would be zero. A silent device is not waited for long.
        for (
            var started = time.GetTimestamp();
            !tracker.State.IsSettled && time.GetElapsedTime(started) < tracker.LongestStart.Polls;

        )
        {
            await Task.Delay(QuickBudget / 5, time, stoppingToken);
        }

        // The wait for the first polls is no part of the analysis.
        _timer.Take();
        do
        {
            await health.RunAsync(JobHealth.Analysis, () =>
                Task.Factory.StartNew(
                    () => Analyse(stoppingToken),
                    stoppingToken,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            );
        } while (await _calls.Reader.ReadAsync(stoppingToken));
    }

    private void Interrupt()
    {
        _timer.Changed();
        _board.StartGracePeriodIfStale();

        // In this order, or the analysis that answers the call could be the one that is cut short, with none to follow it.
        _refining?.Cancel();
        _calls.Writer.TryWrite(true);
    }

    private void WatchWindows()
    {
        if (
            Report is { } report
            && !report.LiveModel.GetComponentsInMaintenance(time.GetUtcNow()).SequenceEqual(report.Faults.InMaintenance)
        )
        {
            Interrupt();
        }
    }

    private void Analyse(CancellationToken stop)
    {
        // Never disposed: the tracker may cancel it at any time, and it holds no timer.
        var refining = _refining = new CancellationTokenSource();
        using var link = stop.Register(refining.Cancel);
        var since = _timer.Take();
        var inputs = new ModelInputs(config.Value, tracker.State);
        var settings = inputs.Config.Analysis;
        var live = _models.GetModel(inputs.State, inputs.Config, Interlocked.Exchange(ref _mustEstimate, false));
        var question = new AnalysisRequest(
            live.Model,
            inputs.State.ToLiveFaults(live.GetComponentsInMaintenance(time.GetUtcNow())),
            settings
        );
        var hasChanged =
            _last is { } last && !(last.Inputs.AreSameAs(inputs) && last.Model.Network == live.Model.Network);
        _pairs.Use(question, hasChanged ? ModelChange.Between(_last!.Value.Model, live.Model) : null);
        _timer.Await(since, isNewModel: hasChanged || _last is null);
        _last = (inputs, live.Model);

        // All pairs share one quick budget for their reasons. The weakest cut needs none, so a share too short to time is not given.
        var share = _pairs.Pairs.Count > FewPairs ? TimeSpan.Zero : QuickBudget / Math.Max(1, _pairs.Pairs.Count);
        var quick = new ViewBudget(settings.Budget < QuickBudget ? settings.Budget : QuickBudget, share, time, stop);
        var full = new ViewBudget(settings.Budget, settings.Budget, time, refining.Token);
        using var atFirst = Report is null ? new TimeBudget(tracker.LongestStart.Bounds, time, stop) : null;
        var until = atFirst?.Token ?? stop;
        _pairs.Run(
            question,
            new Pass(
                pair => pair.IsAffectedBy(question.Faults) && (Report is null || !pair.Report.IsProvisional),
                quick,
                until
            )
        );

        if (Report is not null && _pairs.Pairs.Count > FewPairs)
        {
            Publish();

            // The next change waits, and may have broken bounds.
            if (refining.IsCancellationRequested && time.GetElapsedTime(_othersServedAt) < LongestNeglect)
            {
                return;
            }
        }

        // The others get a turn before the report too, so that a small network's is all of a piece, and no flapping starves them.
        using var briefly = new TimeBudget(hasChanged ? QuickBudget : Moment, time, stop);
        _pairs.Run(
            question,
            new Pass(pair => !pair.IsSolvedFor(question), quick, briefly.Token)
            {
                Rank = pair => pair.Report.IsAwaitingBound ? 0 : 1,
            }
        );
        _othersServedAt = time.GetTimestamp();
        stop.ThrowIfCancellationRequested();
        Publish();
        Refine(new Pass(pair => pair.Report.IsAwaitingBound, quick, refining.Token));
        Refine(
            new Pass(pair => !pair.IsSolvedFor(question.Model), quick, refining.Token)
            {
                Rank = pair => pair.Report.IsProvisional ? 0 : 1,
            }
        );
        Refine(
            new Pass(pair => pair.IsUnfinished && !pair.Report.IsWithinTolerance, full, refining.Token)
            {
                Rank = pair => pair.Report.DistanceFromTarget,
            }
        );
        Refine(
            new Pass(pair => pair.IsUnfinished || !pair.IsSolvedFor(question), full, refining.Token)
            {
                IsLeisurely = true,
            }
        );

        void Refine(Pass pass)
        {
            // A report costs a look at every pair, so quick ones are gathered.
            var isBehind = false;
            var timer = time.CreateTimer(_ => CatchUp(), null, Moment, Moment);
            try
            {
                _pairs.Run(question, pass, () => Volatile.Write(ref isBehind, true));
            }
            finally
            {
                // Waits for a report that is being made, which must not come after the next analysis has begun.
                timer.DisposeAsync().AsTask().GetAwaiter().GetResult();
            }

            CatchUp();

            void CatchUp()
            {
                if (Interlocked.Exchange(ref isBehind, false))
                {
                    Publish();
                }
            }
        }

        void Publish() =>
            _board.Publish(() =>
            {
                var pairs = _pairs.Pairs;
                _timer.Published(pairs.Select(pair => pair.Report));
                return new SolvedPairs(inputs, live, question, pairs);
            });
    }
}
