namespace Netfloor.Reliability;

/// <summary>
/// The immutable figures of a network in which some components' unavailabilities are estimated from history, and so are
/// given as Monte Carlo samples, also called draws.
/// </summary>
/// <remarks>Sample n of every component, taken together, describes one network that could be the true one.</remarks>
public sealed class UncertainFigures
{
    // An uncertain component must count neither as perfect (0) nor as out of service (1).
    private const double MinPessimisticUnavailability = 1e-12;
    private const double MaxPessimisticUnavailability = 0.999;

    // A quantile is steady once about this many samples lie beyond it.
    private const int SamplesBeyondQuantile = 8;
    private const int MinSampleCount = 512;
    private const int MaxSampleCount = 4096;

    private const double DefaultConfidence = 0.95;

    private readonly Uncertainty?[] _uncertainties;
    private readonly double[]?[] _validatedSamples;

    // The service asks for the same components to be down for every pair, so the last result is kept.
    private CachedWithDown? _lastWithDown;

    /// <param name="central">The best single figure for each component.</param>
    /// <param name="uncertaintyOf">Gives a component's uncertainty, or null if its central figure is certain.</param>
    /// <param name="count">The number of samples that each uncertain component has.</param>
    /// <param name="confidence">The probability with which each end of a pair's bounds should hold.</param>
    public UncertainFigures(
        Figures central,
        Func<ComponentId, Uncertainty?> uncertaintyOf,
        int count,
        double confidence
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        if (confidence is not (>= 0.5 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(confidence), confidence, "Must lie in 0.5..1.");
        }

        Central = central;
        Confidence = confidence;
        _uncertainties = [.. central.Network.Components.Select(uncertaintyOf)];
        _validatedSamples = new double[_uncertainties.Length][];
        Count = Array.Exists(_uncertainties, uncertainty => uncertainty is not null) ? count : 0;
        Pessimistic = Count == 0 ? central : central.With(GetPessimisticFigure);
    }

    private UncertainFigures(UncertainFigures original, IReadOnlyCollection<ComponentId> down)
    {
        Central = original.Central.WithDown(down);
        Pessimistic = original.Pessimistic.WithDown(down);
        Confidence = original.Confidence;
        Count = original.Count;
        CommonCauses = original.CommonCauses;
        _uncertainties = original._uncertainties;
        _validatedSamples = original._validatedSamples;
        EndNodeFigures = original.EndNodeFigures;
    }

    private UncertainFigures(UncertainFigures original, Dictionary<int, EndNodeFigure> endsByIndex)
    {
        Confidence = original.Confidence;
        Count = original.Count;
        CommonCauses = original.CommonCauses;
        _uncertainties = [.. original._uncertainties];
        _validatedSamples = [.. original._validatedSamples];
        foreach (var (node, end) in endsByIndex)
        {
            _uncertainties[node] = end.Uncertainty;
            _validatedSamples[node] = null;
        }

        Central = original.Central.With(component =>
            endsByIndex.TryGetValue(component, out var end) ? end.Central : original.Central[component]
        );
        Pessimistic = Central.With(component =>
            endsByIndex.ContainsKey(component) ? GetPessimisticFigure(component) : original.Pessimistic[component]
        );
    }

    /// <summary>The best single figure for each component.</summary>
    public Figures Central { get; }

    /// <summary>The probability with which each end of a pair's bounds should hold.</summary>
    public double Confidence { get; }

    /// <summary>The number of samples, which is zero if no component is uncertain.</summary>
    public int Count { get; }

    /// <summary>
    /// The figures by which the solver prunes, with each uncertain component at its <see cref="Uncertainty.High"/>
    /// value. A component is at 0 or 1 here only if it has that value in every sample.
    /// </summary>
    internal Figures Pessimistic { get; }

    /// <summary>The figures with each uncertain component at the unavailability that it has shown so far.</summary>
    internal Figures Observed => field ??= Pessimistic.With(GetObservedFigure);

    /// <summary>The model for components that fail together, or null if they are taken to be independent.</summary>
    internal ICommonCauseModel? CommonCauses { get; init; }

    /// <summary>
    /// The figures that nodes have at the ends of a pair, or null if those are the same as in transit. They differ by
    /// the time in overload, which stops only transit traffic.
    /// </summary>
    internal IReadOnlyDictionary<ComponentId, EndNodeFigure>? EndNodeFigures { get; init; }

