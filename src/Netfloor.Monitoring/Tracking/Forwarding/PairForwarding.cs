namespace Netfloor.Monitoring.Tracking.Forwarding;

/// <summary>What the routers' forwarding tables say about one pair.</summary>
/// <param name="Status">Whether the tables lead from each end to the other.</param>
/// <param name="Router">The router at which a route ends or loops, or null if the pair is working.</param>
/// <param name="Problem">
/// A clause for the operator that names that router, such as "the route from a to b (192.0.2.2) ends at c, which has
/// no route". It is null if the pair is working.
/// </param>
internal sealed record PairForwarding(ForwardingStatus Status, string? Router = null, string? Problem = null)
{
    public static PairForwarding Working { get; } = new(ForwardingStatus.Working);
}

/// <summary>The conclusions of the forwarding check. A pair that is unknown to the check has none.</summary>
internal enum ForwardingStatus
{
    /// <summary>The tables lead from each end to the other.</summary>
    Working,

    /// <summary>A route that used to work ends nowhere or loops, so the pair's live lower bound is 0.</summary>
    Broken,

    /// <summary>A route ends nowhere or loops, but has never been seen to work. This is only a warning.</summary>
    NeverWorked,
}
