using System.Text;

namespace Netfloor.Testing;

/// <summary>A temporary folder for a test's files, which is deleted when it is disposed.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("nf").FullName;

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Writes a file in UTF-8, creating any subfolders in its name, and returns its full path.</summary>
    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    /// <summary>Writes a file, creating any subfolders in its name, and returns its full path.</summary>
    public string Write(string name, byte[] bytes)
    {
        var path = PathOf(name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllBytes(path, bytes);
        return path;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