    /// <summary>Returns how many samples it takes for a quantile at this confidence to be steady.</summary>
    public static int DrawsFor(double confidence) =>
        (int)Math.Clamp(SamplesBeyondQuantile / (1 - confidence), MinSampleCount, MaxSampleCount);

    /// <summary>Returns the index, among sorted samples, of the one to use as the upper confidence limit.</summary>
    /// <remarks>It lies one standard error beyond the quantile, to allow for sampling error.</remarks>
    public static int RankFor(int count, double confidence)
    {
        var standardError = Math.Sqrt(count * confidence * (1 - confidence));
        return Math.Min(count - 1, (int)((confidence * count) + standardError));
    }

    /// <summary>Wraps figures in which no component is uncertain.</summary>
    public static UncertainFigures Certain(Figures figures) => new(figures, _ => null, count: 1, DefaultConfidence);

    /// <summary>Returns the same figures with the given components certainly down.</summary>
    public UncertainFigures WithDown(IReadOnlyCollection<ComponentId> components)
    {
        if (components.Count == 0)
        {
            return this;
        }

        // The field is read once and replaced whole, since several threads may call this.
        var cached = _lastWithDown;
        if (cached is null || !cached.Components.SequenceEqual(components))
        {
            cached = new CachedWithDown([.. components], new UncertainFigures(this, components));
            _lastWithDown = cached;
        }

        return cached.Result;
    }

    /// <summary>Returns these figures with the <see cref="EndNodeFigures"/> of a pair's two sites in place.</summary>
    /// <remarks>The members of an <c>among</c> pair keep their figures, as they may relay for each other.</remarks>
    internal UncertainFigures ForPair(Pair pair)
    {
        if (EndNodeFigures is null)
        {
            return this;
        }

        var endsByIndex = new Dictionary<int, EndNodeFigure>();
        foreach (var node in pair.From.Concat(pair.To).Select(ComponentId.Node))
        {
            if (EndNodeFigures.TryGetValue(node, out var figure) && Central[node].Unavailability < 1)
            {
                endsByIndex[Central.Network.IndexOf(node)] = figure;
            }
        }

        return new UncertainFigures(this, endsByIndex);
    }

    /// <summary>Tells whether a component has samples and has not been marked as down.</summary>
    internal bool IsUncertain(int component) =>
        _uncertainties[component] is not null && Pessimistic[component].Unavailability < 1;

    /// <summary>Returns the samples of an uncertain component, computing and validating them on first use.</summary>
    internal double[] GetSamples(int component) => _validatedSamples[component] ??= LoadAndValidateSamples(component);

    internal double UpperQuantile(ReadOnlySpan<double> values) =>
        SelectByRank(values, RankFor(values.Length, Confidence));

    internal double LowerQuantile(ReadOnlySpan<double> values) =>
        SelectByRank(values, values.Length - 1 - RankFor(values.Length, Confidence));

    private static double SelectByRank(ReadOnlySpan<double> values, int rank)
    {
        var sorted = values.Length <= MaxSampleCount ? stackalloc double[values.Length] : new double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return sorted[rank];
    }

    private Figure GetPessimisticFigure(int component) =>
        _uncertainties[component] is { } uncertainty
            ? new Figure(Math.Clamp(uncertainty.High, MinPessimisticUnavailability, MaxPessimisticUnavailability))
            : Central[component];

    private Figure GetObservedFigure(int component) =>
        IsUncertain(component)
            ? new Figure(Math.Min(1, _uncertainties[component]!.ObservedUnavailability))
            : Pessimistic[component];

    private double[] LoadAndValidateSamples(int component)
    {
        var samples = _uncertainties[component]!.Draws.Value;
        if (samples.Length != Count || !Array.TrueForAll(samples, sample => sample is >= 0 and <= 1))
        {
            throw new ArgumentException($"{Central.Network.Components[component]} needs {Count} draws, each in 0..1.");
        }

        return samples;
    }

    /// <summary>The argument and result of a call to <see cref="WithDown"/>.</summary>
    private sealed record CachedWithDown(ComponentId[] Components, UncertainFigures Result);
}
