namespace Netfloor.Analysis.Sizing;

/// <summary>
/// One row of a <see cref="TopologyComparison"/>. Each unavailability is computed from proven upper bounds.
/// </summary>
/// <param name="Name">The name of the topology, such as "ring".</param>
/// <param name="Nodes">The number of nodes.</param>
/// <param name="Links">The number of links.</param>
/// <param name="MeanPairUnavailability">The mean unavailability over all pairs of nodes.</param>
/// <param name="WorstPairUnavailability">The highest unavailability of any pair of nodes.</param>
/// <param name="AllTerminalUnavailability">The probability that the nodes are not all connected.</param>
/// <param name="IsExact">Whether all three figures are exact values and not just bounds.</param>
/// <param name="IsSampled">Whether there were too many pairs, so the mean and the worst come from a sample.</param>
internal sealed record TopologyFigures(
    string Name,
    int Nodes,
    int Links,
    double MeanPairUnavailability,
    double WorstPairUnavailability,
    double AllTerminalUnavailability,
    bool IsExact,
    bool IsSampled
);
