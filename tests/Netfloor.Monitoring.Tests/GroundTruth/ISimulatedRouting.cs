using Netfloor.Snmp;

namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>The routing protocols of a <see cref="PhysicalNetwork"/>, as its SNMP agents show them.</summary>
internal interface ISimulatedRouting
{
    /// <summary>Schedules adjacencies to go down or to come up, as the network now allows.</summary>
    /// <param name="now">The time of the change.</param>
    /// <param name="isInitial">Whether new adjacencies come up without delay.</param>
    void Update(DateTimeOffset now, bool isInitial);

    /// <summary>Finds when a device's tables will next change by themselves, or null if nothing is pending.</summary>
    DateTimeOffset? FindNextChange(PhysicalDevice device, DateTimeOffset now);

    /// <summary>Gives the IP addresses and the routing MIBs as a device's agent serves them at this time.</summary>
    IEnumerable<VarBind> GetVariables(PhysicalDevice device, Func<PhysicalPort, uint> getIfIndex, DateTimeOffset now);
}
