namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>A few route look-ups that together decide some routing facts about one router. It is immutable.</summary>
internal abstract class RouteCheck
{
    /// <summary>
    /// Identifies what is checked from one plan to the next, while the addresses asked about may change.
    /// </summary>
    public abstract string Key { get; }

    public abstract IReadOnlyList<RouteQuestion> Questions { get; }

    /// <summary>The restrictions that apply until the check has been made once, so that no path counts early.</summary>
    public virtual IEnumerable<RoutingFact> Precautions => [];

    /// <summary>The facts that other checks decide too. Such a fact holds if any of them finds so.</summary>
    public virtual IEnumerable<RoutingFact> SharedFacts => [];

    /// <summary>Lists every fact that the check may decide.</summary>
    public abstract IEnumerable<RoutingFact> ListFacts();

    /// <summary>Draws conclusions from the answers. Every one of the <see cref="Questions"/> has an answer.</summary>
    /// <param name="tables">The answers, and the states of the adjacencies.</param>
    /// <param name="recorded">The facts that hold so far.</param>
    /// <returns>The findings, or null if a fault keeps the check from being made.</returns>
    public abstract List<Finding>? Evaluate(RouteTables tables, IReadOnlySet<RoutingFact> recorded);
}
