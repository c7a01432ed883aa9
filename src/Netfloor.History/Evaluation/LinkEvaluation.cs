using Netfloor.History.Observations;

namespace Netfloor.History.Evaluation;

/// <summary>Why a link's state is not known.</summary>
internal enum UnknownStateReason
{
    None,

    /// <summary>An end does not answer, or does not report its port's state.</summary>
    NoAnswer,

    /// <summary>One end does not answer, while the other shows no fault and still has it as a neighbour.</summary>
    HeardFromOneEnd,

    /// <summary>LLDP or its equivalent is off at one end.</summary>
    NeighborProtocolOff,

    /// <summary>The ports are up, but nothing shows yet that the ends have discovered each other.</summary>
    NeighborNotHeard,

    /// <summary>A port is no longer listed as a member of its LAG, although the LAG still exists.</summary>
    OutOfBundle,

    /// <summary>A routing protocol that has run on the link cannot be read at one end.</summary>
    RoutingUnknown,

    /// <summary>One routing protocol is lost, and another that still works may not have noticed a fault yet.</summary>
    ProtocolLost,

    /// <summary>
    /// One routing protocol is lost, and those that still work are for the other address family or may be using
    /// another cable.
    /// </summary>
    NoEquivalentProtocol,
}

/// <summary>The state of a link, as one indicator shows it or as all of them do together.</summary>
/// <param name="State">Whether the link is up, down, shut or unknown.</param>
/// <param name="Cause">Why the link is down.</param>
/// <param name="UnknownReason">Why the state is unknown.</param>
/// <param name="ChangedAt">
/// The earliest that a down link can have failed, or the latest that an up link came up.
/// </param>
internal readonly record struct LinkEvaluation(
    OperState State,
    OutageCause Cause = default,
    UnknownStateReason UnknownReason = default,
    DateTimeOffset ChangedAt = default
)
{
    public bool IsDown => State is OperState.Down or OperState.Shut;

    // A port that is down ranks above a lost neighbour, because it explains the loss and dates it more exactly.
    private int Severity =>
        this switch
        {
            { State: OperState.Shut } => 7,
            { Cause: OutageCause.Port } => 6,
            { Cause: OutageCause.Bundle } => 5,
            { Cause: OutageCause.Neighbor or OutageCause.Routing } => 4,
            { UnknownReason: UnknownStateReason.RoutingUnknown } => 3,
            { UnknownReason: UnknownStateReason.ProtocolLost or UnknownStateReason.NoEquivalentProtocol } => 3,
            { UnknownReason: UnknownStateReason.NeighborProtocolOff } => 2,
            { State: OperState.Unknown } => 1,
            _ => 0,
        };

    public static LinkEvaluation Unknown(UnknownStateReason reason) => new(OperState.Unknown, UnknownReason: reason);

    /// <summary>
    /// Returns the more severe evaluation. Of two equally severe ones, it returns the one that implies more downtime:
    /// the earlier failure or the later recovery.
    /// </summary>
    public static LinkEvaluation Worse(LinkEvaluation first, LinkEvaluation second)
    {
        if (first.Severity != second.Severity)
        {
            return first.Severity > second.Severity ? first : second;
        }

        var isFirstEarlier = first.ChangedAt < second.ChangedAt;
        var isFirstWorse = first.IsDown ? isFirstEarlier : !isFirstEarlier;
        return isFirstWorse ? first : second;
    }

    /// <summary>Returns the worse evaluation, where null stands for an indicator that the link has never had.</summary>
    public static LinkEvaluation? Worse(LinkEvaluation? first, LinkEvaluation? second)
    {
        if (first is null || second is null)
        {
            return first ?? second;
        }

        return Worse(first.Value, second.Value);
    }
}
