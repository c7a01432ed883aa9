namespace Netfloor.Arguments;

internal static class NewFile
{
    /// <summary>The full path, if a file can be made there and none would be lost.</summary>
    public static string Validate(string path) =>
        Path.Exists(path)
            ? throw new InputException(path, "this exists already, and is left as it is", "Name a new file")
        : path.Length == 0 || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
            ? throw new InputException(path, "there is no such folder", "Make it first")
        : Path.GetFullPath(path);
}
