namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>A duct, a line card or a power feed: something whose failure takes down all that depends on it.</summary>
internal sealed class SharedRisk(string name)
{
    public string Name => name;

    /// <summary>The number of faults in progress.</summary>
    public int Faults { get; set; }
}
