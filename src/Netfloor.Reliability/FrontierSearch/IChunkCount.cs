namespace Netfloor.Reliability.FrontierSearch;

/// <summary>Tells generic code how many 16-byte chunks a frontier state has.</summary>
/// <remarks>The count comes from a type argument, so that the common single chunk compiles without loops.</remarks>
internal interface IChunkCount
{
    static abstract int GetCount(FrontierStateSet states);
}

/// <summary>Selects the code for states that fit in one chunk.</summary>
internal readonly struct SingleChunkCount : IChunkCount
{
    public static int GetCount(FrontierStateSet states) => 1;
}

/// <summary>Selects the code for states of any length.</summary>
internal readonly struct VariableChunkCount : IChunkCount
{
    public static int GetCount(FrontierStateSet states) => states.ChunkCount;
}
