using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;
using Netfloor.Monitoring.Tracking.Specs;

namespace Netfloor.Monitoring.Modelling;

/// <summary>The config and the network state from which a model is built.</summary>
internal sealed record ModelInputs(ServiceConfig Config, NetworkState State, long ConfigVersion = 0)
{
    public InputVersion Version => State.Version with { Config = ConfigVersion };

    public static ModelInputs Capture(CurrentConfig config, INetworkStateSource network)
    {
        var latest = config.Latest;
        return new ModelInputs(latest.Config, network.State, latest.Version);
    }

    /// <summary>Lists the components that later inputs may have weakened, without building their model.</summary>
    public ModelChange GetChangeTo(ModelInputs later)
    {
        if (
            later.Version.GetChangeSince(Version) == InputChange.Availabilities
            || ModelChange.MayLoseLegalPaths(State.Routing, later.State.Routing)
        )
        {
            return ModelChange.Everything;
        }

        var removedLinks = GetLinkNames(State).Except(GetLinkNames(later.State));

        // A link joins a group when it moves to another card, and also when a new link appears on its own card.
        var newlyGroupedLinks = GetGroupMemberships(later.State)
            .Except(GetGroupMemberships(State))
            .Select(membership => membership.Link);
        var changedNodes = GetNodeRoles(State).Except(GetNodeRoles(later.State)).Select(node => node.Name);
        return new ModelChange([
            .. removedLinks.Union(newlyGroupedLinks).Select(ComponentId.Link),
            .. changedNodes.Select(ComponentId.Node),
        ]);
    }

    private static IEnumerable<string> GetLinkNames(NetworkState state) => state.Links.Select(link => link.Name);

    private static IEnumerable<(string Name, bool IsHost)> GetNodeRoles(NetworkState state) =>
        state.Devices.Select(device => (device.Name, device.IsHost));

    private static IEnumerable<(string Link, string Group)> GetGroupMemberships(NetworkState state) =>
        DiscoveredNetwork
            .FromState(state, default)
            .SharedHardwareGroups.SelectMany(group => group.Links, (group, link) => (link, group.Name));
}
