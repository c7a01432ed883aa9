namespace Netfloor.Monitoring.Reporting;

/// <summary>One turn for each pair that is due.</summary>
/// <param name="IsDue">Chooses the pairs.</param>
/// <param name="Effort">For each of them.</param>
/// <param name="Until">No pair is started after this.</param>
internal sealed record Pass(Predicate<PairProgress> IsDue, Effort Effort, CancellationToken Until);

/// <summary>The pairs with their solvers, served side by side. Those that have waited longest come first.</summary>
internal sealed class PairQueue
{
    // What all pairs together may hold between solves. While it lasts, a solver keeps its tools too, at about this much for each component.
    private const long KeptBytes = 128L << 20;
    private const long ToolBytes = 1000;

    private (Network Network, AnalysisSettings Settings)? _madeFor;
    private Entry[] _entries = [];
    private List<Entry> _line = [];
    private long? _keptByEach;

    /// <summary>In the config's order.</summary>
    public IReadOnlyList<PairProgress> Pairs => Array.ConvertAll(_entries, entry => entry.Progress);

    /// <summary>Takes the model's pairs. One that is unchanged keeps its solver and its progress.</summary>
    public void Use(NetworkModel model, AnalysisSettings settings)
    {
        var network = model.Network;
        if (_madeFor?.Network != network || !ReferenceEquals(_madeFor?.Settings, settings))
        {
            var pairs = settings.Weights.Apply(network, model.Spec.Pairs.Select(pair => pair.For(network)));
            var share = KeptBytes / Math.Max(1, pairs.Count);
            _keptByEach = share > ToolBytes * network.Components.Count && share >= settings.Solve.MemoryBytes / 4 ? null : share;
            _entries = [.. pairs.Select(pair => Array.Find(_entries, old => old.Solver.IsFor(network, pair)) ?? new Entry(network, pair))];
            _line = [.. _entries];
            _madeFor = (network, settings);
        }
    }

    /// <summary>Runs a pass, and calls <paramref name="solved"/> after each pair on that pair's thread.</summary>
    public void Run(Question question, Pass pass, Action? solved = null)
    {
        var served = SolverThreads.Map(_line.FindAll(entry => pass.IsDue(entry.Progress)), Serve).OfType<Entry>().ToList();
        _line = [.. _line.Except(served), .. served];

        Entry? Serve(Entry entry)
        {
            if (pass.Until.IsCancellationRequested)
            {
                return null;
            }

            entry.Progress = entry.Progress.Advance(entry.Solver, question, pass.Effort);
            if (_keptByEach is { } bytes)
            {
                entry.Solver.Shed(bytes);
            }

            solved?.Invoke();
            return entry;
        }
    }

    private sealed class Entry(Network network, Pair pair)
    {
        public ViewSolver Solver { get; } = new(network, pair);

        public PairProgress Progress { get; set; } = new(pair);
    }
}
