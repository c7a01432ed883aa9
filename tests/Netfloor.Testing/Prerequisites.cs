namespace Netfloor.Testing;

/// <summary>What a test needs beyond the SDK. Without it the test is skipped, or fails where NETFLOOR_REQUIRE_PEERS is set.</summary>
internal static class Prerequisites
{
    public static string RepositoryRoot { get; } = FindRepository(new DirectoryInfo(AppContext.BaseDirectory));

    public static string RequireSharedData(string path)
    {
        var full = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", path));
        Require(Path.Exists(full), $"the reference data in ../shared/{path}");
        return full;
    }

    public static string RequireTool(string name)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Concat(["/usr/sbin", "/sbin"]);
        var path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"the program {name}");
        return path;
    }

    public static void RequireRoot() =>
        Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux");

    public static void RequireLinux() => Require(OperatingSystem.IsLinux(), "Linux");

    public static void Require(bool isThere, string what)
    {
        Assert.False(
            !isThere && Environment.GetEnvironmentVariable("NETFLOOR_REQUIRE_PEERS") is { Length: > 0 },
            $"This run must have {what}."
        );
        Assert.SkipUnless(isThere, $"Needs {what}.");
    }

    private static string FindRepository(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Monitor.sln")) ? folder.FullName : FindRepository(folder.Parent);
}
