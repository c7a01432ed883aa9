namespace Netfloor.Monitoring.Tracking;

/// <summary>Adds links to the inventory, and retires those that were replaced or have been down too long.</summary>
/// <remarks>
/// A circuit that is moved to another port gets a new name. Linking the new name to the old one keeps the circuit's
/// outages and risk groups with it; <see cref="LinkReplacementRules"/> decides when two links are related so.
/// </remarks>
internal sealed class LinkLifecycle(LinkInventory inventory, ObservationLog observations)
{
    private LinkStateEvaluator Evaluator => observations.Evaluator;

    /// <summary>Brings back retired links that work again, and retires the failed links that are due for it.</summary>
    /// <param name="isPolled">Tells whether a device is in the config. A link to any other is left as it is.</param>
    /// <param name="now">The current time.</param>
    public void Review(Func<string, bool> isPolled, DateTimeOffset now)
    {
        var returned = Evaluator.FindWorkingLinks(inventory.ReturningLinks);
        AddLinks([.. returned.Select(link => link with { At = now })], now);

        var linksNotUp = inventory
            .Cables.Keys.Select(name => Evaluator.Links[name])
            .Where(link => link.NotUpSince is not null && link.Definition.Ends.All(end => isPolled(end.Device)))
            .ToList();
        foreach (var link in linksNotUp)
        {
            var successors = FindSuccessors(link);
            if (successors.Count > 0)
            {
                var nearbyLinks = successors.Prepend(link.Definition).SelectMany(GetLinksAtEndsOf);
                Replace(link.Definition, successors, [.. nearbyLinks.Select(nearby => nearby.Definition)], now);
            }
            else if (now - link.NotUpSince > inventory.Settings.RetireAfter && link.Timeline.PausedAt is null)
            {
                var retirement = new LinkRetired(link.Definition.Name, now, MayReturn: true);
                inventory.Retire(retirement, "it has not been up for longer than retire_after");
            }
        }
    }

    /// <summary>Puts links in use, and lets them replace the links that the tables no longer show.</summary>
    public void AddLinks(List<LinkFound> newLinks, DateTimeOffset now)
    {
        if (newLinks.Count == 0)
        {
            return;
        }

        foreach (var link in newLinks)
        {
            inventory.Add(link);
        }

        // A link whose port a new link has taken is gone, whatever its last state was.
        var vanishedLinks = FindVanishedLinks(now);
        foreach (var vanished in vanishedLinks)
        {
            var successors = newLinks.FindAll(link => LinkReplacementRules.SharePort(vanished, link));
            if (successors.Count > 0)
            {
                var nearbyLinks = successors.Append(vanished).SelectMany(GetLinksAtEndsOf);
                Replace(vanished, successors, [.. vanishedLinks, .. nearbyLinks.Select(link => link.Definition)], now);
            }
        }

        // A link that was retired without a successor may have been moved to other ports at both ends.
        foreach (var vanished in vanishedLinks)
        {
            if (IsRetiredWithoutSuccessor(Evaluator.Links[vanished.Name]) && !inventory.IsListed(vanished.Name))
            {
                var successors = newLinks.FindAll(link =>
                    LinkReplacementRules.MayHaveMovedTo(vanished, Evaluator.Links[link.Name], Evaluator.Lineage)
                );
                Replace(vanished, successors, nearbyLinks: [], now);
            }
        }
    }

    /// <summary>Tells whether a link was retired only because it stopped working, and nothing replaced it.</summary>
    public bool IsRetiredWithoutSuccessor(EvaluatedLink link) =>
        link.Retirement is { MayReturn: true }
        && !Evaluator.Lineage.HasSuccessor(ComponentId.Link(link.Definition.Name));

    private List<LinkFound> FindSuccessors(EvaluatedLink link)
    {
        var isListed = inventory.IsListed(link.Definition.Name);
        if (isListed && !link.Evaluation.IsDown)
        {
            return [];
        }

        return
        [
            .. GetLinksAtEndsOf(link.Definition)
                .Where(candidate => LinkReplacementRules.IsReplacedBy(link, candidate, isListed, Evaluator.Lineage))
                .Select(candidate => candidate.Definition),
        ];
    }

    // These are the links that a new one may replace: those missing from the tables, and those retired lately.
    private List<LinkFound> FindVanishedLinks(DateTimeOffset now)
    {
        var vanishedLinks = new List<LinkFound>();
        foreach (var link in Evaluator.Links.Values)
        {
            var hasVanished = link.Retirement is { } retirement
                ? IsRetiredWithoutSuccessor(link) || now - retirement.At <= inventory.Settings.RetireAfter
                : !inventory.IsListed(link.Definition.Name);
            var id = ComponentId.Link(link.Definition.Name);
            if (hasVanished && Evaluator.Lineage.GetCurrentId(id) == id)
            {
                vanishedLinks.Add(link.Definition);
            }
        }

        return vanishedLinks;
    }

    private IEnumerable<EvaluatedLink> GetLinksAtEndsOf(LinkFound link) =>
        link
            .Ends.SelectMany(end => Evaluator.GetLinksAt(end.Device))
            .Distinct<EvaluatedLink>(ReferenceEqualityComparer.Instance);

    private void Replace(LinkFound old, List<LinkFound> successors, List<LinkFound> nearbyLinks, DateTimeOffset now)
    {
        var isInUse = inventory.Cables.ContainsKey(old.Name);
        var isSameCircuit =
            isInUse && successors is [var only] && LinkReplacementRules.IsSameCircuit(old, only, nearbyLinks);
        if (isInUse)
        {
            var hasLostPort = successors.Exists(successor => LinkReplacementRules.SharePort(old, successor));
            var relation = isSameCircuit ? "is now" : "may have been replaced by";
            var retirement = new LinkRetired(old.Name, now, MayReturn: !hasLostPort);
            inventory.Retire(retirement, $"it {relation} {successors[0].Name}");
        }

        foreach (var successor in successors)
        {
            observations.Add(new LinkReplaced(old.Name, successor.Name, isSameCircuit, now));
            var definition = Evaluator.Links[successor.Name].Definition;
            var stricter = definition.ExpectNeighborsLike(old);
            if (!stricter.HasSameExpectationsAs(definition))
            {
                inventory.Update(stricter with { At = now });
            }
        }
    }
}
