namespace Netfloor.Monitoring.Tracking;

/// <summary>Decides which new link stands for which old one, since a circuit that is moved gets a new name.</summary>
internal static class LinkReplacementRules
{
    /// <summary>Whether a link that is not working has been replaced by one that was found after it had stopped.</summary>
    /// <param name="old">The link.</param>
    /// <param name="young">Another at one of its devices.</param>
    /// <param name="isListed">Whether the neighbour tables still show the old one, as they may for a hold time.</param>
    /// <param name="lineage">What has been decided so far.</param>
    public static bool IsReplacedBy(EvaluatedLink old, EvaluatedLink young, bool isListed, ComponentLineage lineage)
    {
        var isLater = young.AddedAt > old.AddedAt && old.LastUpAt <= young.AddedAt;
        return isLater
            && (!isListed || old.Evaluation.Cause == OutageCause.Port)
            && (
                SharePort(old.Definition, young.Definition)
                || (old.Evaluation.IsDown && MayHaveMovedTo(old.Definition, young, lineage))
            );
    }

    /// <summary>With both ends moved, only the two devices are left to go by.</summary>
    public static bool MayHaveMovedTo(LinkFound old, EvaluatedLink young, ComponentLineage lineage) =>
        JoinSameDevices(old, young.Definition)
        && !young.HasReturned
        && lineage.GetPredecessors(ComponentId.Link(young.Definition.Name)).TrueForAll(earlier => !earlier.IsCertain);

    /// <summary>One end has stayed, the other is on the same device as before, and no third link has used any of their ports.</summary>
    public static bool IsSameCircuit(LinkFound old, LinkFound young, IEnumerable<LinkFound> around) =>
        SharePort(old, young)
        && JoinSameDevices(old, young)
        && !around.Any(third =>
            third.Name != old.Name && third.Name != young.Name && (SharePort(third, old) || SharePort(third, young))
        );

    public static bool SharePort(LinkFound one, LinkFound other) =>
        one.Ends.Any(end => other.Ends.Any(twin => end.Device == twin.Device && end.Port == twin.Port));

    public static bool JoinSameDevices(LinkFound one, LinkFound other) =>
        one.Segment is null
        && other.Segment is null
        && one.Ends.All(end => other.Ends.Any(twin => twin.Device == end.Device));
}
