namespace Netfloor.Testing;

/// <summary>
/// Checks for things that a test needs beyond the .NET SDK. If one is missing, the test is skipped, or fails if the
/// environment variable NETFLOOR_REQUIRE_PEERS is set.
/// </summary>
internal static class Prerequisites
{
    public static string RepositoryRoot { get; } = FindRepositoryRoot();

    /// <summary>Returns the full path of reference data in the folder "shared" beside the repository.</summary>
    public static string RequireSharedData(string path)
    {
        var fullPath = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", path));
        Require(Path.Exists(fullPath), $"the reference data in ../shared/{path}");
        return fullPath;
    }

    /// <summary>Returns the path of a program, which is looked for on the PATH and in the sbin folders.</summary>
    public static string RequireTool(string name)
    {
        var searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = [.. searchPath.Split(Path.PathSeparator), "/usr/sbin", "/sbin"];
        var path = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Require(path is not null, $"the program {name}");
        return path;
    }

    public static void RequireRoot() =>
        Require(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "root on Linux");

    public static void RequireLinux() => Require(OperatingSystem.IsLinux(), "Linux");

    public static void Require(bool isAvailable, string description)
    {
        if (isAvailable)
        {
            return;
        }

        if (!string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NETFLOOR_REQUIRE_PEERS")))
        {
            Assert.Fail($"This run must have {description}.");
        }

        Assert.Skip($"Needs {description}.");
    }

    private static string FindRepositoryRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Monitor.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
