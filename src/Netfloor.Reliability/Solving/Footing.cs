using System.Collections;
using Netfloor.Reliability.Diagrams;

namespace Netfloor.Reliability;

/// <summary>
/// The set of components on which a pair's bounds depend. The bounds still hold whatever happens to any other
/// component, so the pair need not be solved again.
/// </summary>
public sealed class Footing
{
    // The network is null only in Everything.
    private readonly Network? _network;
    private readonly BitArray _isIncluded;

    /// <param name="network">The network that numbers the components.</param>
    /// <param name="diagrams">The diagrams that gave the bounds. Every component that they use is included.</param>
    /// <param name="assumedPerfect">The components that the diagrams assume never to fail.</param>
    internal Footing(Network network, IEnumerable<DecisionDiagram> diagrams, IEnumerable<int> assumedPerfect)
        : this(network, new BitArray(network.Components.Count))
    {
        Include(diagrams.SelectMany(diagram => diagram.Circuit.Leaves));
        Include(assumedPerfect);
    }

    private Footing(Network? network, BitArray isIncluded)
    {
        _network = network;
        _isIncluded = isIncluded;
    }

    /// <summary>The set that includes every component, for bounds whose dependencies are not known.</summary>
    public static Footing Everything { get; } = new(network: null, new BitArray(0));

    /// <summary>Tells whether the bounds depend on a component.</summary>
    /// <remarks>
    /// A node is also included if one of its links is, because <see cref="Figures.WithDown"/> takes a node's links down
    /// with it.
    /// </remarks>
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
        if (_isIncluded[index])
        {
            return true;
        }

        var isNode = index < _network.NodeCount;
        return isNode && _network.Outgoing[index].Concat(_network.Incoming[index]).Any(arc => _isIncluded[arc.Link]);
    }

    /// <summary>Returns a set that also includes the given components.</summary>
    internal Footing With(IEnumerable<int> components)
    {
        if (_network is null)
        {
            return this;
        }

        var copy = new Footing(_network, new BitArray(_isIncluded));
        copy.Include(components);
        return copy;
    }

    private void Include(IEnumerable<int> components)
    {
        foreach (var component in components)
        {
            _isIncluded[component] = true;
        }
    }
}
