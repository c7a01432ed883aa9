namespace Netfloor.Monitoring.Tracking;

/// <summary>Decides whether a new link replaces an old one, since a circuit that is moved gets a new name.</summary>
internal static class LinkReplacementRules
{
    /// <summary>Tells whether a link that is not up was replaced by one that appeared after it had stopped.</summary>
    /// <param name="old">The link that is not up.</param>
    /// <param name="candidate">Another link at one of its devices.</param>
    /// <param name="isOldListed">Whether the tables still show the old link, as they may for a hold time.</param>
    /// <param name="lineage">The replacements that have been decided so far.</param>
    public static bool IsReplacedBy(
        EvaluatedLink old,
        EvaluatedLink candidate,
        bool isOldListed,
        ComponentLineage lineage
    )
    {
        var appearedAfterwards = candidate.AddedAt > old.AddedAt && old.LastUpAt <= candidate.AddedAt;
        var mayBeUnplugged = !isOldListed || old.Evaluation.Cause == OutageCause.Port;
        if (!appearedAfterwards || !mayBeUnplugged)
        {
            return false;
        }

        return SharePort(old.Definition, candidate.Definition)
            || (old.Evaluation.IsDown && MayHaveMovedTo(old.Definition, candidate, lineage));
    }

    /// <summary>Tells whether a link may be the old circuit with both ends moved to other ports.</summary>
    /// <remarks>It must join the same two devices, and not be known as some other circuit already.</remarks>
    public static bool MayHaveMovedTo(LinkFound old, EvaluatedLink candidate, ComponentLineage lineage) =>
        JoinSameDevices(old, candidate.Definition)
        && !candidate.HasReturned
        && lineage
            .GetPredecessors(ComponentId.Link(candidate.Definition.Name))
            .TrueForAll(predecessor => !predecessor.IsCertain);

    /// <summary>Tells whether a successor is certainly the old circuit, and so inherits its history.</summary>
    /// <remarks>One end must have stayed, the other be on the same device, and no third link use their ports.</remarks>
    public static bool IsSameCircuit(LinkFound old, LinkFound successor, IEnumerable<LinkFound> nearbyLinks)
    {
        if (!SharePort(old, successor) || !JoinSameDevices(old, successor))
        {
            return false;
        }

        return !nearbyLinks
            .Where(third => third.Name != old.Name && third.Name != successor.Name)
            .Any(third => SharePort(third, old) || SharePort(third, successor));
    }

    public static bool SharePort(LinkFound first, LinkFound second) =>
        first.Ends.Any(end => second.Ends.Any(other => end.Device == other.Device && end.Port == other.Port));

    public static bool JoinSameDevices(LinkFound first, LinkFound second) =>
        first.Segment is null
        && second.Segment is null
        && first.Ends.All(end => second.Ends.Any(other => other.Device == end.Device));
}
