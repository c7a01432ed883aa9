namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>Keeps the trace of each direction until something changes at one of the devices that it used.</summary>
internal sealed class RouteTraceCache(LinkStateEvaluator evaluator)
{
    private readonly Dictionary<Direction, RouteTrace> _traces = [];
    private readonly Dictionary<string, DeviceSnapshot> _snapshots = [];
    private IReadOnlyDictionary<string, TrackedDevice> _devices = new Dictionary<string, TrackedDevice>();
    private IReadOnlyList<LinkState> _links = [];
    private NextHopResolver? _resolver;

    /// <summary>Drops the traces that the present devices and links have made obsolete.</summary>
    /// <returns>Whether any device or link has changed in a way that bears on traces.</returns>
    public bool Refresh(IReadOnlyDictionary<string, TrackedDevice> devices, IReadOnlyList<LinkState> links)
    {
        var changedDevices = new HashSet<string>();
        var haveSameAddresses = CompareDevices(devices, changedDevices);
        var haveSameLinks = CompareLinks(links, changedDevices);
        _devices = devices;
        _links = links;
        if (!haveSameAddresses || !haveSameLinks)
        {
            Clear();
            return true;
        }

        if (changedDevices.Count == 0)
        {
            return false;
        }

        foreach (var (direction, trace) in _traces)
        {
            if (changedDevices.Overlaps(trace.Routers))
            {
                _traces.Remove(direction);
            }
        }

        return true;
    }

    public RouteTrace GetTrace(Direction direction)
    {
        if (!_traces.TryGetValue(direction, out var trace))
        {
            _resolver ??= new NextHopResolver(_devices, evaluator);
            trace = RouteTracer.Trace(direction, _devices, _resolver);
            _traces.Add(direction, trace);
        }

        return trace;
    }

    public void Clear()
    {
        _traces.Clear();
        _resolver = null;
    }

    private static bool HaveSameAddresses(DeviceReading? first, DeviceReading? second)
    {
        if (first is null || second is null)
        {
            return first is null && second is null;
        }

        return first.Routing.Processes.Count == second.Routing.Processes.Count
            && first
                .Routing.Addresses.Select(entry => entry.Address)
                .SequenceEqual(second.Routing.Addresses.Select(entry => entry.Address));
    }

    /// <returns>Whether there are still the same devices, with the same addresses.</returns>
    private bool CompareDevices(IReadOnlyDictionary<string, TrackedDevice> devices, HashSet<string> changedDevices)
    {
        var areSame = true;
        foreach (var (name, device) in devices)
        {
            var snapshot = new DeviceSnapshot(device, device.Reading, device.Reachable, device.Routes.Version);
            var previous = _snapshots.GetValueOrDefault(name);
            if (!snapshot.IsSameAs(previous))
            {
                areSame &=
                    previous.Device == device
                    && (
                        ReferenceEquals(previous.Reading, device.Reading)
                        || HaveSameAddresses(previous.Reading, device.Reading)
                    );
                if (!ReferenceEquals(previous.Reading, device.Reading))
                {
                    _resolver?.Forget(name);
                }

                changedDevices.Add(name);
                _snapshots[name] = snapshot;
            }
        }

        if (_snapshots.Count == devices.Count)
        {
            return areSame;
        }

        foreach (var name in _snapshots.Keys.Where(name => !devices.ContainsKey(name)).ToList())
        {
            _snapshots.Remove(name);
        }

        return false;
    }

    /// <returns>Whether there are still the same links.</returns>
    private bool CompareLinks(IReadOnlyList<LinkState> links, HashSet<string> changedDevices)
    {
        if (ReferenceEquals(links, _links))
        {
            return true;
        }

        foreach (var (link, previous) in links.Zip(_links))
        {
            if (link.Name != previous.Name)
            {
                return false;
            }

            if (link.Status != previous.Status)
            {
                foreach (var end in link.Cable.Ports)
                {
                    _resolver?.Forget(end.Device);
                    changedDevices.Add(end.Device);
                }
            }
        }

        return links.Count == _links.Count;
    }

    private readonly record struct DeviceSnapshot(
        TrackedDevice? Device,
        DeviceReading? Reading,
        bool? Reachable,
        long RoutesVersion
    )
    {
        public bool IsSameAs(DeviceSnapshot other) =>
            Device == other.Device
            && ReferenceEquals(Reading, other.Reading)
            && Reachable == other.Reachable
            && RoutesVersion == other.RoutesVersion;
    }
}
