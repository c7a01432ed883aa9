namespace Netfloor.Monitoring.Tracking;

/// <summary>Identifies the inputs from which a state, a model or a report was computed.</summary>
/// <remarks>
/// There is one counter for each kind of input, and each counter only rises. <see cref="GetChangeSince"/> tells how
/// much of an earlier result has become stale. A network state sets the counters for imports, topology and states.
/// A model's inputs add the config's, a report adds its losses, and a cluster's leader adds its session. So compare
/// two versions of the same stage, or use <see cref="HasSameModelAs"/> between a report and its model's inputs.
/// </remarks>
internal readonly record struct InputVersion
{
    /// <summary>Identifies the cluster leader's session, since each new leader counts from zero again.</summary>
    public long Leadership { get; init; }

    /// <summary>Rises each time the config is reloaded.</summary>
    public long Config { get; init; }

    /// <summary>Rises each time another process adds outages to the history.</summary>
    public long Imports { get; init; }

    /// <summary>Rises when a device, link, routing fact or condition comes or goes, or changes its role.</summary>
    public long Topology { get; init; }

    /// <summary>Rises when a report shows a component as down, unknown or in maintenance that was up before.</summary>
    public long Losses { get; init; }

    /// <summary>Rises when a device, a link or a condition changes its state in any direction.</summary>
    public long States { get; init; }

    /// <summary>Returns the most far-reaching difference between this version and an earlier one.</summary>
    public InputChange GetChangeSince(InputVersion earlier)
    {
        if (Leadership != earlier.Leadership || Config != earlier.Config || Imports != earlier.Imports)
        {
            return InputChange.Availabilities;
        }

        if (Topology != earlier.Topology)
        {
            return InputChange.Topology;
        }

        if (Losses != earlier.Losses)
        {
            return InputChange.Loss;
        }

        return States != earlier.States ? InputChange.States : InputChange.None;
    }

    /// <summary>Tells whether a model that was built for the other version also describes this one.</summary>
    public bool HasSameModelAs(InputVersion other) => GetChangeSince(other) < InputChange.Topology;
}

/// <summary>How two versions differ. Each value makes more results stale than the one before it.</summary>
internal enum InputChange
{
    None,

    /// <summary>Some device, link or condition has changed its state.</summary>
    States,

    /// <summary>A component is no longer up, so the live bounds that relied on it no longer hold.</summary>
    Loss,

    /// <summary>Devices, links or routing facts have come or gone, so the model must be built again.</summary>
    Topology,

    /// <summary>Any component's availability may have changed, so no earlier bound can be kept.</summary>
    Availabilities,
}
