namespace Netfloor.Reliability;

/// <summary>What one component's unavailability may be.</summary>
/// <param name="High">A value on the high side of the likely ones. It steers the solver's effort, and no bound depends on it.</param>
/// <param name="Draws">A sample of it. Lazy, since most components of a large network matter to no pair.</param>
public sealed record Uncertainty(double High, Lazy<double[]> Draws)
{
    /// <summary>What it has been so far.</summary>
    internal double ObservedUnavailability { get; init; }
}

/// <summary>Figures that are known only as far as a history tells. Immutable.</summary>
/// <remarks>Draw n of every component together makes one network that could be the true one.</remarks>
public sealed class UncertainFigures
{
    private readonly Uncertainty?[] _uncertainties;
    private readonly double[]?[] _checkedDraws;

    // Every pair of a service asks for the same components to be taken out.
    private Tuple<ComponentId[], UncertainFigures>? _lastWithDown;

    /// <param name="central">The best single figures.</param>
    /// <param name="uncertaintyOf">Null for a component whose central figure is certain.</param>
    /// <param name="count">How many draws each has.</param>
    /// <param name="confidence">With which each end of a pair's bounds holds.</param>
    public UncertainFigures(
        Figures central,
        Func<ComponentId, Uncertainty?> uncertaintyOf,
        int count,
        double confidence
    )
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        (Central, _uncertainties) = (central, [.. central.Network.Components.Select(uncertaintyOf)]);
        _checkedDraws = new double[_uncertainties.Length][];
        Confidence = confidence is >= 0.5 and < 1
            ? confidence
            : throw new ArgumentOutOfRangeException(nameof(confidence), confidence, "Must lie in 0.5..1.");
        Count = Array.Exists(_uncertainties, uncertainty => uncertainty is not null) ? count : 0;
        Pessimistic =
            Count == 0
                ? central
                : new Figures(central.Network, id =>
                    _uncertainties[central.Network.IndexOf(id)] is { High: var high }
                        ? new Figure(Math.Clamp(high, 1e-12, 0.999))
                        : central[id]
                );
    }

    private UncertainFigures(UncertainFigures other, IReadOnlyCollection<ComponentId> down)
    {
        (Central, Pessimistic, Confidence, Count) = (
            other.Central.WithDown(down),
            other.Pessimistic.WithDown(down),
            other.Confidence,
            other.Count
        );
        (_uncertainties, _checkedDraws, CommonCauses) = (other._uncertainties, other._checkedDraws, other.CommonCauses);
    }

    public Figures Central { get; }

    public double Confidence { get; }

    /// <summary>How many draws there are. Zero if nothing is uncertain.</summary>
    public int Count { get; }

    /// <summary>What the solver prunes by. Zero and one stand only where every draw has them.</summary>
    internal Figures Pessimistic { get; }

    /// <summary>What each component has given so far.</summary>
    internal Figures Observed =>
        field ??= Pessimistic.With(component =>
            IsUncertain(component)
                ? new Figure(Math.Min(1, _uncertainties[component]!.ObservedUnavailability))
                : Pessimistic[component]
        );

    internal ICommonCauseModel? CommonCauses { get; init; }

    /// <summary>How many draws it takes for a quantile at this confidence to be steady.</summary>
    public static int DrawsFor(double confidence) => (int)Math.Clamp(8 / (1 - confidence), 512, 4096);

    /// <summary>Which of the sorted draws is the limit. It lies one standard error further out, since the draws are only a sample.</summary>
    public static int RankFor(int count, double confidence) =>
        Math.Min(count - 1, (int)((confidence * count) + Math.Sqrt(count * confidence * (1 - confidence))));

    public static UncertainFigures Certain(Figures figures) => new(figures, _ => null, count: 1, confidence: 0.95);

    public UncertainFigures WithDown(IReadOnlyCollection<ComponentId> components) =>
        components.Count == 0 ? this
        : _lastWithDown is { } last && last.Item1.SequenceEqual(components) ? last.Item2
        : (_lastWithDown = new([.. components], new UncertainFigures(this, components))).Item2;

    internal bool IsUncertain(int component) =>
        _uncertainties[component] is not null && Pessimistic[component].Unavailability < 1;

    internal double[] GetSamples(int component) =>
        _checkedDraws[component] ??=
            _uncertainties[component]!.Draws.Value is var draws
            && draws.Length == Count
            && Array.TrueForAll(draws, q => q is >= 0 and <= 1)
                ? draws
                : throw new ArgumentException(
                    $"{Central.Network.Components[component]} needs {Count} draws, each in 0..1."
                );

    internal double UpperQuantile(ReadOnlySpan<double> values) => Ranked(values, RankFor(values.Length, Confidence));

    internal double LowerQuantile(ReadOnlySpan<double> values) =>
        Ranked(values, values.Length - 1 - RankFor(values.Length, Confidence));

    private static double Ranked(ReadOnlySpan<double> values, int rank)
    {
        Span<double> sorted = values.Length <= 4096 ? stackalloc double[values.Length] : new double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return sorted[rank];
    }
}
