namespace Netfloor.Monitoring.Tracking;

/// <summary>A snapshot of the devices' tables, from which a topology can be built on any thread.</summary>
/// <param name="Devices">The devices whose tables have been read, by name.</param>
/// <param name="Rules">The config's rules for which ports may carry links.</param>
/// <param name="KnownCables">The cables that are on record, which discovery should recognise again.</param>
/// <param name="AwaitsDevices">Whether some devices have not been tried yet, so that their links are missing.</param>
internal sealed record TopologyInput(
    Dictionary<string, Device> Devices,
    PortRules Rules,
    IReadOnlyList<KnownCable> KnownCables,
    bool AwaitsDevices
)
{
    public static TopologyInput Create(IEnumerable<TrackedDevice> devices, LinkInventory inventory, bool awaitsDevices)
    {
        var devicesByName = new Dictionary<string, Device>();
        foreach (var device in devices)
        {
            if (device.Reading is { } reading)
            {
                var usable = device.Reachable == false ? WithoutNeighbors(reading) : reading;
                devicesByName.Add(device.Name, new Device(device.Name, usable) { Aliases = device.Config.Aliases });
            }
        }

        return new TopologyInput(devicesByName, inventory.Settings.Rules, inventory.ListKnownCables(), awaitsDevices);
    }

    public Topology Build() => TopologyBuilder.Rebuild([.. Devices.Values], Rules, KnownCables, AwaitsDevices);

    // What an unreachable device once said of its neighbours may no longer be true.
    private static DeviceReading WithoutNeighbors(DeviceReading reading) =>
        reading with
        {
            Neighbors = [],
            KnowsNeighbors = false,
            Routing = reading.Routing with { Peers = [] },
        };
}
