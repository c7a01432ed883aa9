namespace Netfloor.Analysis.Views;

/// <summary>The current state of a component. The member names appear in the API and in metric labels.</summary>
internal enum Standing
{
    Up,
    Down,

    /// <summary>The component is polled, but the polls do not show whether it works.</summary>
    Unknown,

    /// <summary>The component is in an open maintenance window.</summary>
    Maintenance,

    /// <summary>Nothing polls the component, so it keeps its long-run figure.</summary>
    Unpolled,

    /// <summary>The router has set its IS-IS overload bit. Paths may end at it, but may not pass through it.</summary>
    Overloaded,
}
