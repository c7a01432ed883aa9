namespace Netfloor.History;

/// <summary>The recorded history of a routing condition, such as an adjacency through switches.</summary>
/// <param name="Records">The condition's observed time and its outages.</param>
/// <param name="Doubtful">The periods in which it may have been down, in order and without overlaps.</param>
internal sealed record ConditionHistory(ComponentHistory Records, IReadOnlyList<Period> Doubtful);
