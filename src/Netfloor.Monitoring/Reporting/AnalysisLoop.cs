using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Scheduling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>Keeps the report up to date, by running an analysis on schedule and after each change of state.</summary>
/// <remarks><see cref="PassPlanner"/> decides what an analysis does. This class waits, runs and publishes.</remarks>
internal sealed class AnalysisLoop(
    CurrentConfig config,
    INetworkStateSource network,
    IHistoryStore store,
    JobHealth health,
    TimeProvider time,
    ILogger<AnalysisLoop> log
) : BackgroundService
{
    // Building a report takes a look at every pair, so pairs that are solved in quick succession share one.
    private static readonly TimeSpan PublishInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan MaintenanceCheckInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan SettledCheckInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan CatchUpCheckInterval = TimeSpan.FromMilliseconds(10);

    private readonly Channel<bool> _analysisRequests = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );
    private readonly LiveModelCache _models = new(store, time, log);
    private readonly PairQueue _pairs = new();
    private readonly AnalysisLatencyLogger _latencyLogger = new(time, log);
    private readonly ReportPublisher _publisher = new(() => ModelInputs.Capture(config, network), time, log);
    private readonly Dictionary<PassKind, long> _lastRunTimestamps = [];
    private volatile CancellationTokenSource? _nextChange;
    private bool _areFreshEstimatesRequested;
    private AnalysisRun? _previous;

    /// <summary>The report to serve, or null until the first analysis is done.</summary>
    public Report? Report => _publisher.Report;

    /// <summary>Requests an analysis that estimates the components' availabilities again.</summary>
    public void RequestFreshEstimates()
    {
        Volatile.Write(ref _areFreshEstimatesRequested, true);
        RequestAnalysis();
    }

    /// <summary>Completes once no bound is served that was computed under an earlier config.</summary>
    public async Task CatchUpAsync(CancellationToken cancel = default)
    {
        RequestAnalysis();
        while (!_publisher.IsCurrent)
        {
            await Task.Delay(CatchUpCheckInterval, time, cancel);
        }
    }

    public override void Dispose()
    {
        _publisher.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        network.Changed += RequestAnalysis;
        _models.BackgroundBuildEnded += RequestAnalysis;
        using var maintenanceTimer = time.CreateTimer(
            _ => CheckMaintenanceWindows(),
            state: null,
            MaintenanceCheckInterval,
            MaintenanceCheckInterval
        );

        await WaitForFirstPollsAsync(stoppingToken);

        // That wait is no part of the first analysis's latency.
        _latencyLogger.TakeChangeTimestamp();
        while (true)
        {
            await health.RunAsync(JobHealth.Analysis, () => AnalyzeOnOwnThreadAsync(stoppingToken));
            await _analysisRequests.Reader.ReadAsync(stoppingToken);
        }
    }

    // Until the first polls are in, every live bound would be zero.
    private async Task WaitForFirstPollsAsync(CancellationToken stop)
    {
        var startTimestamp = time.GetTimestamp();
        while (!network.State.IsSettled && time.GetElapsedTime(startTimestamp) < network.StartupLimits.FirstPolls)
        {
            await Task.Delay(SettledCheckInterval, time, stop);
        }
    }

    private void RequestAnalysis()
    {
        _latencyLogger.OnChange();
        _publisher.StartGracePeriodIfStale();

        // In the other order, the analysis that serves this request could be cancelled, with none to follow it.
        _nextChange?.Cancel();
        _analysisRequests.Writer.TryWrite(true);
    }

    // A maintenance window opens and closes with no event from the network.
    private void CheckMaintenanceWindows()
    {
        if (Report is not { } report)
        {
            return;
        }

        var inMaintenance = report.LiveModel.GetComponentsInMaintenance(time.GetUtcNow());
        if (!inMaintenance.SequenceEqual(report.Faults.InMaintenance))
        {
            RequestAnalysis();
        }
    }

    private Task AnalyzeOnOwnThreadAsync(CancellationToken stop) =>
        Task.Factory.StartNew(() => Analyze(stop), stop, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Analyze(CancellationToken stop)
    {
        // The source is never disposed, since another thread may cancel it at any time. It holds no timer.
        var nextChange = new CancellationTokenSource();
        _nextChange = nextChange;
        using var stopRegistration = stop.Register(nextChange.Cancel);

        var analysis = Prepare();
        var situation = new AnalysisSituation(_pairs.Count, analysis.Request.Settings.Budget)
        {
            FirstReportLimit = Report is null ? network.StartupLimits.FirstBounds : null,
            HasModelChanged = analysis.HasModelChanged,
        };
        foreach (var pass in PassPlanner.Plan(situation))
        {
            if (nextChange.IsCancellationRequested && MayDefer(pass))
            {
                return;
            }

            Run(pass, analysis, nextChange.Token, stop);
            _lastRunTimestamps[pass.Kind] = time.GetTimestamp();
        }
    }

    /// <summary>Gets the model for the current inputs, and withdraws the pairs' results that it outdates.</summary>
    private AnalysisRun Prepare()
    {
        var changeTimestamp = _latencyLogger.TakeChangeTimestamp();
        var inputs = ModelInputs.Capture(config, network);
        var refreshEstimates = Interlocked.Exchange(ref _areFreshEstimatesRequested, false);
        var liveModel = _models.GetModel(inputs, refreshEstimates);
        var faults = inputs.State.ToLiveFaults(liveModel.GetComponentsInMaintenance(time.GetUtcNow()));
        var request = new AnalysisRequest(liveModel.Model, faults, inputs.Config.Analysis);

        ModelChange? change = null;
        if (_previous is { } previous && !previous.HasSameModel(inputs, request))
        {
            change = ModelChange.Between(previous.Request.Model, request.Model);
        }

        _pairs.Prepare(request, change);
        _latencyLogger.StartMeasuring(changeTimestamp, isNewModel: _previous is null || change is not null);
        _previous = new AnalysisRun(inputs, liveModel, request, HasModelChanged: change is not null);
        return _previous;
    }

    private bool MayDefer(AnalysisPass pass) =>
        _lastRunTimestamps.TryGetValue(pass.Kind, out var lastRun) && time.GetElapsedTime(lastRun) < pass.MaxDeferral;

    private void Run(AnalysisPass pass, AnalysisRun analysis, CancellationToken nextChange, CancellationToken stop)
    {
        var stopSolving = pass.Budget.IsInterruptible ? nextChange : stop;
        var budget = new ViewBudget(pass.Budget.ForBounds, pass.Budget.ForExplanation, time, stopSolving);
        var passEnd = pass.StopsAtNextChange ? nextChange : stop;
        using var timeLimit = pass.TimeLimit is { } limit ? new TimeBudget(limit, time, passEnd) : null;
        var stopStarting = timeLimit?.Token ?? passEnd;

        if (pass.Publishing == PassPublishing.AsPairsAreSolved)
        {
            PublishWhile(analysis, onSolved => _pairs.Run(pass, analysis.Request, budget, onSolved, stopStarting));
            return;
        }

        _pairs.Run(pass, analysis.Request, budget, onPairSolved: null, stopStarting);
        stop.ThrowIfCancellationRequested();
        if (pass.Publishing == PassPublishing.AtEnd)
        {
            Publish(analysis);
        }
    }

    /// <param name="analysis">The analysis whose results to publish.</param>
    /// <param name="solvePairs">Solves pairs, and calls the action that it is given after each one.</param>
    private void PublishWhile(AnalysisRun analysis, Action<Action> solvePairs)
    {
        var hasUnpublishedResults = false;
        var timer = time.CreateTimer(_ => PublishIfBehind(), state: null, PublishInterval, PublishInterval);
        try
        {
            solvePairs(() => Volatile.Write(ref hasUnpublishedResults, true));
        }
        finally
        {
            // This waits for a report that the timer is making, which must not appear during the next analysis.
            timer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }

        PublishIfBehind();

        void PublishIfBehind()
        {
            if (Interlocked.Exchange(ref hasUnpublishedResults, false))
            {
                Publish(analysis);
            }
        }
    }

    private void Publish(AnalysisRun analysis) =>
        _publisher.Publish(() =>
        {
            var pairs = _pairs.GetProgress();
            _latencyLogger.LogReachedStages(pairs);
            return new SolvedPairs(analysis.Inputs, analysis.LiveModel, analysis.Request, pairs);
        });

    /// <summary>What one analysis works on.</summary>
    private sealed record AnalysisRun(
        ModelInputs Inputs,
        LiveModel LiveModel,
        AnalysisRequest Request,
        bool HasModelChanged
    )
    {
        public bool HasSameModel(ModelInputs inputs, AnalysisRequest request) =>
            Inputs.Version.HasSameModelAs(inputs.Version) && Request.Model.Network == request.Model.Network;
    }
}
