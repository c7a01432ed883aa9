namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>A port of a <see cref="PhysicalDevice"/>, or the logical interface of one of its LAGs.</summary>
/// <remarks>Faults can overlap, so each kind is a count of those in progress.</remarks>
internal sealed class PhysicalPort(PhysicalDevice device, string name)
{
    public PhysicalDevice Device => device;

    public string Name => name;

    /// <summary>What is plugged into the port, or null.</summary>
    public Medium Medium { get; set; }

    /// <summary>The LAG whose logical interface this is, or null for an ordinary port.</summary>
    public Lag AggregatedLag { get; set; }

    /// <summary>Administrative shutdowns of the port.</summary>
    public int Shutdowns { get; set; }

    /// <summary>Faults in which the port's own patch cable is out.</summary>
    public int UnplugFaults { get; set; }

    /// <summary>One-way faults: no frame reaches the port, and no port's status shows that.</summary>
    public int ReceiveFaults { get; set; }

    /// <summary>Faults that split the port's segment in two, and put the port in the second half.</summary>
    public int PartitionFaults { get; set; }

    /// <summary>The line card that holds the port, or null.</summary>
    public SharedRisk Card
    {
        get
        {
            if (device.Cards.Count == 0 || AggregatedLag is not null)
            {
                return null;
            }

            return device.Cards[device.Ports.IndexOf(this) % device.Cards.Count];
        }
    }

    /// <summary>Whether the port itself is in order, whatever the state of the medium and of the far end.</summary>
    public bool IsTransmitting => device.HasPower && Shutdowns == 0 && UnplugFaults == 0 && Card is not { Faults: > 0 };

    /// <summary>The port's operational status. Only on a direct cable does it follow the medium and far end.</summary>
    public bool IsUp
    {
        get
        {
            if (AggregatedLag is { } lag)
            {
                return device.HasPower && lag.Members.Exists(member => member.CarriesTrafficEndToEnd);
            }

            if (!IsTransmitting || Medium is null)
            {
                return false;
            }

            return Medium.Kind != MediumKind.Cable
                || (!Medium.IsCut && Medium.Ports.TrueForAll(port => port.IsTransmitting));
        }
    }
}
