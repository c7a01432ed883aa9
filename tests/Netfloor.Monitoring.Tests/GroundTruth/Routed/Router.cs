namespace Netfloor.Monitoring.Tests.GroundTruth.Routed;

/// <summary>The routing configuration of one <see cref="PhysicalDevice"/>.</summary>
/// <param name="device">The device.</param>
/// <param name="number">The router's index in <see cref="RoutingDesign.Routers"/>.</param>
internal sealed class Router(PhysicalDevice device, int number)
{
    public PhysicalDevice Device => device;

    public int Number => number;

    /// <summary>The area in which the router announces its address. Area 0 is the backbone, or level 2.</summary>
    public int HomeArea { get; set; }

    /// <summary>The router's AS number, or null if it runs no BGP.</summary>
    public int? Asn { get; set; }

    /// <summary>Whether the router gives its BGP neighbours no route but the one to its own address.</summary>
    public bool AnnouncesOnlyItself { get; set; }

    /// <summary>The number of drains in progress, which set IS-IS's overload bit.</summary>
    public int Overloads { get; set; }

    /// <summary>The loopback address, which is also the router id. Each area has a /24 of its own.</summary>
    public uint[] Address => [172, 16, (uint)HomeArea, (uint)number + 1];

    public override string ToString() => device.Name;
}
