using Netfloor.Discovery;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The kinds of <see cref="Medium"/>, which differ in who reaches whom and in what a fault shows.</summary>
internal enum MediumKind
{
    /// <summary>A direct cable. A cut takes the ports at both ends down.</summary>
    Cable,

    /// <summary>A carrier's circuit. Its faults leave the ports at both ends up.</summary>
    Carrier,

    /// <summary>A switch that nobody polls, on which every port reaches every other.</summary>
    Segment,

    /// <summary>A hub-and-spoke service. The first port reaches all the others, and they reach only it.</summary>
    Hub,
}

/// <summary>A cable, circuit or shared segment that joins two or more ports.</summary>
/// <remarks>Faults can overlap, so each kind is a count of those in progress.</remarks>
internal sealed class Medium(MediumKind kind)
{
    public MediumKind Kind => kind;

    public List<PhysicalPort> Ports { get; } = [];

    /// <summary>The duct that the medium runs through, or null.</summary>
    public SharedRisk Duct { get; set; }

    /// <summary>The LAG that the medium is a member of, or null.</summary>
    public Lag Lag { get; set; }

    public bool BlocksLldp { get; set; }

    /// <summary>Cuts of the medium itself.</summary>
    public int Faults { get; set; }

    /// <summary>Faults in which LACP takes the medium out of its LAG, while LLDP still crosses it.</summary>
    public int LacpFaults { get; set; }

    /// <summary>Faults in which a filter stops all traffic but LLDP.</summary>
    public int RoutingFaults { get; set; }

    public bool IsCut => Faults > 0 || Duct?.Faults > 0;

    /// <summary>Whether traffic passes between the two ends of a point-to-point medium.</summary>
    public bool CarriesTrafficEndToEnd => CarriesTraffic(Ports[0], Ports[1]);

    /// <summary>The name that netfloor gives to the link between the first two ports.</summary>
    public string LinkName =>
        new Cable(new(Ports[0].Device.Name, Ports[0].Name), new(Ports[1].Device.Name, Ports[1].Name)).Name;

    /// <summary>Each pair of ports that the medium is meant to join, whether or not it works.</summary>
    public IEnumerable<PortConnection> Connections
    {
        get
        {
            var nearEnds = kind == MediumKind.Hub ? 1 : Ports.Count;
            for (var near = 0; near < nearEnds; near++)
            {
                for (var far = near + 1; far < Ports.Count; far++)
                {
                    yield return new PortConnection(this, Ports[near], Ports[far]);
                }
            }
        }
    }

    /// <summary>Whether link-layer frames, such as those of LLDP, pass in one direction.</summary>
    public bool PassesFrames(PhysicalPort from, PhysicalPort to)
    {
        var areInSamePartition = (from.PartitionFaults > 0) == (to.PartitionFaults > 0);
        return !IsCut && from.IsUp && to.IsUp && to.ReceiveFaults == 0 && areInSamePartition;
    }

    /// <summary>Whether users' traffic passes in both directions.</summary>
    public bool CarriesTraffic(PhysicalPort one, PhysicalPort other) =>
        PassesFrames(one, other)
        && PassesFrames(other, one)
        && LacpFaults == 0
        && RoutingFaults == 0
        && Lag is not { Faults: > 0 };

    /// <summary>Moves the end that has this index in <see cref="Ports"/> to another port.</summary>
    public void MoveEnd(int end, PhysicalPort newPort)
    {
        if (Ports[end].Medium == this)
        {
            Ports[end].Medium = null;
        }

        Ports[end] = newPort;
        newPort.Medium = this;
    }
}
