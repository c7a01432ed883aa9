using Netfloor.History.Observations;
using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>One write to an <see cref="IHistoryStore"/>.</summary>
/// <remarks>
/// An outage or an observed period is keyed by its component, source and start. Writing it again replaces it, so such a
/// write can safely be repeated.
/// </remarks>
public abstract record Change;

/// <summary>Stores the name of the device at an address.</summary>
public sealed record DeviceNamed(string Address, string Name) : Change;

/// <summary>Adds a link to the stored topology, or replaces the link of the same name.</summary>
public sealed record LinkStored(StoredLink Link) : Change;

/// <summary>Appends an observation to the event log, from which polled states and outages are derived.</summary>
internal sealed record ObservationAppended(Observation Observation) : Change;

/// <summary>Stores a period in which a component's state was known.</summary>
/// <remarks>
/// An open period lasts until the latest <see cref="Heartbeat"/>, so a round of polls that finds no change writes one
/// row and not one for each component.
/// </remarks>
public sealed record ObservationStored(ComponentId Component, Period Period, Source Source, bool IsOpen = false)
    : Change;

/// <summary>Adds an outage, or replaces the one with the same component, source and start.</summary>
public sealed record OutageStored(ComponentId Component, Outage Outage) : Change;

/// <summary>Deletes a polled outage that turned out to be another component's.</summary>
public sealed record OutageWithdrawn(ComponentId Component, DateTimeOffset Start) : Change;

/// <summary>Confirms that polling found no further change up to this time, which extends all open records.</summary>
public sealed record Heartbeat(DateTimeOffset At) : Change;
