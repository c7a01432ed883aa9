using System.Text.Json.Serialization;
using Netfloor.Reliability;

namespace Netfloor.History.Observations;

/// <summary>What is known of the network's routing changed.</summary>
/// <param name="Added">The facts that hold from now on, in the words of <see cref="RoutingFactFormat"/>.</param>
/// <param name="Removed">The facts that no longer hold, in the same form.</param>
/// <param name="IsRetroactive">
/// Whether the network is as it was and only more has been learnt of it, so that the change applies to the past too.
/// </param>
/// <param name="At">When the change was found.</param>
internal sealed record RoutingChanged(
    [property: JsonPropertyName("added")] IReadOnlyList<string[]> Added,
    [property: JsonPropertyName("removed")] IReadOnlyList<string[]> Removed,
    [property: JsonPropertyName("is_retroactive")] bool IsRetroactive,
    DateTimeOffset At
) : Observation(At)
{
    public static RoutingChanged Create(
        IEnumerable<RoutingFact> added,
        IEnumerable<RoutingFact> removed,
        bool isRetroactive,
        DateTimeOffset at
    ) => new(ToSortedWords(added), ToSortedWords(removed), isRetroactive, at);

    // Sets of facts have no fixed order, and the same change should always be stored as the same text.
    private static List<string[]> ToSortedWords(IEnumerable<RoutingFact> facts) =>
        [.. facts.Select(fact => fact.ToWords()).OrderBy(words => string.Join(' ', words), StringComparer.Ordinal)];
}

/// <summary>One of the <see cref="RoutingConditions"/> changed its state, or was reported after a pause.</summary>
/// <param name="Name">The name of the condition's risk group.</param>
/// <param name="State">The new state. It is never <see cref="ConditionState.Paused"/>.</param>
/// <param name="Since">When the new state began. For a failure, this is the earliest that it can have begun.</param>
/// <param name="At">When the change was found.</param>
internal sealed record ConditionChanged(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("state")] ConditionState State,
    [property: JsonPropertyName("since")] DateTimeOffset Since,
    DateTimeOffset At
) : Observation(At);

/// <summary>The state of one of the <see cref="RoutingConditions"/>.</summary>
internal enum ConditionState
{
    /// <summary>The condition may have failed, so whatever needs it is in doubt.</summary>
    /// <remarks>This member must stay the default value, because stored JSON leaves default values out.</remarks>
    [JsonStringEnumMemberName("Unknown")]
    Unknown,

    [JsonStringEnumMemberName("Up")]
    Up,

    [JsonStringEnumMemberName("Down")]
    Down,

    /// <summary>The condition is no longer checked, and nothing needs it. It keeps its history.</summary>
    [JsonStringEnumMemberName("Removed")]
    Removed,

    /// <summary>Polling has stopped since the condition was last reported, so it must be reported again.</summary>
    [JsonStringEnumMemberName("Paused")]
    Paused,
}
