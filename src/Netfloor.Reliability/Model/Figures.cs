namespace Netfloor.Reliability;

/// <summary>An immutable table of the unavailability and repair time of every component in one network.</summary>
public sealed class Figures
{
    private readonly Figure[] _figures;

    /// <summary>Creates the table by asking <paramref name="figureOf"/> once for each component.</summary>
    public Figures(Network network, Func<ComponentId, Figure> figureOf)
        : this(network, [.. network.Components.Select(figureOf)]) { }

    private Figures(Network network, Figure[] figures)
    {
        Network = network;
        _figures = figures;
    }

    public Network Network { get; }

    /// <summary>The unavailabilities by component index. The array is shared, and must not be changed.</summary>
    internal double[] Unavailabilities => field ??= Array.ConvertAll(_figures, figure => figure.Unavailability);

    public Figure this[ComponentId component] => _figures[Network.IndexOf(component)];

    internal Figure this[int component] => _figures[component];

    /// <summary>Returns a copy in which the given components are certainly down.</summary>
    /// <remarks>A node's links go down with it, so that it cuts even a pair that excludes its end nodes.</remarks>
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

    /// <summary>Returns a table for the same network, with the figures that a function gives by index.</summary>
    internal Figures With(Func<int, Figure> getFigure) =>
        new(Network, [.. Enumerable.Range(0, _figures.Length).Select(getFigure)]);
}
