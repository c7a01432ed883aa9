using Netfloor.History.Evaluation;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Stores the topology, the outages and the observed time of a network.</summary>
/// <remarks>
/// Reads may run on any thread, concurrently with one writer. Every method throws <see cref="HistoryException"/> when
/// the storage fails.
/// </remarks>
public interface IHistoryStore : IDisposable
{
    /// <summary>Closes the observed periods that the last run left open, and returns the state to start from.</summary>
    StoredState StartRun();

    /// <summary>Stores the changes durably and atomically.</summary>
    void Apply(IReadOnlyCollection<Change> changes);

    /// <summary>Reads the records that touch a window. They are not clipped to it.</summary>
    /// <remarks>The groups that stand for routing conditions are left out, as no estimate may use them.</remarks>
    IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window);

    /// <summary>Reads the records of one component, for all time.</summary>
    ComponentHistory Read(ComponentId component);

    /// <summary>Reads one page of the outages that touch a window, the latest first, and counts all of them.</summary>
    /// <param name="component">The component whose outages to read, or null for all components.</param>
    /// <param name="window">The period that the outages must touch.</param>
    /// <param name="offset">The number of outages to skip.</param>
    /// <param name="limit">The maximum number of outages to return.</param>
    (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(
        ComponentId? component,
        Period window,
        int offset,
        int limit
    );

    StoredTopology ReadTopology();

    /// <summary>Reads every component that has ever had a record.</summary>
    IReadOnlyCollection<ComponentId> ReadComponents();

    /// <summary>Atomically merges records into those that were imported before.</summary>
    /// <param name="additions">The records to import. Their outages may overlap.</param>
    /// <param name="isTrial">Whether to report what would change without storing anything.</param>
    ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial);

    /// <summary>
    /// Returns each component's number of outages if another process has written since the last call, and otherwise
    /// null. It must be called on the writer's thread.
    /// </summary>
    IReadOnlyDictionary<ComponentId, long>? RecountIfImported();

    /// <summary>Writes a consistent copy of the history to a file, which must not exist yet.</summary>
    void Backup(string path);

    /// <summary>Counts a start of the service's SNMP engine, and returns its persistent id and boot count.</summary>
    (byte[] Id, int Boots) StartEngine();

    /// <summary>
    /// Returns an evaluator that has applied all stored observations, and the time up to which every device had been
    /// polled. The evaluator is a copy, so the caller may apply more observations to it.
    /// </summary>
    internal (LinkStateEvaluator Evaluator, DateTimeOffset Until) ReplayObservations() => (new(), default);

    /// <summary>
    /// Reads the records as if polling had been confirmed no further than a given time. Several processes can thereby
    /// compute the same estimates.
    /// </summary>
    internal IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window, DateTimeOffset? confirmedUntil) =>
        Read(window);
}

/// <summary>What an import has changed, or would change.</summary>
/// <param name="NewOutages">The number of outages that overlap none that was imported before.</param>
/// <param name="ChangedComponents">The number of components whose imported records changed.</param>
public readonly record struct ImportOutcome(long NewOutages, int ChangedComponents);

/// <summary>The state from which a new run of the service starts.</summary>
/// <param name="LastSeen">The latest end of any observed period that was stored as polled.</param>
/// <param name="OpenOutages">The outages that were stored as polled and are still open.</param>
/// <param name="OutageCounts">Each component's number of outages over all time.</param>
public sealed record StoredState(
    DateTimeOffset LastSeen,
    IReadOnlyDictionary<ComponentId, Outage> OpenOutages,
    IReadOnlyDictionary<ComponentId, long> OutageCounts
);
