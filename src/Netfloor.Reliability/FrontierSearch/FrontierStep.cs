namespace Netfloor.Reliability.FrontierSearch;

/// <summary>
/// One step of a frontier search, which becomes one layer of the decision diagram. It decides whether one edge, vertex
/// or risk group works, and says which slots of the state are taken and freed.
/// </summary>
internal sealed class FrontierStep
{
    /// <summary>The value of <see cref="OtherSlot"/> in a step for a vertex or a risk group.</summary>
    public const int NoSlot = -1;

    /// <summary>The component, or series-parallel combination of components, that the step branches on.</summary>
    public required int Term { get; init; }

    /// <summary>The slots of the risk groups that must all work for the edge or vertex to work.</summary>
    public required int[] GroupSlots { get; init; }

    /// <summary>The slot of the vertex or risk group, or of the vertex at which the edge starts.</summary>
    public required int Slot { get; init; }

    /// <summary>The slot of the vertex at which the edge ends, or <see cref="NoSlot"/>.</summary>
    public int OtherSlot { get; init; } = NoSlot;

    public bool IsDirected { get; init; }

    /// <summary>The <see cref="SlotLabel"/> that a vertex or risk group puts in its slot if it works.</summary>
    public int LabelIfWorking { get; init; }

    /// <summary>
    /// The vertices that join the frontier just before this edge. They cannot fail, so they need no step of their own.
    /// </summary>
    public SlotAssignment[] EnteringVertices { get; init; } = [];

    /// <summary>The slots that are freed after the step, because nothing later needs them.</summary>
    public int[] LeavingSlots { get; set; } = [];

    /// <summary>One more than the highest slot used so far.</summary>
    public int Width { get; set; }

    /// <summary>Whether the pair is an <c>among</c> pair, which has terminals and no sources or targets.</summary>
    public bool IsAmong { get; set; }

    /// <summary>Whether all the sources, or all the terminals, have joined the frontier by this step.</summary>
    public bool HasAllSources { get; set; }

    /// <summary>Whether all the targets have joined the frontier by this step.</summary>
    public bool HasAllTargets { get; set; }

    /// <summary>Whether an end of the pair joins here, so that the pair may be cut though no slot is freed.</summary>
    public bool AddsPairEnd { get; set; }

    /// <summary>
    /// Whether this is a vertex's last edge to earlier vertices. States that differed only while those edges were being
    /// decided have merged again by now, so this is the time to prune.
    /// </summary>
    public bool CompletesVertex { get; set; }
}

/// <summary>The slot that a vertex takes on joining the frontier, and its first <see cref="SlotLabel"/>.</summary>
internal readonly record struct SlotAssignment(int Slot, int Label);
