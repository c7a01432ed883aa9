namespace Netfloor.Monitoring.Reporting;

/// <summary>Holds each pair's solver and latest result, and runs a pass over the pairs on all processors.</summary>
/// <remarks>A pair that has had its turn goes to the back of the queue, so that none is starved.</remarks>
internal sealed class PairQueue
{
    // All solvers together may keep this much memory between passes.
    private const long MaxRetainedBytes = 128L << 20;

    // A solver's working arrays take about this much for each component of the network.
    private const long WorkingBytesPerComponent = 1000;

    // A throttled pass pauses for this many times as long as a pair took, counting at most a second for the pair.
    private const int ThrottlePauseFactor = 4;
    private const int MaxThrottledMilliseconds = 1000;

    private Network? _network;
    private AnalysisSettings? _settings;
    private Entry[] _entries = [];
    private List<Entry> _queue = [];

    // This is null while there are so few pairs that each solver may keep all that it has.
    private long? _retainedBytesPerSolver;

    public int Count => _entries.Length;

    /// <summary>Returns the latest result of each pair, in the config's order.</summary>
    public IReadOnlyList<PairProgress> GetProgress() => Array.ConvertAll(_entries, entry => entry.Progress);

    /// <summary>Takes the pairs of a request, and withdraws the bounds that no longer hold for its model.</summary>
    /// <param name="request">What the pairs will be solved for.</param>
    /// <param name="change">How the model has changed, or null if it has only fresher estimates.</param>
    public void Prepare(AnalysisRequest request, ModelChange? change)
    {
        if (_network != request.Model.Network || !ReferenceEquals(_settings, request.Settings))
        {
            ReplacePairs(request);
        }

        // A bound that was kept from an earlier model is checked again, since more components may have failed.
        foreach (var entry in _entries.Where(entry => change is not null || entry.Progress.Report.IsProvisional))
        {
            entry.Progress = entry.Progress.ApplyChange(change ?? ModelChange.None, request.Faults);
        }
    }

    /// <param name="pass">Selects and orders the pairs.</param>
    /// <param name="request">What the pairs are solved for.</param>
    /// <param name="budget">The time that each pair may take.</param>
    /// <param name="onPairSolved">Is called after each pair, on the thread that solved it.</param>
    /// <param name="stopStarting">Once this is cancelled, no further pair is started.</param>
    public void Run(
        AnalysisPass pass,
        AnalysisRequest request,
        ViewBudget budget,
        Action? onPairSolved,
        CancellationToken stopStarting
    )
    {
        var dueEntries = _queue
            .Where(entry => pass.IsDue(entry.Progress, request))
            .OrderBy(entry => pass.GetPriority(entry.Progress))
            .ToList();
        var threadCount = pass.IsThrottled ? 1 : Environment.ProcessorCount;
        var solvedEntries = SolverThreads.Map(dueEntries, threadCount, SolveUnlessStopped).OfType<Entry>().ToList();
        _queue = [.. _queue.Except(solvedEntries), .. solvedEntries];

        Entry? SolveUnlessStopped(Entry entry)
        {
            if (stopStarting.IsCancellationRequested)
            {
                return null;
            }

            var startTimestamp = budget.Time.GetTimestamp();
            entry.Progress = entry.Progress.Advance(entry.Solver, request, budget);
            if (_retainedBytesPerSolver is { } bytes)
            {
                entry.Solver.TrimMemory(bytes);
            }

            onPairSolved?.Invoke();
            if (pass.IsThrottled)
            {
                var milliseconds = (int)budget.Time.GetElapsedTime(startTimestamp).TotalMilliseconds;
                stopStarting.WaitHandle.WaitOne(ThrottlePauseFactor * Math.Min(milliseconds, MaxThrottledMilliseconds));
            }

            return entry;
        }
    }

    // A pair that is unchanged keeps its last result, and also its solver if the network is the same.
    private static Entry CreateEntry(Network network, Pair pair, Entry? previous)
    {
        if (previous is null || !HaveSameBounds(previous.Progress.Pair, pair))
        {
            return new Entry(new ViewSolver(network, pair), new PairProgress(pair));
        }

        var solver = previous.Solver.Network == network ? previous.Solver : new ViewSolver(network, pair);
        return new Entry(solver, previous.Progress with { Pair = pair });
    }

    // A pair's target and weight have no bearing on its bounds.
    private static bool HaveSameBounds(Pair previous, Pair pair) =>
        ViewSolver.AreSamePair(
            previous with
            {
                TargetUnavailability = pair.TargetUnavailability,
                Weight = pair.Weight,
            },
            pair
        );

    private void ReplacePairs(AnalysisRequest request)
    {
        var network = request.Model.Network;
        var settings = request.Settings;
        var unweightedPairs = request.Model.Spec.Pairs.Select(pair => pair.ToPair(network));
        var pairs = settings.PairWeighting.Apply(network, unweightedPairs);

        var bytesPerSolver = MaxRetainedBytes / Math.Max(1, pairs.Count);
        var mayKeepEverything =
            bytesPerSolver > WorkingBytesPerComponent * network.Components.Count
            && bytesPerSolver >= settings.SolveOptions.MemoryBytes / 4;
        _retainedBytesPerSolver = mayKeepEverything ? null : bytesPerSolver;

        var previousByName = _entries.ToDictionary(entry => entry.Progress.Pair.Name);
        _entries = [.. pairs.Select(pair => CreateEntry(network, pair, previousByName.GetValueOrDefault(pair.Name)))];
        _queue = [.. _entries];
        _network = network;
        _settings = settings;
    }

    private sealed class Entry(ViewSolver solver, PairProgress progress)
    {
        public ViewSolver Solver => solver;

        public PairProgress Progress { get; set; } = progress;
    }
}
