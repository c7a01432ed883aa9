namespace Netfloor.Reliability.Routing;

/// <summary>Tells which components are taken to work in one state of the network.</summary>
/// <param name="Works">Is true of a component that certainly works.</param>
/// <param name="MayWork">Is true of a component that works or whose state is unknown.</param>
internal sealed record ComponentStates(Predicate<int> Works, Predicate<int> MayWork);

/// <summary>One way in which a router can draw traffic that it cannot deliver.</summary>
internal interface IBlackHoleCause
{
    /// <summary>Returns the working components by which traffic may be lost in this way, or else null.</summary>
    /// <param name="states">The state of the network.</param>
    /// <param name="witness">Receives working components. While they all work, the answer stays null.</param>
    List<int>? FindLoss(ComponentStates states, List<int> witness);
}

/// <summary>Finds out whether a router may draw one site's traffic and lose it, although a legal path works.</summary>
/// <remarks>Link costs are not known, so every router that could be chosen counts.</remarks>
internal sealed class BlackHoleSearch
{
    private readonly WaySearch _legalPaths;
    private readonly List<IBlackHoleCause> _causes;

    private BlackHoleSearch(WaySearch legalPaths, List<IBlackHoleCause> causes)
    {
        _legalPaths = legalPaths;
        _causes = causes;
    }

    /// <summary>Returns the search for these paths, or null if no choice of routers can lose their traffic.</summary>
    /// <param name="explored">The states that legal paths reach.</param>
    /// <param name="isUseful">Marks the states from which a legal path goes on to a target.</param>
    /// <param name="sites">The ends, in the direction that was explored.</param>
    public static BlackHoleSearch? Create(RouteExplorer explored, bool[] isUseful, SitePair sites)
    {
        if (explored.TargetStates.Count == 0)
        {
            return null;
        }

        var legalPaths = new Lazy<WaySearch>(() => new WaySearch(explored, isUseful));
        var routing = explored.Routing;
        var fromTargets = new Lazy<WaySearch>(() => SearchUpToBackbone(routing, sites.Targets));
        List<IBlackHoleCause> causes =
        [
            .. BestRouteThroughOwnAs.FindAll(explored, sites, legalPaths),
            .. CutOffExit.FindAll(explored, isUseful),
            .. SplitRange.FindAll(routing, sites, fromTargets),
            .. DetourThroughOtherArea.FindAll(explored, isUseful, legalPaths, fromTargets),
            .. CoreRouterWithoutBgp.FindAll(explored, sites),
        ];
        return causes.Count == 0 ? null : new BlackHoleSearch(legalPaths.Value, causes);
    }

    /// <summary>Tells whether traffic may be lost although a legal path works.</summary>
    /// <param name="states">The state of the network.</param>
    /// <param name="witness">Receives components that work. The answer stays the same while they all do.</param>
    public bool MayLoseTraffic(ComponentStates states, List<int> witness)
    {
        var losses = _causes.Select(cause => cause.FindLoss(states, witness));
        if (losses.FirstOrDefault(found => found is not null) is not { } loss)
        {
            return false;
        }

        // A pair without any legal path is counted as down already, and further failures do not change that.
        witness.Clear();
        if (_legalPaths.FindFromSource(_legalPaths.IsTarget, states.MayWork) is not { } legalPath)
        {
            return false;
        }

        witness.AddRange([.. loss, .. legalPath]);
        return true;
    }

    private static WaySearch SearchUpToBackbone(RoutedNetwork routing, int[] site)
    {
        var explored = new RouteExplorer(routing, site, targets: [], isBackward: true);
        return new WaySearch(explored, [.. explored.States.Select(state => !state.HasLeftBackbone)]);
    }
}
