namespace Netfloor.Monitoring.Tests.GroundTruth;

/// <summary>Something that happens to the simulated network or to netfloor, and later ends.</summary>
/// <param name="Name">Describes the event in the transcript of a failed scenario.</param>
/// <param name="Begin">Makes the change.</param>
/// <param name="End">Ends the event. It does nothing if the change is permanent.</param>
internal sealed record ScenarioEvent(string Name, Action Begin, Action End)
{
    /// <summary>Whether the event may begin and end between two polls. A fault that would go unseen may not.</summary>
    public bool MayFlap { get; init; }

    /// <summary>Whether nothing can tell for certain afterwards which circuit is which.</summary>
    public bool IsAmbiguous { get; init; }
}
