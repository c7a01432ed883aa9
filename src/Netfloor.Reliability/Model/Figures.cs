namespace Netfloor.Reliability;

/// <summary>How often one component is down, and for how long. The default never fails.</summary>
/// <remarks>Holds unavailability, since 1 - 1e-18 rounds to 1.</remarks>
public readonly record struct Figure
{
    public Figure(double unavailability, double? repairSeconds = null)
    {
        Unavailability = unavailability is >= 0 and <= 1
            ? unavailability
            : throw new ArgumentOutOfRangeException(nameof(unavailability), unavailability, "Must lie in 0..1.");
        RepairSeconds = repairSeconds is null or (> 0 and < double.PositiveInfinity)
            ? repairSeconds
            : throw new ArgumentOutOfRangeException(nameof(repairSeconds), repairSeconds, "Must be positive.");
    }

    public static Figure Down { get; } = new(1);

    public double Unavailability { get; }

    /// <summary>The mean time to repair, where it is known.</summary>
    public double? RepairSeconds { get; }
}

/// <summary>A figure for each component of one network. Immutable.</summary>
public sealed class Figures
{
    private readonly Figure[] _figures;

    public Figures(Network network, Func<ComponentId, Figure> figureOf)
        : this(network, [.. network.Components.Select(figureOf)]) { }

    private Figures(Network network, Figure[] figures) => (Network, _figures) = (network, figures);

    public Network Network { get; }

    public Figure this[ComponentId component] => _figures[Network.IndexOf(component)];

    internal Figure this[int component] => _figures[component];

    /// <summary>The same figures, with these components taken out.</summary>
    /// <remarks>A node takes its links along, so that it cuts even a pair that excludes its end nodes.</remarks>
    public Figures WithDown(IEnumerable<ComponentId> components)
    {
        var figures = (Figure[])_figures.Clone();
        foreach (var index in components.Select(Network.IndexOf))
        {
            figures[index] = Figure.Down;
            if (index < Network.NodeCount)
            {
                foreach (var arc in Network.Outgoing[index].Concat(Network.Incoming[index]))
                {
                    figures[arc.Link] = Figure.Down;
                }
            }
        }

        return new Figures(Network, figures);
    }

    internal Figures With(Func<int, Figure> figureOf) =>
        new(Network, [.. Enumerable.Range(0, _figures.Length).Select(figureOf)]);

    /// <summary>Shared, and never changed.</summary>
    internal double[] Unavailabilities => field ??= Array.ConvertAll(_figures, figure => figure.Unavailability);
}
