using Netfloor.Monitoring.Tests.GroundTruth.Routed;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>A simulated physical network, which knows at each moment what can pass traffic.</summary>
/// <remarks>It is the oracle of the ground-truth tests, so it shares no logic with netfloor's model.</remarks>
internal sealed class PhysicalNetwork
{
    public List<PhysicalDevice> Devices { get; } = [];

    public List<Medium> Media { get; } = [];

    /// <summary>The routers' configuration, or null if any chain of working connections carries traffic.</summary>
    public RoutingDesign Routing { get; set; }

    public IEnumerable<PortConnection> Connections => Media.SelectMany(medium => medium.Connections);

    /// <summary>Gets the device with this original name, and adds it if there is none.</summary>
    public PhysicalDevice this[string name] =>
        Devices.Find(device => device.OriginalName == name) ?? Add(new PhysicalDevice(name));

    /// <summary>Whether these connections form a path between two devices, with no host in between.</summary>
    public static bool HasPath(IReadOnlyList<PortConnection> connections, PhysicalDevice from, PhysicalDevice to)
    {
        // This is a breadth-first search, in which the list is also the queue.
        List<PhysicalDevice> reached = [from];
        for (var next = 0; next < reached.Count; next++)
        {
            var device = reached[next];
            if (device.IsHost && device != from)
            {
                continue;
            }

            foreach (var connection in connections)
            {
                if (connection.FindFarDevice(device) is { } neighbor && !reached.Contains(neighbor))
                {
                    reached.Add(neighbor);
                }
            }
        }

        return reached.Contains(to);
    }

    /// <summary>
    /// Finds by brute force the fewest failures that separate two devices, which do not fail themselves.
    /// </summary>
    /// <returns>The size of the minimum cut, or <paramref name="maxSize"/> if that is less.</returns>
    public static int FindMinCutSize(
        IReadOnlyList<PortConnection> connections,
        PhysicalDevice from,
        PhysicalDevice to,
        int maxSize
    )
    {
        var parts = connections
            .SelectMany(connection => connection.Dependencies)
            .Where(part => part != from && part != to)
            .Distinct()
            .ToList();
        return Enumerable.Range(0, maxSize).FirstOrDefault(size => CanCut(connections, size, firstPart: 0), maxSize);

        bool CanCut(IReadOnlyList<PortConnection> remaining, int failures, int firstPart)
        {
            if (failures == 0)
            {
                return !HasPath(remaining, from, to);
            }

            for (var index = firstPart; index < parts.Count; index++)
            {
                var failedPart = parts[index];
                var survivors = remaining.Where(connection => !connection.Dependencies.Contains(failedPart)).ToList();
                if (CanCut(survivors, failures - 1, index + 1))
                {
                    return true;
                }
            }

            return false;
        }
    }

    public PhysicalDevice Add(PhysicalDevice device)
    {
        Devices.Add(device);
        return device;
    }

    /// <summary>Joins the devices by a new medium, on a new port of each.</summary>
    public Medium Connect(MediumKind kind, params PhysicalDevice[] devices)
    {
        var medium = new Medium(kind);
        foreach (var device in devices)
        {
            var port = device.AddPort();
            port.Medium = medium;
            medium.Ports.Add(port);
        }

        Media.Add(medium);
        return medium;
    }

    /// <summary>Joins two devices by a LAG, which gets two new members and a logical interface at each end.</summary>
    public void ConnectByLag(Lag lag, MediumKind kind, PhysicalDevice one, PhysicalDevice other)
    {
        lag.Members.AddRange([Connect(kind, one, other), Connect(kind, one, other)]);
        lag.Members.ForEach(member => member.Lag = lag);
        one.AddPort($"ae{one.Ports.Count}").AggregatedLag = lag;
        other.AddPort($"ae{other.Ports.Count}").AggregatedLag = lag;
    }
}
