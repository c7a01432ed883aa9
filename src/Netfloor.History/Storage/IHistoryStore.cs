using System.Collections.Immutable;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>Keeps topology, outages and observed time. Reads may run on any thread, beside one writer.</summary>
/// <remarks>Every method throws <see cref="HistoryException"/> when the storage fails.</remarks>
public interface IHistoryStore : IDisposable
{
    /// <summary>Ends the observations that the last run left open, and gives what a new run starts from.</summary>
    StoredState StartRun();

    /// <summary>Stores all the changes, durably, or none of them.</summary>
    void Apply(IReadOnlyCollection<Change> changes);

    /// <summary>The records that touch a window, not cut to it.</summary>
    IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window);

    /// <summary>The records of one component, for all time.</summary>
    ComponentHistory Read(ComponentId component);

    /// <summary>One page of the outages that touch a window, the latest first, and how many there are.</summary>
    (long Total, IReadOnlyList<(ComponentId Component, Outage Outage)> Page) ReadOutages(
        ComponentId? component,
        Period window,
        int offset,
        int limit
    );

    StoredTopology ReadTopology();

    /// <summary>Every component that has ever had a record.</summary>
    IReadOnlyCollection<ComponentId> ReadComponents();

    /// <summary>Merges records into those that were imported before: all of them, or none.</summary>
    /// <param name="additions">Their outages may overlap.</param>
    /// <param name="isTrial">Only tells what would change.</param>
    ImportOutcome Import(IReadOnlyDictionary<ComponentId, ComponentHistory> additions, bool isTrial);

    /// <summary>The outage counts, if another process has written since this was last asked. For the writer's thread.</summary>
    IReadOnlyDictionary<ComponentId, long>? RecountIfImported();

    /// <summary>Writes a consistent copy to a file that must not exist.</summary>
    void Backup(string path);

    /// <summary>The service's lasting SNMP engine id, and how many times that engine has started, this time included.</summary>
    (byte[] Id, int Boots) StartEngine();

    /// <summary>Gives the caller's own judgement of all stored observations, and the time up to which every device had been polled.</summary>
    internal (Evaluation.LinkStateEvaluator Judgement, DateTimeOffset Until) ReplayObservations() => (new(), default);

    /// <summary>As it read when every device had been polled only up to a given time, so that several processes can make the same estimates.</summary>
    internal IReadOnlyDictionary<ComponentId, ComponentHistory> Read(Period window, DateTimeOffset? confirmedUntil) =>
        Read(window);
}

/// <param name="NewOutages">Those that overlap none that was imported before.</param>
/// <param name="ChangedComponents">Zero if the store had it all.</param>
public readonly record struct ImportOutcome(long NewOutages, int ChangedComponents);

public sealed class HistoryException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A link as it was last seen cabled. The port at a shared segment is empty.</summary>
public sealed record StoredLink(string Name, string From, string FromPort, string To, string ToPort)
{
    /// <summary>A retired link is out of the model, and keeps its history.</summary>
    public DateTimeOffset? RetiredAt { get; init; }
}

/// <param name="DeviceNames">By address, so that a device keeps its name while it does not answer.</param>
/// <param name="Links">Retired ones too.</param>
public sealed record StoredTopology(IReadOnlyDictionary<string, string> DeviceNames, IReadOnlyList<StoredLink> Links)
{
    internal Evaluation.ComponentLineage Lineage { get; init; } = Evaluation.ComponentLineage.Empty;

    /// <summary>The devices that neither route nor bridge.</summary>
    internal IReadOnlySet<string> NonTransitDevices { get; init; } = ImmutableHashSet<string>.Empty;

    internal ImmutableDictionary<
        (string Device, string Port),
        Observations.PortHardwareLocation
    > PortLocations { get; init; } = [];
}

/// <param name="LastSeen">The latest time in any polled observation.</param>
/// <param name="OpenOutages">Those that polling opened and has not seen the end of.</param>
/// <param name="OutageCounts">Over all time.</param>
public sealed record StoredState(
    DateTimeOffset LastSeen,
    IReadOnlyDictionary<ComponentId, Outage> OpenOutages,
    IReadOnlyDictionary<ComponentId, long> OutageCounts
);
