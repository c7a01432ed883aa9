namespace Netfloor.Analysis.Views;

/// <summary>
/// The components that cannot be relied on at the moment. The live view removes them from the network, whereas the
/// design view does not. An instance is immutable.
/// </summary>
internal sealed class LiveFaults(
    IReadOnlyList<ComponentId> down,
    IReadOnlyList<ComponentId> unknown,
    IReadOnlyList<ComponentId> inMaintenance,
    IReadOnlyList<ComponentId>? overloaded = null
)
{
    public static LiveFaults AllUp { get; } = new(down: [], unknown: [], inMaintenance: []);

    /// <summary>The failed components. They count as down in both the lower and the upper bound.</summary>
    public IReadOnlyList<ComponentId> Down { get; } = down;

    /// <summary>The components whose state is unknown. They count as down in the lower bound only.</summary>
    public IReadOnlyList<ComponentId> Unknown { get; } = unknown;

    /// <summary>
    /// The components in an open maintenance window. The work may take them down at any moment, so they count as down
    /// in the lower bound only.
    /// </summary>
    public IReadOnlyList<ComponentId> InMaintenance { get; } = inMaintenance;

    /// <summary>The routers in IS-IS overload. They count as down for every pair that does not end at them.</summary>
    public IReadOnlyList<ComponentId> Overloaded { get; } = overloaded ?? [];

    /// <summary>
    /// The state of every listed component. For one in several lists, the order of precedence is down, in maintenance,
    /// unknown, overloaded.
    /// </summary>
    public Dictionary<ComponentId, Standing> States { get; } =
        down.Select(id => (id, Standing.Down))
            .Concat(inMaintenance.Select(id => (id, Standing.Maintenance)))
            .Concat(unknown.Select(id => (id, Standing.Unknown)))
            .Concat((overloaded ?? []).Select(id => (id, Standing.Overloaded)))
            .DistinctBy(entry => entry.id)
            .ToDictionary();

    public bool IsAllUp => States.Count == 0;

    public LiveFaults WithDown(IEnumerable<ComponentId> components) =>
        new([.. Down.Union(components)], Unknown, InMaintenance, Overloaded);

    /// <summary>Returns the faults with each overloaded router replaced by its effect on one pair.</summary>
    /// <remarks>
    /// A router that is not an end of the pair counts as down. A router in the pair's <c>among</c> list counts as
    /// unknown, because the other members may or may not need it for transit. So does a router whose overload has
    /// an effect that the routing rules cannot tell.
    /// </remarks>
    public LiveFaults ForPair(Network network, Pair pair)
    {
        if (Overloaded.Count == 0)
        {
            return this;
        }

        var inDoubt = Overloaded
            .Where(id => pair.Among.Contains(id.Name) || RoutedPaths.IsOverloadUncertain(network, pair, id))
            .ToList();
        var transitRouters = Overloaded.Where(id => !pair.Ends.Contains(id.Name)).Except(inDoubt);
        return new LiveFaults([.. Down.Union(transitRouters)], [.. Unknown.Union(inDoubt)], InMaintenance);
    }

    /// <summary>
    /// Returns the down and unknown components that maintenance does not explain: neither they nor anything that they
    /// depend on is in a maintenance window.
    /// </summary>
    public LiveFaults ExceptMaintenance(Network network)
    {
        var maintained = InMaintenance.ToHashSet();
        bool IsAffectedByMaintenance(ComponentId id) =>
            maintained.Contains(id) || network.GetDependencies(id).Any(IsAffectedByMaintenance);
        bool IsUnplanned(ComponentId id) => network.Contains(id) && !IsAffectedByMaintenance(id);
        return new LiveFaults([.. Down.Where(IsUnplanned)], [.. Unknown.Where(IsUnplanned)], inMaintenance: []);
    }

    /// <summary>Lists the components whose state differs from that in another set. One may be listed twice.</summary>
    public IEnumerable<ComponentId> GetChangedComponents(LiveFaults other) =>
        States
            .Keys.Concat(other.States.Keys)
            .Where(id => States.GetValueOrDefault(id) != other.States.GetValueOrDefault(id));

    /// <summary>Lists the components that a lower bound could rely on earlier, and cannot rely on now.</summary>
    public IEnumerable<ComponentId> GetLossesSince(LiveFaults before) =>
        before == this ? [] : States.Where(entry => before.IsLoss(entry.Key, entry.Value)).Select(entry => entry.Key);

    /// <summary>Returns whether both sets list the same components in the same order.</summary>
    public bool IsSameAs(LiveFaults other) =>
        Down.SequenceEqual(other.Down)
        && Unknown.SequenceEqual(other.Unknown)
        && InMaintenance.SequenceEqual(other.InMaintenance)
        && Overloaded.SequenceEqual(other.Overloaded);

    private bool IsLoss(ComponentId id, Standing newState)
    {
        if (!States.TryGetValue(id, out var oldState))
        {
            return true;
        }

        // The pairs that end at an overloaded router still relied on it.
        return oldState == Standing.Overloaded && newState != Standing.Overloaded;
    }
}
