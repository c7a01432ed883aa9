using System.Text;

namespace Netfloor.Formats.Input;

/// <summary>The one place where a user's file becomes text, whichever way it was saved.</summary>
internal static class TextFile
{
    public const long MostBytes = 32L << 20;
    private const int WesternCodePage = 1252;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding? FindEncoding(string name)
    {
        try
        {
            var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Reads the file that <paramref name="problems"/> is about. Lines end in a line feed.</summary>
    public static string Read(Problems problems, Encoding? encoding = null, long mostBytes = MostBytes) =>
        Decode(ReadBytes(problems, mostBytes), problems, encoding);

    public static byte[] ReadBytes(Problems problems, long mostBytes = MostBytes)
    {
        var path = problems.Source;
        try
        {
            // A pipe or a device has no length to ask for, so the limit is checked while reading.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            using var bytes = new MemoryStream(file.CanSeek ? (int)Math.Min(file.Length, mostBytes) : 0);
            var block = new byte[1 << 16];
            while (bytes.Length <= mostBytes && file.Read(block) is > 0 and var count)
            {
                bytes.Write(block, 0, count);
            }

            return bytes.Length <= mostBytes
                ? bytes.ToArray()
                : throw problems.Fatal(0, $"the file is larger than the limit of {mostBytes >> 20} MiB", "Split it, or leave out what is not needed");
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw problems.Fatal(0, "there is no such file", "Check the path");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? problems.Fatal(0, "this is a folder", "Give the path of a file")
                : problems.Fatal(0, $"the file cannot be read ({failure.Message.TrimEnd('.')})", "Check its permissions");
        }
    }

    public static string Decode(byte[] bytes, Problems problems, Encoding? encoding = null)
    {
        var text = (Marked(bytes) ?? encoding ?? Guess(bytes, problems)).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\0', '\u001a');
        if (text.Contains('\0'))
        {
            throw text.StartsWith("PK", StringComparison.Ordinal)
                ? problems.Fatal(0, "this is a zip archive or a spreadsheet, not text", "Unpack it, or save it as CSV")
                : problems.Fatal(0, "this is not a text file", "Save it as UTF-8 text");
        }

        return text.Contains('\r') ? text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n') : text;
    }

    // UTF-16 without a mark gives itself away by the zero half of each ASCII character.
    private static Encoding? Marked(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Encoding Guess(byte[] bytes, Problems problems)
    {
        if (System.Text.Unicode.Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        var prolog = Encoding.ASCII.GetString(bytes, 0, Math.Min(bytes.Length, 100)).Split("?>")[0];
        if (
            prolog.StartsWith("<?xml", StringComparison.Ordinal)
            && prolog.Split("encoding") is [_, var declared]
            && FindEncoding(declared.Split('"', '\'').ElementAtOrDefault(1) ?? "") is { IsSingleByte: true } page
        )
        {
            return page;
        }

        var before = Encoding.UTF8.GetString(bytes).Split('\uFFFD', 2)[0];
        problems.Warn(
            before.Count('\n') + 1,
            "the file is not UTF-8, so it was read as Windows-1252",
            "If names look wrong, save it as UTF-8, or give --encoding where the command has it"
        );
        return Encoding.GetEncoding(WesternCodePage);
    }
}
