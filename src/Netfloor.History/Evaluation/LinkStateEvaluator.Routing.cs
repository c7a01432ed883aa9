using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

// This part keeps the routing facts, the routing conditions and the protocols that links have lost.
internal sealed partial class LinkStateEvaluator
{
    /// <summary>The routing facts that hold now. The instance is replaced only by a change or a rename.</summary>
    public ImmutableHashSet<RoutingFact> Routing => RoutingHistory.Current;

    public RoutingHistory RoutingHistory { get; private set; } = RoutingHistory.Empty;

    /// <summary>The state of each routing condition that has not been removed, by name.</summary>
    /// <remarks>
    /// After a pause in polling every state is <see cref="ConditionState.Paused"/>. A condition that was not up then
    /// stays in doubt until it is reported again or removed. The instance is replaced only when a state changes.
    /// </remarks>
    public ImmutableDictionary<string, ConditionState> Conditions { get; private set; } = [];

    /// <summary>Every condition that has ever been reported, by name.</summary>
    public ImmutableDictionary<string, EvaluatedCondition> AllConditions { get; private set; } = [];

    public EvaluatedCondition GetCondition(string name) =>
        AllConditions.GetValueOrDefault(name, EvaluatedCondition.NeverReported);

    private EvaluatedLink UpdateMissingProtocols(EvaluatedLink link)
    {
        var ends = link.Definition.Ends;
        if (link.MissingProtocols.IsEmpty && !ends.Any(end => end.ExpectedPeers?.Count > 1))
        {
            return link;
        }

        var missing = LostProtocolFinder.UpdateMissing(link.MissingProtocols, ends.Select(GetEndState));
        var updated = link with { MissingProtocols = missing };
        _links[link.Definition.Name] = updated;
        return updated;
    }

    private LinkEndState GetEndState(LinkFound link, int endIndex) =>
        GetEndState(link.Ends[endIndex]) with
        {
            MissingProtocols = _links.GetValueOrDefault(link.Name)?.MissingProtocols ?? [],
        };

    private void OnRoutingChanged(RoutingChanged change) =>
        RoutingHistory = RoutingHistory.Apply(change, link => _links.GetValueOrDefault(link)?.Retirement is not null);

    private void OnConditionChanged(ConditionChanged change) =>
        SetCondition(change.Name, GetCondition(change.Name).Apply(change));

    private void PauseConditions(PollingPaused pause)
    {
        foreach (var (name, condition) in AllConditions)
        {
            SetCondition(name, pause.IsClockStep ? condition.EndRecords(pause.At) : condition.Pause(pause.At));
        }
    }

    /// <summary>Renames facts and conditions. The devices and links must still have their old names.</summary>
    private void RenameInRouting(DeviceRenamed rename)
    {
        var segments = new Dictionary<string, string>();
        foreach (var (oldName, definition) in rename.LinksByOldName)
        {
            if (_links[oldName].Definition.Segment is { } oldSegment && definition.Segment is not null)
            {
                segments[oldSegment] = definition.Segment;
            }
        }

        var renamer = new RoutingRenamer(rename, segments, _devices.ContainsKey);
        RoutingHistory = RoutingHistory.Rename(renamer.RenameFact);
        foreach (var (oldName, condition) in AllConditions)
        {
            var newName = renamer.RenameCondition(oldName);
            if (newName != oldName)
            {
                AllConditions = AllConditions.Remove(oldName);
                Conditions = Conditions.Remove(oldName);
                SetCondition(newName, condition);
            }
        }
    }

    private void SetCondition(string name, EvaluatedCondition condition)
    {
        AllConditions = AllConditions.SetItem(name, condition);
        Conditions =
            condition.State == ConditionState.Removed
                ? Conditions.Remove(name)
                : Conditions.SetItem(name, condition.State);
    }
}
