using Netfloor.History.Observing;

namespace Netfloor.History.Judging;

/// <summary>Why a link's state is not known.</summary>
internal enum Doubt
{
    None,

    /// <summary>An end does not answer, or does not tell.</summary>
    Unanswered,

    /// <summary>The same, while the other end shows no fault and still hears it.</summary>
    HeardFromOneEnd,

    /// <summary>An end's LLDP is off.</summary>
    DiscoveryOff,

    /// <summary>Its ports are up, and nothing shows yet that its ends hear each other.</summary>
    NotHeard,

    /// <summary>A port has left its place in a LAG that is still there.</summary>
    OutOfBundle,

    /// <summary>A routing protocol that it has run does not answer at one end.</summary>
    NoRouting,
}

/// <summary>What a link counts as.</summary>
/// <param name="State">Up, down, shut or unknown.</param>
/// <param name="Cause">Why it is down.</param>
/// <param name="Doubt">Why it is unknown.</param>
/// <param name="At">The earliest that it can have failed, or the latest that it can have come back.</param>
internal readonly record struct LinkVerdict(
    Signal State,
    OutageCause Cause = default,
    Doubt Doubt = default,
    DateTimeOffset At = default
)
{
    public bool IsDown => State is Signal.Down or Signal.Shut;

    // A port that is down explains a lost neighbour, and dates it better.
    private int Rank =>
        this switch
        {
            { State: Signal.Shut } => 7,
            { Cause: OutageCause.Port } => 6,
            { Cause: OutageCause.Bundle } => 5,
            { Cause: OutageCause.Neighbor or OutageCause.Routing } => 4,
            { Doubt: Doubt.NoRouting } => 3,
            { Doubt: Doubt.DiscoveryOff } => 2,
            { State: Signal.Unknown } => 1,
            _ => 0,
        };

    public static LinkVerdict Unknown(Doubt doubt) => new(Signal.Unknown, Doubt: doubt);

    public static LinkVerdict Worse(LinkVerdict one, LinkVerdict other) =>
        (one.Rank != other.Rank ? one.Rank > other.Rank : one.At < other.At == one.IsDown) ? one : other;

    /// <summary>Null stands for a sign that this link has never given.</summary>
    public static LinkVerdict? Worse(LinkVerdict? one, LinkVerdict? other) =>
        one is { } first && other is { } second ? Worse(first, second) : one ?? other;
}
