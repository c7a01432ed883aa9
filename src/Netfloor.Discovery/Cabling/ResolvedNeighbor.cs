using Netfloor.Discovery.Ports;

namespace Netfloor.Discovery.Cabling;

/// <summary>
/// One row of a neighbour table, with the device and port that it names looked up among those polled.
/// </summary>
/// <param name="Near">The device whose table holds the row.</param>
/// <param name="Row">The row itself.</param>
/// <param name="Far">The polled device that the row describes, or null if no single device fits.</param>
/// <param name="HasChassisMismatch">
/// Whether the far device matches only by name and has a different chassis id, so that the row may describe another
/// device with the same name.
/// </param>
internal sealed record ResolvedNeighbor(Device Near, Neighbor Row, Device? Far, bool HasChassisMismatch)
{
    public Port? NearPort => Row.LocalPort;

    public AdjacencyEnd NearSide => new(Near.Name, Near, NearPort);

    /// <summary>
    /// The port of the far device that the row names, or null if that device's tables do not show it.
    /// </summary>
    public Port? FarPort { get; init; } = FindFarPort(Row, Far);

    /// <summary>The protocols that show this neighbour. A matching CDP row adds its protocol to an LLDP row.</summary>
    public List<string> Protocols { get; } = [Row.Protocol];

    /// <summary>Whether the row was made up for a routing adjacency, and is in no neighbour table.</summary>
    public bool IsFromRouting { get; init; }

    /// <summary>
    /// Whether the near port also lists devices that are not polled. Those make no links, so nothing else shows that
    /// the port is on a shared segment.
    /// </summary>
    public bool PortHasUnpolledNeighbors { get; set; }

    /// <summary>The far port under the name that its own device gives it, or else under its advertised id.</summary>
    public Port? FarPortOrId
    {
        get
        {
            if (FarPort is { IfIndex: not null, IsNameless: false } || Row.RemotePort is not { } advertisedId)
            {
                return FarPort;
            }

            return FarPort is null
                ? PortClassifier.CreatePortFromName(advertisedId)
                : FarPort with
                {
                    Name = advertisedId,
                    IsNameless = false,
                };
        }
    }

    /// <summary>The name of the far device if it is polled, and otherwise the best name that the row gives.</summary>
    public string FarName => Far?.Name ?? Row.RemoteName ?? Row.RemoteChassis ?? "unnamed device";

    private static Port? FindFarPort(Neighbor row, Device? far)
    {
        if (far is null || (row.RemotePort is null && row.RemotePortDescription is null))
        {
            return null;
        }

        return far.Reading.PortResolver.ResolveAdvertisedPort(row.RemotePort, row.RemotePortDescription);
    }
}
