namespace Netfloor.Analysis.Solving;

/// <summary>Adjusts the result of a pair whose traffic a router may be drawing and losing.</summary>
internal static class BlackHoleAdjustment
{
    public const string Note =
        "a path works, but a router that may be cut off from the far end could be drawing the traffic and losing it";

    /// <summary>Takes a result's lower bound on availability to 0, and says why.</summary>
    public static PairResult WithdrawLowerBound(PairResult result) =>
        result with
        {
            Unavailability = new Bounds(result.Unavailability.Min, 1),
            Exact = false,
            Note = Note,
            Margin = null,
            ObservedUnavailability = null,

            // An exported file cannot state that a component is unknown, so it keeps the bound as an allowance.
            CommonCauseAllowance = 1,
        };

    /// <summary>Withdraws the lower bound if the components that are certainly down may make a black hole.</summary>
    /// <remarks>
    /// The solver alone leaves a small bound, for the chance that a further failure takes the router out of the way.
    /// </remarks>
    public static PairResult Apply(PairResult result, Figures figures, Pair pair)
    {
        bool IsDown(ComponentId id) => figures[id].Unavailability >= 1;
        var mayLoseTraffic =
            result.Unavailability.Max < 1
            && RoutedPaths.MayBlackHole(figures.Network, pair, IsDown, isUnknown: _ => false);
        return mayLoseTraffic ? WithdrawLowerBound(result) : result;
    }
}
