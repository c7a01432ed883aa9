using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Configuration;
using Netfloor.History;
using Netfloor.Maintenance;
using Netfloor.Output;
using Netfloor.Reliability;
using Netfloor.Service;
using Netfloor.Tracking;

namespace Netfloor.Analysis;

/// <summary>Keeps the report up to date: on schedule, and right after each change of state.</summary>
/// <remarks>
/// Every pair first gets a moment, and the report is published, so that no old bound outlives a failure for long. Pairs
/// that need more then get their full budget, which the next change cuts short.
/// </remarks>
internal sealed class Analyst(CurrentConfig config, Tracker tracker, IHistoryStore store, JobHealth health, TimeProvider time, ILogger<Analyst> log) : BackgroundService
{
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(250);

    // Until the first polls are in, every bound would be zero. A silent device is not waited for any longer than this.
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(3);

    private readonly Channel<bool> _calls = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Lock _publishing = new();
    private volatile CancellationTokenSource? _refining;
    private volatile bool _mustEstimate;
    private NetworkState _modelled = NetworkState.Empty;
    private LiveModel? _model;
    private ServiceConfig? _modelledConfig;
    private PairWatch[] _watches = [];
    private TimeSpan _estimationTime;
    private HashSet<string> _warned = [];

    /// <summary>Null until the first analysis is done.</summary>
    public Report? Report { get; private set; }

    /// <summary>Asks for an analysis on fresh estimates.</summary>
    public void Refresh()
    {
        _mustEstimate = true;
        _calls.Writer.TryWrite(true);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        tracker.Changed += Interrupt;
        tracker.HistoryImported += Refresh;
        using var windows = time.CreateTimer(_ => WatchWindows(), null, Moment * 4, Moment * 4);
        for (var started = time.GetTimestamp(); !tracker.State.IsSettled && time.GetElapsedTime(started) < LongestStart;)
        {
            await Task.Delay(Moment / 5, time, stoppingToken);
        }

        do
        {
            await health.RunAsync(JobHealth.Analysis, () => Task.Factory.StartNew(() => Analyse(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        }
        while (await _calls.Reader.ReadAsync(stoppingToken));
    }

    private void Interrupt()
    {
        _calls.Writer.TryWrite(true);
        _refining?.Cancel();
    }

    private List<ComponentId> InMaintenance(LiveModel model) => [.. model.Maintenance.ActiveAt(time.GetUtcNow()).SelectMany(entry => entry.Components).Distinct()];

    private void WatchWindows()
    {
        if (Report is { } report && !InMaintenance(report.Live).SequenceEqual(report.Condition.InMaintenance))
        {
            Interrupt();
        }
    }

    private void Analyse(CancellationToken stop)
    {
        // Never disposed: the tracker may cancel it at any time, and it holds no timer.
        var refining = _refining = new CancellationTokenSource();
        using var link = stop.Register(refining.Cancel);
        var (state, current) = (tracker.State, config.Value);
        var live = ModelOf(state, current);
        var (model, condition, settings) = (live.Model, Condition.Of(state, InMaintenance(live)), current.Analysis);
        var isAllTheTime = settings.Budget <= Moment;
        var pairs = Workers.Map(_watches, watch =>
        {
            stop.ThrowIfCancellationRequested();
            return watch.Solve(model, condition, settings.Solve, () => new Budget(isAllTheTime ? settings.Budget : Moment, time, stop), () => isAllTheTime);
        });
        Publish(live, condition, settings, pairs);
        Workers.Map([.. _watches.Index().Where(watch => watch.Item.IsUnfinished)], watch =>
        {
            if (!refining.IsCancellationRequested)
            {
                pairs[watch.Index] = watch.Item.Solve(model, condition, settings.Solve, () => new Budget(settings.Budget, time, refining.Token), () => !refining.IsCancellationRequested);
                Publish(live, condition, settings, pairs);
            }

            return true;
        });
    }

    private LiveModel ModelOf(NetworkState state, ServiceConfig settings)
    {
        var isSameShape = state.Devices.Select(device => device.Name).SequenceEqual(_modelled.Devices.Select(device => device.Name))
            && state.Links.Select(link => link.Name).SequenceEqual(_modelled.Links.Select(link => link.Name));

        // A long history is estimated only on schedule, so that reading it does not delay the live bound.
        if (_model is { } current && isSameShape && ReferenceEquals(settings, _modelledConfig) && !_mustEstimate && (_estimationTime > Moment / 10 || state.Version == _modelled.Version))
        {
            return current;
        }

        _mustEstimate = false;
        var started = time.GetTimestamp();
        var cabling = new Cabling([.. state.Devices.Select(device => device.Name)], [.. state.Links.Select(link => link.Cable)], state.RetiredLinks);
        var model = LiveModel.Build(cabling, settings, maintenance => ReadPast(settings, maintenance), _model);
        _estimationTime = time.GetElapsedTime(started);
        if (model.Model.Network is var network && (network != _model?.Model.Network || !ReferenceEquals(settings, _modelledConfig)))
        {
            _watches = [.. settings.Analysis.Weights.Apply(network, model.Model.Spec.Pairs.Select(pair => pair.For(network))).Select(pair => new PairWatch(network, pair))];
        }

        var warnings = model.Warnings.Where(_ => state.IsSettled).Select(warning => warning.ToString()).ToHashSet();
        warnings.Except(_warned).ToList().ForEach(log.Warning);
        (_warned, _modelled, _modelledConfig) = (warnings, state, settings);
        return _model = model;
    }

    // A disk that fails must not freeze the live bound.
    private Past? ReadPast(ServiceConfig settings, MaintenancePlan maintenance)
    {
        try
        {
            return LiveModel.ReadPast(store, settings, maintenance, time.GetUtcNow());
        }
        catch (HistoryException failure) when (_model is not null)
        {
            log.StorageChanged(LogLevel.Error, $"{failure.Message} The last estimates stand");
            return null;
        }
    }

    private void Publish(LiveModel model, Condition condition, AnalysisSettings settings, PairReport[] pairs)
    {
        lock (_publishing)
        {
            var before = Report?.Pairs.ToDictionary(pair => pair.Pair.Name);
            Report = new Report(model, condition, [.. pairs], settings, time.GetUtcNow());
            foreach (var (pair, _, live) in Report.Pairs)
            {
                var wasBelow = before?.GetValueOrDefault(pair.Name) is { } old && old.Pair.IsBelowTarget(old.Live.Result.Unavailability) == true;
                if (pair.IsBelowTarget(live.Result.Unavailability) is { } isBelow && isBelow != wasBelow)
                {
                    var (target, bound) = (Readable.Target(pair.TargetUnavailability), Readable.LowerBound(live.Result.Unavailability.Max));
                    log.PairChanged(isBelow ? LogLevel.Warning : LogLevel.Information, pair.Name, isBelow ? "under" : "back at", target, "live", bound);
                }
            }
        }
    }
}
