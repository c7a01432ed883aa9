using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>A pair's connectivity under one rule for which components are unusable.</summary>
/// <remarks>It is built on first use, so a question that a replay never asks costs nothing.</remarks>
/// <param name="getNetwork">Gives the network to build it for.</param>
/// <param name="pair">The pair.</param>
/// <param name="isUnusable">Tells whether the component with a given index is unusable at present.</param>
internal sealed class ConnectivityView(Func<Network> getNetwork, Pair pair, Func<int, bool> isUnusable)
{
    private Connectivity? _connectivity;

    public Connectivity Connectivity => _connectivity ??= Build();

    public bool IsUp => Connectivity.IsUp;

    /// <summary>Takes note that a component may have become usable or unusable.</summary>
    public void Refresh(int component) => _connectivity?.Set(component, isUnusable(component));

    /// <summary>Takes note that the network has been replaced.</summary>
    public void Reset() => _connectivity = null;

    private Connectivity Build()
    {
        var network = getNetwork();
        var connectivity = new Connectivity(network, pair);
        for (var component = 0; component < network.Components.Count; component++)
        {
            connectivity.Set(component, isUnusable(component));
        }

        return connectivity;
    }
}
