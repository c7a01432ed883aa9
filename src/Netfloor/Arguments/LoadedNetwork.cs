using Netfloor.Formats.Importing;

namespace Netfloor.Arguments;

/// <summary>A network that a command has read from a file or from a running service.</summary>
/// <param name="Name">The file's path, or the service's URL without credentials.</param>
/// <param name="Model">The network, with an availability figure for every component.</param>
/// <param name="History">The outage history that figures were estimated from, or null if there is none.</param>
/// <param name="UnmatchedRows">The subjects in the outage file that match no component and were left out.</param>
internal sealed record LoadedNetwork(
    string Name,
    NetworkModel Model,
    NetworkHistory? History,
    IReadOnlyList<UnmatchedSubject> UnmatchedRows
)
{
    /// <summary>The model and results as a service exported them, or null if the network was read otherwise.</summary>
    public ModelSnapshot? Snapshot { get; init; }
}
