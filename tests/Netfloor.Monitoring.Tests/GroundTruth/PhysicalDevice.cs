namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>A router or host of a <see cref="PhysicalNetwork"/>, with its agent's quirks and its faults.</summary>
/// <remarks>Faults can overlap, so each kind is a count of those in progress.</remarks>
internal sealed class PhysicalDevice(string name)
{
    /// <summary>The current sysName, which a rename changes.</summary>
    public string Name { get; set; } = name;

    /// <summary>The name before any rename. The config goes on using it.</summary>
    public string OriginalName { get; } = name;

    public List<PhysicalPort> Ports { get; } = [];

    /// <summary>The line cards, if the device has any. Ports are assigned to them round-robin.</summary>
    public List<SharedRisk> Cards { get; } = [];

    /// <summary>The power feed that the device shares with another, or null.</summary>
    public SharedRisk PowerFeed { get; set; }

    /// <summary>Whether the device is a host, which forwards no traffic.</summary>
    public bool IsHost { get; init; }

    public bool RunsOspf { get; set; }

    /// <summary>Whether SNMP reaches the device only over a working path from the network's first device.</summary>
    public bool IsManagedInBand { get; init; }

    /// <summary>Whether the agent serves hrSystemUptime, which tells a reboot from a restart of the agent.</summary>
    public bool ServesHostUptime { get; init; }

    /// <summary>Whether an LLDP neighbour stays listed for its hold time even when the local port is down.</summary>
    public bool KeepsNeighborsOfDownPorts { get; init; }

    /// <summary>Whether the time mark in the index of the LLDP neighbour table keeps changing.</summary>
    public bool ChangesTimeMarks { get; init; }

    /// <summary>Whether the agent still serves the local part of the LLDP MIB while LLDP is off.</summary>
    public bool HidesThatLldpIsOff { get; init; }

    public int PowerFaults { get; set; }

    /// <summary>Faults that stop the SNMP agent while the device goes on forwarding.</summary>
    public int AgentFaults { get; set; }

    /// <summary>Faults that remove the OSPF tables from the agent while the device goes on routing.</summary>
    public int OspfAgentFaults { get; set; }

    /// <summary>Faults that turn LLDP off.</summary>
    public int LldpFaults { get; set; }

    /// <summary>Faults that lose a share of the SNMP requests to the device.</summary>
    public int SnmpLossFaults { get; set; }

    public bool HasPower => PowerFaults == 0 && PowerFeed is not { Faults: > 0 };

    public bool RunsLldp => HasPower && LldpFaults == 0;

    public PhysicalPort AddPort(string portName = null)
    {
        var port = new PhysicalPort(this, portName ?? $"eth{Ports.Count + 1}");
        Ports.Add(port);
        return port;
    }

    /// <summary>Finds the logical interface that represents a LAG on this device.</summary>
    public PhysicalPort FindLagInterface(Lag lag) => Ports.Find(port => port.AggregatedLag == lag);
}
