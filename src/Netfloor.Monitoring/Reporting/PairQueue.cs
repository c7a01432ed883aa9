namespace Netfloor.Monitoring.Reporting;

/// <summary>One turn for each pair that is due.</summary>
/// <param name="IsDue">Chooses the pairs.</param>
/// <param name="Effort">For each of them.</param>
/// <param name="Until">No pair is started after this.</param>
internal sealed record Pass(Predicate<PairProgress> IsDue, ViewBudget Effort, CancellationToken Until)
{
    /// <summary>The lowest goes first.</summary>
    public Func<PairProgress, double> Rank { get; init; } = _ => 0;

    /// <summary>For work that changes no bound: it takes one thread, and rests for longer than it works.</summary>
    public bool IsLeisurely { get; init; }
}

/// <summary>The pairs with their solvers, served side by side. Within a rank, those that have waited longest come first.</summary>
internal sealed class PairQueue
{
    // What all pairs together may hold between solves. While it lasts, a solver keeps its tools too, at about this much for each component.
    private const long KeptBytes = 128L << 20;
    private const long ToolBytes = 1000;
    private const int RestFactor = 4;

    private (Network Network, AnalysisSettings Settings)? _madeFor;
    private Entry[] _entries = [];
    private List<Entry> _line = [];
    private long? _keptByEach;

    /// <summary>In the config's order.</summary>
    public IReadOnlyList<PairProgress> Pairs => Array.ConvertAll(_entries, entry => entry.Progress);

    /// <summary>Takes the model's pairs. One that is unchanged keeps its solver if the network is the same.</summary>
    /// <param name="question">What they will be solved for.</param>
    /// <param name="change">Null if the model differs from the last only by fresher estimates, so that the last reports stand until their turn.</param>
    public void Use(AnalysisRequest question, ModelChange? change)
    {
        var (network, settings) = (question.Model.Network, question.Settings);
        if (_madeFor?.Network != network || !ReferenceEquals(_madeFor?.Settings, settings))
        {
            var pairs = settings.PairWeighting.Apply(
                network,
                question.Model.Spec.Pairs.Select(pair => pair.ToPair(network))
            );
            var share = KeptBytes / Math.Max(1, pairs.Count);
            var before = _entries.ToDictionary(entry => entry.Progress.Pair.Name);
            _keptByEach =
                share > ToolBytes * network.Components.Count && share >= settings.SolveOptions.MemoryBytes / 4
                    ? null
                    : share;
            _entries = [.. pairs.Select(pair => Entry.After(before.GetValueOrDefault(pair.Name), network, pair))];
            _line = [.. _entries];
            _madeFor = (network, settings);
        }

        foreach (var entry in _entries.Where(entry => change is not null || entry.Progress.Report.IsProvisional))
        {
            entry.Progress = entry.Progress.ApplyChange(change ?? ModelChange.None, question.Faults);
        }
    }

    /// <summary>Runs a pass, and calls <paramref name="solved"/> after each pair on that pair's thread.</summary>
    public void Run(AnalysisRequest question, Pass pass, Action? solved = null)
    {
        var served = SolverThreads
            .Map(
                _line.Where(entry => pass.IsDue(entry.Progress)).OrderBy(entry => pass.Rank(entry.Progress)).ToList(),
                pass.IsLeisurely ? 1 : Environment.ProcessorCount,
                Serve
            )
            .OfType<Entry>()
            .ToList();
        _line = [.. _line.Except(served), .. served];

        Entry? Serve(Entry entry)
        {
            if (pass.Until.IsCancellationRequested)
            {
                return null;
            }

            var started = pass.Effort.Time.GetTimestamp();
            entry.Progress = entry.Progress.Advance(entry.Solver, question, pass.Effort);
            if (_keptByEach is { } bytes)
            {
                entry.Solver.TrimMemory(bytes);
            }

            solved?.Invoke();
            if (pass.IsLeisurely)
            {
                pass.Until.WaitHandle.WaitOne(
                    RestFactor * Math.Min(1000, (int)pass.Effort.Time.GetElapsedTime(started).TotalMilliseconds)
                );
            }

            return entry;
        }
    }

    private sealed class Entry(ViewSolver solver, PairProgress progress)
    {
        public ViewSolver Solver => solver;

        public PairProgress Progress { get; set; } = progress;

        public static Entry After(Entry? last, Network network, Pair pair)
        {
            // A target or a weight changes no bound.
            var isSame =
                last is not null
                && ViewSolver.AreSamePair(
                    last.Progress.Pair with
                    {
                        TargetUnavailability = pair.TargetUnavailability,
                        Weight = pair.Weight,
                    },
                    pair
                );
            var solver = isSame && last!.Solver.Network == network ? last.Solver : new ViewSolver(network, pair);
            return new Entry(solver, isSame ? last!.Progress with { Pair = pair } : new PairProgress(pair));
        }
    }
}
