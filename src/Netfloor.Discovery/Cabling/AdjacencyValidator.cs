using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>
/// Checks whether an LLDP or CDP adjacency is really a cable. Each check returns the reason to exclude the adjacency,
/// in words for the operator, or null if it finds none.
/// </summary>
/// <remarks>In those reasons, a port "hears" a device if its neighbour table lists that device.</remarks>
/// <param name="neighborsByPort">The neighbour rows of all devices, by their local physical port.</param>
internal sealed class AdjacencyValidator(ILookup<LinkEnd, ResolvedNeighbor> neighborsByPort)
{
    /// <summary>Checks that the adjacency is not another view of a cable that is already counted.</summary>
    /// <param name="adjacency">The adjacency to check.</param>
    /// <param name="parallel">All adjacencies between the same two devices, including the one to check.</param>
    public static string? CheckDuplicate(Adjacency adjacency, IEnumerable<Adjacency> parallel)
    {
        var preferred = parallel
            .Where(other => IsSameCable(adjacency, other))
            .OrderByDescending(other => other.Far.Port!.Status == PortStatus.Up)
            .ThenBy(other => other.Cable.Name, StringComparer.Ordinal)
            .First();
        if (!ReferenceEquals(preferred, adjacency))
        {
            return $"it is the same cable as {preferred.Cable.Name}";
        }

        // The devices may not report the members of a LAG, so any other link between them could be one of those.
        if (IsOnLag(adjacency) && parallel.Any(other => !IsOnLag(other)))
        {
            return "it is a LAG, which counts as its members";
        }

        return null;
    }

    /// <summary>Checks that both ends are known, and that nothing contradicts a report from only one end.</summary>
    public string? CheckEvidence(Adjacency adjacency)
    {
        if (adjacency.Far.Device is null)
        {
            return $"{adjacency.Far.DeviceName} is not one of the polled devices";
        }

        if (Array.Find(adjacency.Ends, side => side.Port is null) is { } sideWithoutPort)
        {
            return $"no table says which port of {sideWithoutPort.DeviceName} it is on";
        }

        return adjacency.IsMutual ? null : CheckOneSided(adjacency.Near, adjacency.Far, adjacency.Evidence[0]);
    }

    /// <summary>Checks that the two ends do not see each other through a polled bridge that forwards LLDP.</summary>
    /// <remarks>
    /// The sign of such a bridge is that both ends also list it, each on a different one of its ports.
    /// </remarks>
    public string? CheckRelayed(Adjacency adjacency)
    {
        var nearNeighbors = neighborsByPort[adjacency.Near.PhysicalEnd];
        var farNeighbors = neighborsByPort[adjacency.Far.PhysicalEnd];
        foreach (var neighbor in nearNeighbors)
        {
            if (
                neighbor.Far is not { } third
                || third.Name == adjacency.Near.DeviceName
                || third.Name == adjacency.Far.DeviceName
            )
            {
                continue;
            }

            var portsListedByFar = GetListedPortNames(farNeighbors, third);
            if (portsListedByFar.Count > 0 && !portsListedByFar.Overlaps(GetListedPortNames(nearNeighbors, third)))
            {
                return $"they hear each other through {third.Name}, whose cables count";
            }
        }

        return null;
    }

    private static bool IsSameCable(Adjacency adjacency, Adjacency other)
    {
        var physicalCable = new Cable(adjacency.Near.PhysicalEnd, adjacency.Far.PhysicalEnd);
        if (physicalCable == new Cable(other.Near.PhysicalEnd, other.Far.PhysicalEnd))
        {
            return true;
        }

        // If a port lists one device twice and that device confirms neither row, the rows have the old and the new
        // port id of a single cable.
        return !adjacency.IsMutual && !other.IsMutual && other.Near.PhysicalEnd == adjacency.Near.PhysicalEnd;
    }

    private static bool IsOnLag(Adjacency adjacency) =>
        Array.Exists(adjacency.Ends, side => PortClassifier.IsLag(side.PhysicalPort!));

    /// <summary>
    /// Returns the physical ports of a device that some rows name, with null for a row that names none.
    /// </summary>
    private static HashSet<string?> GetListedPortNames(IEnumerable<ResolvedNeighbor> neighbors, Device device) =>
        [
            .. neighbors
                .Where(neighbor => ReferenceEquals(neighbor.Far, device))
                .Select(neighbor => neighbor.FarPortOrId)
                .Select(port => port is null ? null : device.Reading.Ports.GetPhysicalPort(port).Name),
        ];

    private static bool HasWrongNameAndPort(ResolvedNeighbor neighbor, Device far) =>
        neighbor.FarPort is null
        && far.Reading.Ports.All.Count > 0
        && neighbor.Row.RemoteName is { } name
        && !NeighborDeviceResolver.HasName(far, name);

    private static bool IsAlsoListedOnAnotherPort(AdjacencyEnd near, Neighbor row) =>
        near.Device!.Reading.Neighbors.Any(other =>
            other.RemoteChassis == row.RemoteChassis
            && other.RemoteName == row.RemoteName
            && other.RemotePort == row.RemotePort
            && (near with { Port = other.LocalPort }).PhysicalEnd != near.PhysicalEnd
        );

    private string? CheckOneSided(AdjacencyEnd near, AdjacencyEnd far, ResolvedNeighbor neighbor)
    {
        var farDevice = far.Device!;
        if (neighbor.HasChassisMismatch)
        {
            return $"the neighbour has the name of {far.DeviceName} but another chassis id; "
                + $"if it is that device, add {neighbor.Row.RemoteChassis} to its aliases";
        }

        // If the far port listed the near one, the two rows would have been merged into a mutual adjacency.
        if (neighborsByPort[far.PhysicalEnd].Any())
        {
            return $"{far.End} hears other neighbours and not this one";
        }

        if (HasWrongNameAndPort(neighbor, farDevice))
        {
            return $"the neighbour has the chassis id of {far.DeviceName}, but another name and a port that it lacks";
        }

        // A port's only neighbour is believed. The remaining checks are for a row that competes with others.
        if (!HasOtherNeighbors(near, far))
        {
            return null;
        }

        if (far.Port?.Status is PortStatus.Down or PortStatus.Shut)
        {
            return $"{far.End} is down while {near.End} hears others, so the row is stale";
        }

        if (farDevice.Reading.KnowsNeighbors)
        {
            return $"{near.End} hears several neighbours, and {far.End} does not confirm it";
        }

        if (IsAlsoListedOnAnotherPort(near, neighbor.Row))
        {
            return $"several ports of {near.DeviceName} hear {far.End}, as the members of a bond can, "
                + "and it does not say which is right";
        }

        return null;
    }

    private bool HasOtherNeighbors(AdjacencyEnd near, AdjacencyEnd far) =>
        neighborsByPort[near.PhysicalEnd]
            .Where(other => other.FarName != near.DeviceName)
            .Any(other => Adjacency.CreateOneSided(other).Far.PhysicalEnd != far.PhysicalEnd);
}
