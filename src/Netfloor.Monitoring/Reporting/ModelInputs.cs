using Netfloor.Monitoring.Modelling;
using Netfloor.Monitoring.Settings;
using Netfloor.Monitoring.Tracking;

namespace Netfloor.Monitoring.Reporting;

/// <summary>What a model was made from, apart from the time that has been observed since.</summary>
internal sealed record ModelInputs(ServiceConfig Config, NetworkState State)
{
    public bool AreSameAs(ModelInputs other) =>
        ReferenceEquals(Config, other.Config)
        && State.Imports == other.State.Imports
        && State.TopologyVersion == other.State.TopologyVersion;

    /// <summary>What can be told before the new model is made. A new config or an import may have changed any figure.</summary>
    public ModelChange ChangeTo(ModelInputs now)
    {
        var grouped = Memberships(now.State).Except(Memberships(State)).Select(entry => entry.Link);
        var links = State
            .Links.Select(link => link.Name)
            .Except(now.State.Links.Select(link => link.Name))
            .Union(grouped);
        var nodes = State
            .Devices.Select(device => (device.Name, device.IsHost))
            .Except(now.State.Devices.Select(device => (device.Name, device.IsHost)));
        return ReferenceEquals(Config, now.Config) && State.Imports == now.State.Imports
            ? new([.. links.Select(ComponentId.Link), .. nodes.Select(node => ComponentId.Node(node.Name))])
            : ModelChange.Everything;
    }

    // A link joins a group when it moves to another card, and also when a new link appears on its own.
    private static IEnumerable<(string Link, string Group)> Memberships(NetworkState state) =>
        DiscoveredNetwork
            .FromState(state, default)
            .SharedHardwareGroups.SelectMany(group => group.Links, (group, link) => (link, group.Name));
}
