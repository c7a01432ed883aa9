namespace Netfloor.Reliability;

/// <summary>Figures that are known only as far as a history tells: for each uncertain component, a sample of what its unavailability may be. Immutable.</summary>
/// <remarks>Draw n of every component together makes one network that could be the true one.</remarks>
public sealed class UncertainFigures
{
    // High enough that a diagram which is good here is good for the draws that set the promise.
    private const double SteeringQuantile = 0.85;

    private readonly double[]?[] _draws;

    /// <param name="central">The best single figures.</param>
    /// <param name="drawsOf">As many values for each uncertain component, and null for a certain one. The arrays are kept, and must not change.</param>
    /// <param name="confidence">With which each end of a pair's bounds holds.</param>
    public UncertainFigures(Figures central, Func<ComponentId, double[]?> drawsOf, double confidence)
    {
        (Central, _draws) = (central, [.. central.Network.Components.Select(drawsOf)]);
        Confidence = confidence is >= 0.5 and < 1 ? confidence : throw new ArgumentOutOfRangeException(nameof(confidence), confidence, "Must lie in 0.5..1.");
        Count = _draws.FirstOrDefault(draws => draws is not null)?.Length ?? 0;
        if (_draws.Any(draws => draws is not null && (draws.Length != Count || Count == 0 || !Array.TrueForAll(draws, q => q is >= 0 and <= 1))))
        {
            throw new ArgumentException("Every uncertain component needs the same number of draws, each in 0..1.", nameof(drawsOf));
        }

        Steering = new Figures(central.Network, id => _draws[central.Network.IndexOf(id)] is { } draws
            ? new Figure(Math.Clamp(Sorted(draws[..Math.Min(Count, 64)])[(int)(SteeringQuantile * Math.Min(Count, 64))], 1e-12, 0.999))
            : central[id]);
    }

    private UncertainFigures(UncertainFigures other, IReadOnlyCollection<ComponentId> down)
    {
        (Central, Steering, Confidence, Count) = (other.Central.WithDown(down), other.Steering.WithDown(down), other.Confidence, other.Count);
        _draws = [.. other._draws.Select((draws, component) => Steering[component].Unavailability >= 1 ? null : draws)];
    }

    public Figures Central { get; }

    public double Confidence { get; }

    /// <summary>How many draws there are. Zero if nothing is uncertain.</summary>
    public int Count { get; }

    /// <summary>What the solver prunes by. Zero and one stand only where every draw has them.</summary>
    internal Figures Steering { get; }

    /// <summary>How many draws it takes for a quantile at this confidence to be steady.</summary>
    public static int DrawsFor(double confidence) => (int)Math.Clamp(8 / (1 - confidence), 512, 4096);

    public static UncertainFigures Certain(Figures figures) => new(figures, _ => null, 0.95);

    public UncertainFigures WithDown(IReadOnlyCollection<ComponentId> components) => components.Count == 0 ? this : new(this, components);

    /// <summary>The range of one component's unavailability, each end at the confidence.</summary>
    public Bounds RangeOf(ComponentId component) => _draws[Central.Network.IndexOf(component)] is { } draws
        ? new Bounds(Low(draws), High(draws))
        : new Bounds(Central[component].Unavailability, Central[component].Unavailability);

    internal double[]? DrawsOf(int component) => _draws[component];

    internal double High(double[] values) => Sorted(values)[Rank];

    internal double Low(double[] values) => Sorted(values)[Count - 1 - Rank];

    // One standard error further out, since the draws are only a sample.
    private int Rank => Math.Min(Count - 1, (int)((Confidence * Count) + Math.Sqrt(Count * Confidence * (1 - Confidence))));

    private static double[] Sorted(double[] values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted;
    }
}
