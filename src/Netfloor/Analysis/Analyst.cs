using System.Threading.Channels;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Netfloor.Configuration;
using Netfloor.History;
using Netfloor.Output;
using Netfloor.Reliability;
using Netfloor.Service;
using Netfloor.Tracking;

namespace Netfloor.Analysis;

/// <summary>Keeps the report up to date: on schedule, and right after each change of state.</summary>
/// <remarks>
/// Each pair whose bound a change may have broken first gets a moment, and the report is published, so that no wrong bound
/// lasts long. The other pairs follow, and then those that need more get their full budget. The next change cuts both short.
/// </remarks>
internal sealed class Analyst(CurrentConfig config, Tracker tracker, IHistoryStore store, JobHealth health, TimeProvider time, ILogger<Analyst> log)
    : BackgroundService
{
    // What all pairs together may hold between solves. While it lasts, a solver keeps its tools too, at about this much for each component.
    private const long KeptBytes = 128L << 20;
    private const long ToolBytes = 1000;
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(250);

    private readonly Channel<bool> _calls = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Modeller _modeller = new(store, time, log);
    private readonly Lock _publishing = new();
    private volatile CancellationTokenSource? _refining;
    private bool _mustEstimate;
    private (Network Network, ServiceConfig Config)? _watched;
    private PairWatch[] _watches = [];

    // Those that have waited longest come first.
    private List<PairWatch> _line = [];

    /// <summary>Null until the first analysis is done.</summary>
    public Report? Report { get; private set; }

    /// <summary>Asks for an analysis on fresh estimates.</summary>
    public void Refresh()
    {
        Volatile.Write(ref _mustEstimate, true);
        Interrupt();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        tracker.Changed += Interrupt;
        tracker.HistoryImported += Refresh;
        using var windows = time.CreateTimer(_ => WatchWindows(), null, Moment * 4, Moment * 4);

        // Until the first polls are in, every bound would be zero. A silent device is not waited for any longer than this.
        var longestStart = TimeSpan.FromSeconds(3 + (tracker.Sessions.Count / 50.0));
        for (var started = time.GetTimestamp(); !tracker.State.IsSettled && time.GetElapsedTime(started) < longestStart;)
        {
            await Task.Delay(Moment / 5, time, stoppingToken);
        }

        do
        {
            await health.RunAsync(JobHealth.Analysis, () =>
                Task.Factory.StartNew(() => Analyse(stoppingToken), stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            );
        } while (await _calls.Reader.ReadAsync(stoppingToken));
    }

    private void Interrupt()
    {
        _calls.Writer.TryWrite(true);
        _refining?.Cancel();
    }

    private List<ComponentId> InMaintenance(LiveModel model) =>
        [.. model.Maintenance.ActiveAt(time.GetUtcNow()).SelectMany(entry => entry.Components).Distinct()];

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
        var live = _modeller.ModelOf(state, current, Interlocked.Exchange(ref _mustEstimate, false));
        var (model, condition, settings) = (live.Model, Condition.Of(state, InMaintenance(live)), current.Analysis);
        Watch(model, current);

        // The others get a turn before the report too, so that a small network's is all of a piece, and no flapping starves them.
        InTurn(watch => watch.IsUpsetBy(condition), () => true, Glance);
        var started = time.GetTimestamp();
        InTurn(watch => !watch.IsSolvedFor(model, condition), () => time.GetElapsedTime(started) < 2 * Moment, Glance);
        Publish(live, condition, settings);
        InTurn(watch => !watch.IsSolvedFor(model, condition), () => !refining.IsCancellationRequested, Glance, publishes: true);
        InTurn(watch => watch.IsUnfinished, () => !refining.IsCancellationRequested, Refine, publishes: true);

        // All pairs share one moment for their reasons. The weakest cut is found in no time at all, and the rest can follow.
        void Glance(PairWatch watch) =>
            watch.Solve(
                model,
                condition,
                settings.Solve,
                part => new Budget(
                    part == PairWatch.Part.Reasons ? Moment / _watches.Length
                        : settings.Budget < Moment ? settings.Budget
                        : Moment,
                    time,
                    stop
                ),
                () => false
            );

        void Refine(PairWatch watch) =>
            watch.Solve(model, condition, settings.Solve, _ => new Budget(settings.Budget, time, refining.Token), () => !refining.IsCancellationRequested);

        void InTurn(Predicate<PairWatch> isDue, Func<bool> mayGoOn, Action<PairWatch> solve, bool publishes = false)
        {
            var served = Workers
                .Map(_line.FindAll(isDue), watch =>
                {
                    stop.ThrowIfCancellationRequested();
                    if (!mayGoOn())
                    {
                        return null;
                    }

                    solve(watch);
                    if (publishes)
                    {
                        Publish(live, condition, settings);
                    }

                    return watch;
                })
                .OfType<PairWatch>()
                .ToList();
            _line = [.. _line.Except(served), .. served];
        }
    }

    private void Watch(NetworkModel model, ServiceConfig current)
    {
        if (_watched?.Network != model.Network || !ReferenceEquals(_watched?.Config, current))
        {
            var pairs = current.Analysis.Weights.Apply(model.Network, model.Spec.Pairs.Select(pair => pair.For(model.Network)));
            var share = KeptBytes / Math.Max(1, pairs.Count);
            var canKeepAll = share > ToolBytes * model.Network.Components.Count && share >= current.Analysis.Solve.MemoryBytes / 4;
            _watches = [.. pairs.Select(pair => Array.Find(_watches, old => old.Watches(model.Network, pair)) ?? new PairWatch(model.Network, pair))];
            Array.ForEach(_watches, watch => watch.KeptBytes = canKeepAll ? null : share);
            _watched = (model.Network, current);
            _line = [.. _watches];
        }
    }

    private void Publish(LiveModel model, Condition condition, AnalysisSettings settings)
    {
        lock (_publishing)
        {
            var before = Report?.Pairs.ToDictionary(pair => pair.Pair.Name);
            Report = new Report(model, condition, Array.ConvertAll(_watches, watch => watch.Report!), settings, time.GetUtcNow());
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
