namespace Netfloor.Monitoring.Tracking;

/// <summary>Builds the topology off the tracker's loop, with a rest longer than the work, so that states keep flowing while thousands of readings come in.</summary>
/// <param name="post">Runs something on that loop, the only one to call this class.</param>
/// <param name="time">The clock.</param>
internal sealed class TopologyRebuilder(Action<Action> post, TimeProvider time)
{
    private bool _isWanted;
    private bool _isBusy;

    public bool IsIdle => !_isWanted && !_isBusy;

    public void Want() => _isWanted = true;

    /// <param name="fleet">Gives the readings.</param>
    /// <param name="inventory">Gives the links that are known.</param>
    /// <param name="rules">Which ports count.</param>
    /// <param name="take">Gets the finished build, and the devices that it was made from, on the loop.</param>
    public void StartIfDue(PolledDevices fleet, Inventory inventory, PortRules rules, Action<Task<Topology>, Dictionary<string, Device>> take)
    {
        if (_isWanted && !_isBusy)
        {
            (_isWanted, _isBusy) = (false, true);
            _ = BuildAsync(
                fleet.Devices.Where(device => device.Reading is not null).ToDictionary(device => device.Name, AsRead),
                [.. inventory.Links.Select(link => link.Cable)]
            );
        }

        async Task BuildAsync(Dictionary<string, Device> devices, Cable[] known)
        {
            var started = time.GetTimestamp();
            var building = Task.Run(() => TopologyBuilder.Build([.. devices.Values], rules, known));
            await ((Task)building).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            post(() => take(building, devices));
            await Task.Delay(3 * time.GetElapsedTime(started), time);
            post(() => _isBusy = false);
        }
    }

    // What a silent device once said of its neighbours may no longer be true.
    private static Device AsRead(TrackedDevice device) =>
        new(device.Name, device.Reachable == false ? device.Reading! with { Neighbors = [], KnowsNeighbors = false } : device.Reading!)
        {
            Aliases = device.Session.Config.Aliases,
        };
}
