using System.Net;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>The pairs of the live model, and the addresses that the config states for their ends.</summary>
internal sealed record CheckedPairs(IReadOnlyList<Pair> Pairs, IReadOnlyDictionary<string, IPAddress> StatedAddresses)
{
    public static CheckedPairs None { get; } = new([], new Dictionary<string, IPAddress>());

    /// <summary>Lists the pairs as the live model has them, or none if the forwarding check is turned off.</summary>
    public static CheckedPairs Create(ServiceConfig config, NetworkState state, DateTimeOffset now)
    {
        if (!config.Discovery.ChecksForwarding || config.Network.Pairs.Count == 0)
        {
            return None;
        }

        // The problems are reported when the model is built. Only pairs that depend on the nodes need the whole spec.
        var ignored = new ProblemCollector(config.File);
        var discovered = DiscoveredNetwork.FromState(state, now);
        var spec = config.Network.Pairs.Any(entry => entry.AmongAll || entry.FromEach.Count > 0)
            ? LiveSpecBuilder.Build(discovered, config, ignored, ignored)
            : LiveSpecBuilder.ApplyDeviceRenames(config.Network, discovered, ignored);

        var statedAddresses = new Dictionary<string, IPAddress>();
        foreach (var node in spec.Nodes)
        {
            if (IPAddress.TryParse(node.Address, out var address))
            {
                statedAddresses[node.Name] = address;
            }
        }

        var pairs = spec.Pairs.Select(entry =>
            entry.AmongAll ? entry.Pair with { Among = [.. spec.NodeNames] } : entry.Pair
        );
        return new CheckedPairs([.. pairs], statedAddresses);
    }
}
