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
}

/// <summary>What a link counts as.</summary>
/// <param name="State">Up, down, shut or unknown.</param>
/// <param name="Cause">Why it is down.</param>
/// <param name="Doubt">Why it is unknown.</param>
/// <param name="At">The earliest that it can have failed, or the latest that it can have come back.</param>
internal readonly record struct LinkVerdict(Signal State, OutageCause Cause = default, Doubt Doubt = default, DateTimeOffset At = default)
{
    public bool IsDown => State is Signal.Down or Signal.Shut;

    public static LinkVerdict Unknown(Doubt doubt) => new(Signal.Unknown, Doubt: doubt);
}
