namespace Netfloor.Discovery.Ports;

/// <summary>The line card and the chassis that a port is on. Ports on the same part can fail together.</summary>
/// <param name="Card">The name of the line card, which is the outermost module that contains the port.</param>
/// <param name="Chassis">The name of the chassis, which in a switch stack is one member of the stack.</param>
/// <param name="IsOnlyCard">Whether the chassis reports no other card.</param>
/// <param name="IsOnlyChassis">Whether the device reports no other chassis with ports.</param>
internal readonly record struct PortHardware(
    string? Card,
    string? Chassis,
    bool IsOnlyCard = false,
    bool IsOnlyChassis = false
)
{
    /// <summary>Leaves out a device's only card or chassis, which fails only when the whole device does.</summary>
    /// <param name="before">
    /// The parts that the device's ports were on earlier. A failed card may have left the device's table, and the card
    /// that remains is then not really the only one.
    /// </param>
    public PortHardware WithoutSoleParts(IEnumerable<PortHardware> before)
    {
        var isSoleCard = IsOnlyCard && before.All(known => known.Card is null);
        var isSoleChassis = IsOnlyChassis && before.All(known => known.Chassis is null);
        return new PortHardware(isSoleCard ? null : Card, isSoleChassis ? null : Chassis);
    }
}
