using Netfloor.Reliability;

namespace Netfloor.History;

/// <summary>One write to the store. A record is known by its component, source and start, so a write can be repeated safely.</summary>
public abstract record Change;

public sealed record DeviceNamed(string Address, string Name) : Change;

public sealed record LinkStored(StoredLink Link) : Change;

internal sealed record ObservationAppended(Observations.Observation Observation) : Change;

/// <summary>An open observation runs on to the latest <see cref="Heartbeat"/>, so that a poll with no news writes one row and not thousands.</summary>
public sealed record ObservationStored(ComponentId Component, Period Period, Source Source, bool IsOpen = false)
    : Change;

public sealed record OutageStored(ComponentId Component, Outage Outage) : Change;

/// <summary>A polled outage turned out to be another component's.</summary>
public sealed record OutageWithdrawn(ComponentId Component, DateTimeOffset Start) : Change;

/// <summary>Every open observation is confirmed up to this time.</summary>
public sealed record Heartbeat(DateTimeOffset At) : Change;
