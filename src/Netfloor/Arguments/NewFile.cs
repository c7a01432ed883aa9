namespace Netfloor.Arguments;

/// <summary>Checks the path of an output file, so that a command does not overwrite an existing file.</summary>
internal static class NewFile
{
    /// <summary>Returns the full path, after checking that nothing is there yet and that its folder exists.</summary>
    /// <exception cref="InputException">The path is taken, or its folder is missing.</exception>
    public static string Validate(string path)
    {
        if (Path.Exists(path))
        {
            throw new InputException(path, "this exists already, and is left as it is", "Name a new file");
        }

        if (path.Length == 0 || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException(path, "there is no such folder", "Make it first");
        }

        return Path.GetFullPath(path);
    }
}
