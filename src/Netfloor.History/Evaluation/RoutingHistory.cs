using System.Collections.Immutable;
using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History.Evaluation;

/// <summary>The routing facts that held throughout a period.</summary>
/// <param name="Period">The period.</param>
/// <param name="Facts">The facts that held.</param>
/// <param name="Changed">The facts that either this version or the one before it has, but not both.</param>
internal sealed record RoutingVersion(
    Period Period,
    ImmutableHashSet<RoutingFact> Facts,
    IReadOnlyList<RoutingFact> Changed
);

/// <summary>An immutable record of the routing facts that hold now, and of those that held earlier.</summary>
/// <remarks>
/// It keeps the current facts and the changes that happened in the network, and finds earlier facts by undoing those
/// changes. A retroactive change is never undone, and so applies to all earlier time.
/// </remarks>
internal sealed record RoutingHistory
{
    public static RoutingHistory Empty { get; } = new();

    public ImmutableHashSet<RoutingFact> Current { get; private init; } = [];

    /// <summary>When the first facts were recorded, or null if there have been none.</summary>
    public DateTimeOffset? FirstRecordedAt { get; private init; }

    /// <summary>The changes that were not retroactive, the latest on top.</summary>
    private ImmutableStack<DatedChange> Changes { get; init; } = [];

    /// <summary>The facts that appear in <see cref="Changes"/>.</summary>
    private ImmutableHashSet<RoutingFact> DatedFacts { get; init; } = [];

    /// <param name="change">The observed change.</param>
    /// <param name="isRetired">Tells whether the link of a given name has been retired.</param>
    public RoutingHistory Apply(RoutingChanged change, Func<string, bool> isRetired)
    {
        var stated = Parse(change.Added).ToHashSet();
        var added = stated.Where(fact => !Current.Contains(fact)).ToList();
        var removed = Parse(change.Removed).Where(fact => Current.Contains(fact) && !stated.Contains(fact)).ToList();
        if (added.Count == 0 && removed.Count == 0)
        {
            return this;
        }

        var next = this with
        {
            Current = Current.Except(removed).Union(added),
            FirstRecordedAt = FirstRecordedAt ?? change.At,
        };

        // Nothing better is known of the time before the first facts than those facts.
        if (FirstRecordedAt is null)
        {
            return next;
        }

        // What is learnt later cannot overrule a change that was seen to happen, nor tell of a link that is gone.
        bool IsDated(RoutingFact fact) =>
            !change.IsRetroactive || DatedFacts.Contains(fact) || (GetLinkName(fact) is { } link && isRetired(link));
        var dated = new DatedChange([.. added.Where(IsDated)], [.. removed.Where(IsDated)], change.At);
        if (dated.Added.Length == 0 && dated.Removed.Length == 0)
        {
            return next;
        }

        return next with
        {
            Changes = Changes.Push(dated),
            DatedFacts = DatedFacts.Union(dated.Added).Union(dated.Removed),
        };
    }

    /// <summary>Returns the same history with every fact, past or present, replaced by its renamed form.</summary>
    public RoutingHistory Rename(Func<RoutingFact, RoutingFact> rename)
    {
        var changes = Changes.Select(change => new DatedChange(
            Array.ConvertAll(change.Added, rename.Invoke),
            Array.ConvertAll(change.Removed, rename.Invoke),
            change.At
        ));
        return this with
        {
            Current = [.. Current.Select(rename)],
            Changes = [.. changes.Reverse()],
            DatedFacts = [.. DatedFacts.Select(rename)],
        };
    }

    /// <summary>Splits a window at each change of the facts. The versions are in order, and cover the window.</summary>
    public List<RoutingVersion> GetVersions(Period window)
    {
        var versions = new List<RoutingVersion>();
        var facts = Current;
        var end = window.End;
        var undone = new List<RoutingFact>();
        foreach (var change in Changes.TakeWhile(change => change.At > window.Start))
        {
            // A change is dated after its successor if the clock was set back between them. It then has no time left.
            if (change.At < end)
            {
                AddEarlierVersion(change.At);
            }

            facts = facts.Except(change.Added).Union(change.Removed);
            undone.AddRange([.. change.Added, .. change.Removed]);
        }

        AddEarlierVersion(window.Start);
        versions.Reverse();
        return versions;

        void AddEarlierVersion(DateTimeOffset start)
        {
            if (versions is [.., var later])
            {
                var changed = undone.Distinct().Where(fact => facts.Contains(fact) != later.Facts.Contains(fact));
                versions[^1] = later with { Changed = [.. changed] };
            }

            versions.Add(new RoutingVersion(new Period(start, end), facts, Changed: []));
            undone.Clear();
            end = start;
        }
    }

    // A kind of fact that a later release has added is skipped.
    private static IEnumerable<RoutingFact> Parse(IEnumerable<string[]> facts) =>
        facts.Select(RoutingFactFormat.FromWords).OfType<RoutingFact>();

    private static string? GetLinkName(RoutingFact fact) =>
        fact switch
        {
            LinkArea area => area.Link,
            AdjacencyLink adjacency => adjacency.Link,
            _ => null,
        };

    private sealed record DatedChange(RoutingFact[] Added, RoutingFact[] Removed, DateTimeOffset At);
}
