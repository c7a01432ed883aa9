using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>Why a link's state is not known.</summary>
internal enum UnknownStateReason
{
    None,

    /// <summary>An end does not answer, or does not tell.</summary>
    NoAnswer,

    /// <summary>The same, while the other end shows no fault and still hears it.</summary>
    HeardFromOneEnd,

    /// <summary>An end's LLDP is off.</summary>
    NeighborProtocolOff,

    /// <summary>Its ports are up, and nothing shows yet that its ends hear each other.</summary>
    NeighborNotHeard,

    /// <summary>A port has left its place in a LAG that is still there.</summary>
    OutOfBundle,

    /// <summary>A routing protocol that it has run does not answer at one end.</summary>
    RoutingUnknown,
}

/// <summary>What a link counts as.</summary>
/// <param name="State">Up, down, shut or unknown.</param>
/// <param name="Cause">Why it is down.</param>
/// <param name="UnknownReason">Why it is unknown.</param>
/// <param name="ChangedAt">The earliest that it can have failed, or the latest that it can have come back.</param>
internal readonly record struct LinkEvaluation(
    OperState State,
    OutageCause Cause = default,
    UnknownStateReason UnknownReason = default,
    DateTimeOffset ChangedAt = default
)
{
    public bool IsDown => State is OperState.Down or OperState.Shut;

    // A port that is down explains a lost neighbour, and dates it better.
    private int Rank =>
        this switch
        {
            { State: OperState.Shut } => 7,
            { Cause: OutageCause.Port } => 6,
            { Cause: OutageCause.Bundle } => 5,
            { Cause: OutageCause.Neighbor or OutageCause.Routing } => 4,
            { UnknownReason: UnknownStateReason.RoutingUnknown } => 3,
            { UnknownReason: UnknownStateReason.NeighborProtocolOff } => 2,
            { State: OperState.Unknown } => 1,
            _ => 0,
        };

    public static LinkEvaluation Unknown(UnknownStateReason doubt) => new(OperState.Unknown, UnknownReason: doubt);

    public static LinkEvaluation Worse(LinkEvaluation one, LinkEvaluation other) =>
        (one.Rank != other.Rank ? one.Rank > other.Rank : one.ChangedAt < other.ChangedAt == one.IsDown) ? one : other;

    /// <summary>Null stands for a sign that this link has never given.</summary>
    public static LinkEvaluation? Worse(LinkEvaluation? one, LinkEvaluation? other) =>
        one is { } first && other is { } second ? Worse(first, second) : one ?? other;
}
