namespace Netfloor.Reliability.FrontierSearch;

/// <summary>The values that a slot of a frontier state can hold.</summary>
/// <remarks>
/// Each vertex and risk group on the frontier has a slot. Vertices with equal labels are connected by working edges,
/// and form one <i>block</i> of the frontier's partition.
/// </remarks>
internal static class SlotLabel
{
    /// <summary>The slot's vertex or risk group has failed, or the slot is free.</summary>
    public const int Dead = 0;

    /// <summary>The vertex is connected to a source.</summary>
    public const int Source = 2;

    /// <summary>The vertex is connected to a target.</summary>
    public const int Target = 4;

    /// <summary>The slot belongs to a risk group that has not failed.</summary>
    public const int WorkingGroup = 6;

    /// <summary>This bit is set in the label of a block that contains a terminal of an <c>among</c> pair.</summary>
    public const int TerminalFlag = 1;

    private const int ReservedLabelCount = 4;

    /// <summary>Returns the label of any other block whose lowest slot is the given one.</summary>
    /// <remarks>Naming a block after its lowest slot makes equal states equal byte for byte.</remarks>
    public static int ForBlock(int lowestSlot) => (lowestSlot + ReservedLabelCount) << 1;
}
