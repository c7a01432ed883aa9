namespace Netfloor.Analysis.Views;

/// <summary>A component's state now.</summary>
internal enum Standing
{
    Up,
    Down,
    Unknown,
    Maintenance,

    /// <summary>Nothing watches it, so it stays at its long-run figure.</summary>
    Unpolled,

    /// <summary>A router in IS-IS overload. Paths may end at it, and not run through it.</summary>
    Overloaded,
}

/// <summary>What sets the live view apart from the design view.</summary>
internal sealed class LiveFaults(
    IReadOnlyList<ComponentId> down,
    IReadOnlyList<ComponentId> unknown,
    IReadOnlyList<ComponentId> inMaintenance,
    IReadOnlyList<ComponentId>? overloaded = null
)
{
    public static LiveFaults AllUp { get; } = new([], [], []);

    /// <summary>Taken out of both bounds.</summary>
    public IReadOnlyList<ComponentId> Down { get; } = down;

    /// <summary>Taken out of the lower bound only.</summary>
    public IReadOnlyList<ComponentId> Unknown { get; } = unknown;

    /// <summary>Likewise, since the work may take them down at any moment.</summary>
    public IReadOnlyList<ComponentId> InMaintenance { get; } = inMaintenance;

    /// <summary>Down for every pair that does not end at them.</summary>
    public IReadOnlyList<ComponentId> Overloaded { get; } = overloaded ?? [];

    /// <summary>Of all that is taken out of the lower bound.</summary>
    public Dictionary<ComponentId, Standing> States { get; } =
        down.Select(id => (id, Standing.Down))
            .Concat(inMaintenance.Select(id => (id, Standing.Maintenance)))
            .Concat(unknown.Select(id => (id, Standing.Unknown)))
            .Concat((overloaded ?? []).Select(id => (id, Standing.Overloaded)))
            .DistinctBy(entry => entry.id)
            .ToDictionary();

    public bool IsAllUp => States.Count == 0;

    public LiveFaults WithDown(IEnumerable<ComponentId> more) =>
        new([.. Down.Union(more)], Unknown, InMaintenance, Overloaded);

    /// <summary>The same with overloaded routers as one pair sees them. A member of a group may be its other members' only way, or not needed as one.</summary>
    public LiveFaults ForPair(Pair pair) =>
        Overloaded.Count == 0
            ? this
            : new(
                [.. Down.Union(Overloaded.Where(id => !pair.Ends.Contains(id.Name)))],
                [.. Unknown.Union(Overloaded.Where(id => pair.Among.Contains(id.Name)))],
                InMaintenance
            );

    /// <summary>What is down or unknown, and not because of declared work on it or on something that it needs.</summary>
    public LiveFaults ExceptMaintenance(Network network)
    {
        var work = InMaintenance.ToHashSet();
        bool IsWork(ComponentId id) => work.Contains(id) || network.GetDependencies(id).Any(IsWork);
        return new(
            [.. Down.Where(id => network.Contains(id) && !IsWork(id))],
            [.. Unknown.Where(id => network.Contains(id) && !IsWork(id))],
            []
        );
    }

    public IEnumerable<ComponentId> GetChangedComponents(LiveFaults other) =>
        States
            .Keys.Concat(other.States.Keys)
            .Where(id => States.GetValueOrDefault(id) != other.States.GetValueOrDefault(id));

    /// <summary>What the lower bound takes out now, and counted on before. A router in overload was counted on by the pairs that end at it.</summary>
    public IEnumerable<ComponentId> GetLossesSince(LiveFaults before) =>
        before == this
            ? []
            : States
                .Where(now =>
                    !before.States.TryGetValue(now.Key, out var was) || (was == Standing.Overloaded && now.Value != was)
                )
                .Select(now => now.Key);

    public bool IsSameAs(LiveFaults other) =>
        Down.SequenceEqual(other.Down)
        && Unknown.SequenceEqual(other.Unknown)
        && InMaintenance.SequenceEqual(other.InMaintenance)
        && Overloaded.SequenceEqual(other.Overloaded);
}
