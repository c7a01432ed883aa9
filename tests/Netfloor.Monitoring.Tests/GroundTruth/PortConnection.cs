namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Two ports that a medium is meant to join. This is an edge of the true topology.</summary>
internal sealed record PortConnection(Medium Medium, PhysicalPort One, PhysicalPort Other)
{
    public bool IsWorking => Medium.CarriesTraffic(One, Other);

    public bool IsRouted => One.Device.RunsOspf && Other.Device.RunsOspf;

    public PortDirection[] Directions => [new(One, Other), new(Other, One)];

    /// <summary>Every part of the network whose failure takes this connection down.</summary>
    public object[] Dependencies => field ??= FindDependencies();

    // Equality is written out so that it ignores the cached dependencies.
    public bool Equals(PortConnection other) =>
        other is not null && Medium == other.Medium && One == other.One && Other == other.Other;

    public override int GetHashCode() => HashCode.Combine(Medium, One, Other);

    /// <summary>Finds the device at the other end, or null if the connection does not touch this device.</summary>
    public PhysicalDevice FindFarDevice(PhysicalDevice near)
    {
        if (One.Device == near)
        {
            return Other.Device;
        }

        return Other.Device == near ? One.Device : null;
    }

    private object[] FindDependencies()
    {
        List<object> parts = [Medium, Medium.Duct, One.Device, Other.Device];
        parts.AddRange([One.Device.PowerFeed, Other.Device.PowerFeed, One.Card, Other.Card]);

        // On a shared medium, one port can fail while the others go on working.
        if (Medium.Ports.Count > 2)
        {
            parts.AddRange([One, Other]);
        }

        return [.. parts.Where(part => part is not null)];
    }
}

/// <summary>One direction of a <see cref="PortConnection"/>.</summary>
internal readonly record struct PortDirection(PhysicalPort From, PhysicalPort To);
