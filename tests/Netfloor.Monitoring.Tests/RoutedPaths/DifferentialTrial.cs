using System.Text.Json;

namespace Netfloor.Monitoring.Tests.RoutedPaths;

/// <summary>Runs one random design: asks the what-if about each cut, and only then makes the cuts and pings.</summary>
/// <param name="seed">The seed of the <see cref="RandomRoutedDesign"/>.</param>
/// <param name="resultsFolder">Where the report and ping's results are kept, or null to keep nothing.</param>
internal sealed class DifferentialTrial(int seed, string resultsFolder)
{
    private readonly RandomRoutedDesign _random = new(seed);
    private string _model;

    public int Seed => seed;

    public int CutCount { get; private set; }

    public List<Comparison> Comparisons { get; } = [];

    public bool HasMismatch => Comparisons.Any(comparison => comparison.IsFalsePromise || comparison.IsNeedlessZero);

    public async Task RunAsync()
    {
        var design = _random.Design;
        await using var watched = await WatchedLab.StartAsync(design, design.Pairs);
        _model = await watched.ExportAsync();
        var boundsAtStart = await watched.AskWhatIfAsync();
        var boundsByCut = new List<Dictionary<string, double>>();
        foreach (var cut in _random.Cuts)
        {
            boundsByCut.Add(await watched.AskWhatIfAsync(cut));
        }

        watched.StopService();
        Compare("nothing", boundsAtStart, watched.ReachableAtStart);
        var reachableByCut = LoadPings() ?? await CutAndPingAsync(watched.Lab);
        foreach (var (cut, bounds, reachable) in _random.Cuts.Zip(boundsByCut, reachableByCut))
        {
            Compare(string.Join(' ', cut), bounds, reachable);
            CutCount++;
        }

        Save("pings.json", JsonSerializer.Serialize(new RecordedPings(DescribeInput(), reachableByCut)));
        Save("report.txt", Describe());
        Save("log.txt", watched.ServiceLog);
    }

    /// <summary>Lists the design, each cut with the pairs that netfloor got wrong, and netfloor's model.</summary>
    public string Describe()
    {
        var falsePromises = DescribeMismatches("a bound above 0 but no ping", comparison => comparison.IsFalsePromise);
        var needlessZeros = DescribeMismatches("a bound of 0 but ping", comparison => comparison.IsNeedlessZero);
        return string.Join('\n', [$"Seed {seed}", $"{_random.Design}", .. falsePromises, .. needlessZeros, _model]);
    }

    /// <summary>Writes a file about this seed to the results folder, if there is one.</summary>
    public void Save(string name, string text)
    {
        if (resultsFolder is not null)
        {
            Directory.CreateDirectory(resultsFolder);
            File.WriteAllText(GetPath(name), text);
        }
    }

    private IEnumerable<string> DescribeMismatches(string kind, Func<Comparison, bool> isMismatch) =>
        Comparisons
            .Where(isMismatch)
            .GroupBy(comparison => comparison.Cut, comparison => comparison.Pair)
            .Select(pairs => $"With {pairs.Key} cut, {kind}: {string.Join(' ', pairs)}");

    private string DescribeInput() =>
        string.Join('\n', [$"{_random.Design}", .. _random.Cuts.Select(cut => string.Join(' ', cut))]);

    private void Compare(string cut, Dictionary<string, double> bounds, HashSet<LabPair> reachable) =>
        Comparisons.AddRange(
            _random.Design.Pairs.Select(pair => new Comparison(cut, pair, bounds[$"{pair}"], reachable.Contains(pair)))
        );

    private async Task<List<HashSet<LabPair>>> CutAndPingAsync(RoutedLab lab)
    {
        var reachableByCut = new List<HashSet<LabPair>>();
        foreach (var cut in _random.Cuts)
        {
            await lab.CutOnlyAsync(cut);
            reachableByCut.Add(await lab.WaitForConvergenceAsync());
        }

        return reachableByCut;
    }

    /// <summary>Gives what ping showed in an earlier run of the very same design and cuts, or null.</summary>
    private List<HashSet<LabPair>> LoadPings()
    {
        if (resultsFolder is null || !File.Exists(GetPath("pings.json")))
        {
            return null;
        }

        var recorded = JsonSerializer.Deserialize<RecordedPings>(File.ReadAllText(GetPath("pings.json")));
        return recorded.Input == DescribeInput() ? recorded.ReachableByCut : null;
    }

    private string GetPath(string name) => Path.Combine(resultsFolder, $"{seed}.{name}");

    /// <summary>What netfloor said of one pair before a cut, beside what ping showed after it.</summary>
    internal sealed record Comparison(string Cut, LabPair Pair, double LowerBound, bool CanPing)
    {
        public bool IsFalsePromise => LowerBound > 0 && !CanPing;

        public bool IsNeedlessZero => LowerBound == 0 && CanPing;
    }

    /// <summary>The pairs that could ping after each cut, with a description of the design and the cuts.</summary>
    private sealed record RecordedPings(string Input, List<HashSet<LabPair>> ReachableByCut);
}
