namespace Netfloor.Reliability.Routing;

/// <summary>What a node does with traffic that is not addressed to it.</summary>
internal enum NodeRole : byte
{
    Router,

    /// <summary>A non-router that joins two routers only where they have an adjacency through it.</summary>
    Switch,

    /// <summary>A shared segment or a switch that is vouched for. It joins all the routers around it.</summary>
    OpenSwitch,
}

/// <summary>The routing facts about one node, with other nodes given by their indexes.</summary>
internal sealed class RouterProfile
{
    public const uint NoAsn = 0;

    public NodeRole Role { get; set; }

    public uint Asn { get; set; } = NoAsn;

    public bool IsVouched { get; set; }

    public bool AcceptsOwnAs { get; set; }

    public bool LacksInternalBgp { get; set; }

    public bool HasUnknownTransit { get; set; }

    /// <summary>Whether all that is known of its routing is an AS number that no neighbour shares.</summary>
    /// <remarks>Its links are then of no known protocol, and it carries no traffic for others.</remarks>
    public bool IsAloneInAs { get; set; }

    /// <summary>The areas of the node's links and adjacencies.</summary>
    public List<RoutingArea> AttachedAreas { get; } = [];

    /// <summary>The areas in which the node's own address is known to be announced.</summary>
    public List<RoutingArea> AddressAreas { get; } = [];

    /// <summary>The adjacencies through switches that start at this router.</summary>
    public List<AdjacencyEnd> SwitchedAdjacencies { get; } = [];

    public bool IsRouter => Role == NodeRole.Router;

    public bool RunsInternalBgp => Asn != NoAsn && (IsVouched || !LacksInternalBgp);

    public bool IsAttachedTo(RoutingProtocol protocol) => AttachedAreas.Exists(area => area.Protocol == protocol);

    /// <summary>Tells whether the router joins this area to its protocol's backbone.</summary>
    public bool IsBorderOf(RoutingArea area) =>
        area is { IsInterior: true, IsBackbone: false }
        && AttachedAreas.Contains(area)
        && AttachedAreas.Contains(RoutingArea.GetBackbone(area.Protocol));

    public void Attach(RoutingArea area)
    {
        if (!AttachedAreas.Contains(area))
        {
            AttachedAreas.Add(area);
        }
    }
}

/// <summary>An adjacency through switches, as seen from one of its two routers.</summary>
/// <param name="Id">Is the same at both ends, and differs between adjacencies and between their areas.</param>
/// <param name="Neighbor">The router at the other end.</param>
/// <param name="Area">The area of the adjacency.</param>
/// <param name="Links">The links that it may use.</param>
/// <param name="Condition">The component that is down while it is lost, if the network has one.</param>
internal sealed record AdjacencyEnd(int Id, int Neighbor, RoutingArea Area, HashSet<int> Links, int Condition);
