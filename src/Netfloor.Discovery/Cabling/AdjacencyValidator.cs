using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>The reasons why two ports that hear each other, or one that hears another, may have no cable between them.</summary>
/// <param name="heardAt">Every row, by its port.</param>
internal sealed class AdjacencyValidator(ILookup<LinkEnd, ResolvedNeighbor> heardAt)
{
    /// <summary>Null if the evidence is enough.</summary>
    public string? CheckEvidence(Adjacency adjacency) =>
        adjacency.Far.Device is null ? $"{adjacency.Far.DeviceName} is not one of the polled devices"
        : Array.Find(adjacency.Ends, side => side.Port is null) is { } unplaced
            ? $"no table says which port of {unplaced.DeviceName} it is on"
        : adjacency.IsMutual ? null
        : OfOneSided(adjacency.Near, adjacency.Far, adjacency.Evidence[0]);

    /// <summary>Two ports that each hear another port of one third device hear each other through it, as some bridges let them.</summary>
    public string? CheckRelayed(Adjacency adjacency)
    {
        var (near, far) = (heardAt[adjacency.Near.PhysicalEnd], heardAt[adjacency.Far.PhysicalEnd]);
        HashSet<string?> PortsOf(IEnumerable<ResolvedNeighbor> rows, Device device) =>
            [
                .. rows.Where(row => ReferenceEquals(row.Far, device))
                    .Select(row =>
                        row.FarPortOrId is { } port ? device.Reading.Ports.GetPhysicalPort(port).Name : null
                    ),
            ];
        var bridge = near.Where(row =>
                row.Far is not null
                && row.FarName != adjacency.Far.DeviceName
                && row.FarName != adjacency.Near.DeviceName
            )
            .Select(row => row.Far!)
            .FirstOrDefault(third =>
                PortsOf(far, third) is { Count: > 0 } theirs && !theirs.Overlaps(PortsOf(near, third))
            );
        return bridge is null ? null : $"they hear each other through {bridge.Name}, whose cables count";
    }

    /// <summary>Null unless another of the adjacencies between the same two devices is the same cable.</summary>
    public static string? CheckDuplicate(Adjacency adjacency, IEnumerable<Adjacency> parallel)
    {
        static bool IsOnBundle(Adjacency a) => Array.Exists(a.Ends, side => PortClassifier.IsLag(side.PhysicalPort!));
        static string Name(Adjacency a) => new Cable(a.Near.End, a.Far.End).Name;

        // A port that lists one silent device twice has one cable to it, under its old and its new id.
        var first = parallel
            .Where(other =>
                new Cable(other.Near.PhysicalEnd, other.Far.PhysicalEnd)
                    == new Cable(adjacency.Near.PhysicalEnd, adjacency.Far.PhysicalEnd)
                || (!adjacency.IsMutual && !other.IsMutual && other.Near.PhysicalEnd == adjacency.Near.PhysicalEnd)
            )
            .OrderByDescending(other => other.Far.Port!.Status == PortStatus.Up)
            .ThenBy(Name, StringComparer.Ordinal)
            .First();
        if (!ReferenceEquals(first, adjacency))
        {
            return $"it is the same cable as {Name(first)}";
        }

        // Where the devices do not tell which ports a bundle has, any plain link between them may be one.
        return IsOnBundle(adjacency) && parallel.Any(other => !IsOnBundle(other))
            ? "it is a LAG, which counts as its members"
            : null;
    }

    // Had the far port heard this one, the two rows would have been paired.
    private string? OfOneSided(AdjacencyEnd near, AdjacencyEnd far, ResolvedNeighbor row)
    {
        var theirs = far.Device!.Reading;
        var hasRivals = heardAt[near.PhysicalEnd]
            .Any(other =>
                other.FarName != near.DeviceName && Adjacency.CreateOneSided(other).Far.PhysicalEnd != far.PhysicalEnd
            );
        return row.HasChassisMismatch
                ? $"the neighbour has the name of {far.DeviceName} but another chassis id; if it is that device, add {row.Row.RemoteChassis} to its aliases"
            : heardAt[far.PhysicalEnd].Any() ? $"{far.End} hears other neighbours and not this one"
            : row.FarPort is null
            && theirs.Ports.All.Count > 0
            && row.Row.RemoteName is { } name
            && !NeighborDeviceResolver.HasName(far.Device, name)
                ? $"the neighbour has the chassis id of {far.DeviceName}, but another name and a port that it lacks"
            : !hasRivals ? null
            : far.Port?.Status is PortStatus.Down or PortStatus.Shut
                ? $"{far.End} is down while {near.End} hears others, so the row is stale"
            : theirs.KnowsNeighbors ? $"{near.End} hears several neighbours, and {far.End} does not confirm it"
            : IsHeardTwice(near, row)
                ? $"several ports of {near.DeviceName} hear {far.End}, as the members of a bond can, and it does not say which is right"
            : null;
    }

    private static bool IsHeardTwice(AdjacencyEnd near, ResolvedNeighbor row) =>
        near.Device!.Reading.Neighbors.Any(other =>
            (other.RemoteChassis, other.RemoteName, other.RemotePort)
                == (row.Row.RemoteChassis, row.Row.RemoteName, row.Row.RemotePort)
            && (near with { Port = other.LocalPort }).PhysicalEnd != near.PhysicalEnd
        );
}
