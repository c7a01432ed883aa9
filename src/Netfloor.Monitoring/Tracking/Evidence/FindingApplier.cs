namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>
/// Decides when a <see cref="Finding"/> changes a routing fact, and whether that change is retroactive.
/// </summary>
/// <remarks>
/// A route that is there counts at once. One that is missing counts only after it has been missing for the settling
/// time, and in answers from the end of that time, so that neither a fault nor a repair changes a fact. The exception
/// is a fact's first check: a path counts only on evidence, so a restriction applies at once. It is <i>provisional</i>
/// until it has lasted, and its withdrawal is retroactive.
/// </remarks>
internal sealed class FindingApplier(FactEditor facts)
{
    // These facts have been decided in this run, so a different finding shows that the network has changed.
    private readonly HashSet<RoutingFact> _decided = [];

    // An earlier run recorded these facts, and may have seen proof of them that this run cannot see again.
    private readonly HashSet<RoutingFact> _inherited = [];

    // These restrictions rest only on another filter of the same session, and go when that one has gone.
    private readonly HashSet<RoutingFact> _presumed = [];

    // These are the provisional facts, each with the time of the answers that first made it so, if there were any.
    private readonly Dictionary<RoutingFact, DateTimeOffset?> _provisional = [];
    private Dictionary<RoutingFact, Wait> _waits = [];
    private Dictionary<RoutingFact, Wait> _nextWaits = [];

    /// <summary>Whether some finding is waiting for its settling time to pass.</summary>
    public bool IsWaiting => _waits.Count > 0;

    /// <summary>Applies one finding of a round. A round has at most one for each fact.</summary>
    /// <param name="finding">The finding.</param>
    /// <param name="isFirstOfRun">
    /// Whether its check has not been made in this run, so that its past is not known.
    /// </param>
    /// <param name="context">The time, and the states of the links.</param>
    /// <returns>Whether the finding has lasted long enough, and now needs newer answers to confirm it.</returns>
    public bool Apply(Finding finding, bool isFirstOfRun, EvidenceContext context)
    {
        var fact = finding.Fact;
        var isProvisional = _provisional.TryGetValue(fact, out var provisionalSince);
        var hasUnknownPast = isFirstOfRun && !finding.IsFirstCheck;
        if (hasUnknownPast && facts.Holds(fact))
        {
            _inherited.Add(fact);
        }

        switch (finding.Basis)
        {
            case FindingBasis.RouteSeen:
                var mayHaveChanged = hasUnknownPast || _decided.Contains(fact) || _inherited.Contains(fact);
                Decide(finding, isRetroactive: isProvisional || !mayHaveChanged);
                return false;
            case FindingBasis.NoSign when isProvisional && !HasLinkFailedSince(provisionalSince, context):
                facts.Set(fact, holds: false, isRetroactive: true);
                _provisional.Remove(fact);
                return false;
            case FindingBasis.RouteMissing or FindingBasis.Presumption when finding.IsFirstCheck || isProvisional:
                return ApplyProvisionally(finding, context);
            case FindingBasis.Presumption when facts.Holds(fact) && !_decided.Contains(fact):
                _presumed.Add(fact);
                return false;
            case FindingBasis.NoSign
                when _presumed.Contains(fact) && !HasLinkFailedSince(DateTimeOffset.MinValue, context):
                return WaitForSettling(finding, isRetroactive: false, context.Now);
            case FindingBasis.RouteMissing when facts.Holds(fact) != finding.Holds:
                // A filter that only a fault has brought to light was there all along.
                var isNewlyLearnt = finding.Holds && !isFirstOfRun && !_decided.Contains(fact);
                return WaitForSettling(finding, isNewlyLearnt, context.Now);
            case FindingBasis.RouteMissing:
                _decided.Add(fact);
                _presumed.Remove(fact);
                return false;
            default:
                return false;
        }
    }

    /// <summary>Ends a round. A finding that it did not repeat must wait anew if it comes back.</summary>
    public void EndRound()
    {
        _waits = _nextWaits;
        _nextWaits = [];
    }

    /// <summary>Forgets the facts that no check decides any longer.</summary>
    public void Forget(IEnumerable<RoutingFact> obsolete)
    {
        foreach (var fact in obsolete)
        {
            _decided.Remove(fact);
            _inherited.Remove(fact);
            _presumed.Remove(fact);
            _provisional.Remove(fact);
        }
    }

    // A fault can hide a filter, by moving the routes that showed it.
    private static bool HasLinkFailedSince(DateTimeOffset? since, EvidenceContext context) =>
        since is not null
        && context.Inventory.Cables.Keys.Any(link => context.Evaluator.Links[link].OpenOutage?.DetectedAt >= since);

    private static bool IsRestrictive(Finding finding) =>
        finding.Fact switch
        {
            WithheldRoute or NoTransit or NoAreaCrossing => finding.Holds,
            PassesOnRoutes or Redistribution or AddressArea => !finding.Holds,
            _ => false,
        };

    private bool ApplyProvisionally(Finding finding, EvidenceContext context)
    {
        // Only what takes a path away is worth reading the routers again for.
        if (finding.AnsweredAt is not null && !IsRestrictive(finding))
        {
            Decide(finding, isRetroactive: true);
            return false;
        }

        facts.Set(finding.Fact, finding.Holds, isRetroactive: true);
        _provisional[finding.Fact] = _provisional.GetValueOrDefault(finding.Fact) ?? finding.AnsweredAt;
        return finding.AnsweredAt is not null && WaitForSettling(finding, isRetroactive: true, context.Now);
    }

    private bool WaitForSettling(Finding finding, bool isRetroactive, DateTimeOffset now)
    {
        var wait = _waits.GetValueOrDefault(finding.Fact);
        if (wait is null || wait.Holds != finding.Holds || wait.Since > now)
        {
            wait = new Wait(finding.Holds, now, isRetroactive);
        }

        var settledAt = wait.Since + finding.SettlingTime;
        if (finding.AnsweredAt >= settledAt)
        {
            Decide(finding, wait.IsRetroactive);
            return false;
        }

        var isDue = now >= settledAt;
        _nextWaits[finding.Fact] = wait with { HasAskedAgain = isDue };
        return isDue && !wait.HasAskedAgain;
    }

    private void Decide(Finding finding, bool isRetroactive)
    {
        facts.Set(finding.Fact, finding.Holds, isRetroactive);
        _provisional.Remove(finding.Fact);

        // A presumption that is refuted later was wrong all along.
        if (finding.Basis == FindingBasis.Presumption)
        {
            _presumed.Add(finding.Fact);
        }
        else
        {
            _presumed.Remove(finding.Fact);
            _decided.Add(finding.Fact);
        }
    }

    /// <summary>A finding that is waiting for its settling time to pass.</summary>
    private sealed record Wait(bool Holds, DateTimeOffset Since, bool IsRetroactive)
    {
        public bool HasAskedAgain { get; init; }
    }
}
