namespace Netfloor.Tests.Contract;

/// <summary>Locates the lists of names and the databases that were recorded from released versions.</summary>
internal static class ReleasedFiles
{
    public static string GetPath(string fileName) =>
        Path.Combine(Prerequisites.RepositoryRoot, "tests/Netfloor.Tests/Contract/Released", fileName);
}
