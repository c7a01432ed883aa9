namespace Netfloor.Monitoring.Tracking.Evidence;

/// <summary>A <see cref="RouteCheck"/>, with what is remembered of it from one plan to the next.</summary>
internal sealed class PlannedCheck(RouteCheck check)
{
    // A later plan has added these facts to the check, as for a new pair, and they have not been checked yet.
    private HashSet<RoutingFact> _newFacts = [];

    public RouteCheck Check => check;

    /// <summary>Whether the check has never been made, in this run or an earlier one.</summary>
    public bool IsNew { get; set; }

    /// <summary>Whether the check has been made in this run.</summary>
    public bool HasBeenMade { get; private set; }

    /// <param name="previous">The check with the same key in the previous plan, if there was one.</param>
    /// <param name="check">The check in the new plan.</param>
    public static PlannedCheck Continue(PlannedCheck? previous, RouteCheck check)
    {
        if (previous is null)
        {
            return new PlannedCheck(check) { IsNew = true };
        }

        var hasSameQuestions = check.Questions.SequenceEqual(previous.Check.Questions);
        var addedFacts = hasSameQuestions ? [] : check.ListFacts().Except(previous.Check.ListFacts());
        return new PlannedCheck(check)
        {
            IsNew = previous.IsNew,
            HasBeenMade = previous.HasBeenMade,
            _newFacts = [.. previous._newFacts, .. addedFacts],
        };
    }

    /// <summary>Makes the check if it can be made. Otherwise the findings only keep its facts as they are.</summary>
    public List<Finding> Make(RouteTables tables, IReadOnlySet<RoutingFact> recorded)
    {
        var answers = check.Questions.Select(tables.Find).ToList();
        if (answers.Contains(null) || check.Evaluate(tables, recorded) is not { } findings)
        {
            // A path to or through a neighbour that is new must not count on a permission that was seen for others.
            var precautions = IsNew ? check.Precautions : _newFacts.Where(fact => fact is NoTransit or WithheldRoute);
            return
            [
                .. precautions.Select(fact => Finding.Presumed(fact) with { IsFirstCheck = true }),
                .. check.SharedFacts.Select(Finding.Unchecked),
            ];
        }

        // Without questions there is nothing to wait for.
        var answeredAt = answers.Min(answer => answer?.At) ?? DateTimeOffset.MaxValue;
        var undecided = _newFacts.Except(findings.Select(finding => finding.Fact)).Select(Finding.Unfounded);
        List<Finding> dated =
        [
            .. findings
                .Concat(undecided)
                .Select(finding =>
                    finding with
                    {
                        IsFirstCheck = finding.IsFirstCheck || IsNew || _newFacts.Contains(finding.Fact),
                        AnsweredAt = answeredAt,
                    }
                ),
        ];
        IsNew = false;
        HasBeenMade = true;
        _newFacts = [];
        return dated;
    }
}
