using System.Collections;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability;

/// <summary>The components that a result's proof looks at. Whatever happens to any other, its bounds still hold.</summary>
public sealed class Footing
{
    private readonly Network? _network;
    private readonly BitArray _isUsed;

    internal Footing(Network network, IEnumerable<DecisionDiagram> diagrams, IEnumerable<int> takenForGranted)
    {
        (_network, _isUsed) = (network, new BitArray(network.Components.Count));
        foreach (var component in diagrams.SelectMany(diagram => diagram.Circuit.Leaves).Concat(takenForGranted))
        {
            _isUsed[component] = true;
        }
    }

    private Footing() => _isUsed = new BitArray(0);

    private Footing(Footing other, IEnumerable<int> more)
    {
        (_network, _isUsed) = (other._network, new BitArray(other._isUsed));
        foreach (var component in more)
        {
            _isUsed[component] = true;
        }
    }

    public static Footing Everything { get; } = new();

    /// <summary>A node counts with its links, which <see cref="Figures.WithDown"/> takes down with it.</summary>
    public bool Includes(ComponentId component)
    {
        if (_network is null)
        {
            return true;
        }

        if (!_network.Contains(component))
        {
            return false;
        }

        var index = _network.IndexOf(component);
        return _isUsed[index]
            || (
                index < _network.NodeCount
                && _network.Outgoing[index].Concat(_network.Incoming[index]).Any(arc => _isUsed[arc.Link])
            );
    }

    internal Footing With(IEnumerable<int> components) => _network is null ? this : new(this, components);
}
