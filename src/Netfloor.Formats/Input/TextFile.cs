using System.Text;

namespace Netfloor.Formats.Input;

/// <summary>The one place where a user's file becomes text, whichever way it was saved.</summary>
internal static class TextFile
{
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
    public static string Read(
        ProblemCollector problems,
        Encoding? encoding = null,
        long mostBytes = InputLimits.MaxFileBytes
    ) => Decode(ReadBytes(problems, mostBytes), problems, encoding);

    public static byte[] ReadBytes(ProblemCollector problems, long mostBytes = InputLimits.MaxFileBytes)
    {
        var path = problems.Source;
        try
        {
            // A pipe or a device has no length to ask for, so the limit is checked while reading.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            return (file.CanSeek && file.Length > mostBytes ? null : ReadAtMost(file, mostBytes))
                ?? throw problems.Fatal(
                    0,
                    $"the file is larger than the limit of {mostBytes >> 20} MiB",
                    "Split it, or leave out what is not needed"
                );
        }
        catch (Exception failure)
            when (failure is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw problems.Fatal(0, "there is no such file", "Check the path");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Directory.Exists(path)
                ? problems.Fatal(0, "this is a folder", "Give the path of a file")
                : problems.Fatal(
                    0,
                    $"the file cannot be read ({failure.Message.TrimEnd('.')})",
                    "Check its permissions"
                );
        }
    }

    /// <summary>Null if there is more.</summary>
    public static byte[]? ReadAtMost(Stream stream, long mostBytes)
    {
        // In blocks, since an array that doubles would take three times the limit.
        var (blocks, total) = (new List<byte[]>(), 0L);
        for (var size = 1 << 14; total <= mostBytes; size = Math.Min(2 * size, 4 << 20))
        {
            var block = GC.AllocateUninitializedArray<byte>(size);
            var count = stream.ReadAtLeast(block, size, throwOnEndOfStream: false);
            blocks.Add(block);
            total += count;
            if (count < size && total <= mostBytes)
            {
                var (bytes, at) = (GC.AllocateUninitializedArray<byte>((int)total), 0);
                foreach (var part in blocks)
                {
                    part.AsSpan(0, Math.Min(part.Length, bytes.Length - at)).CopyTo(bytes.AsSpan(at));
                    at += part.Length;
                }

                return bytes;
            }
        }

        return null;
    }

    public static string Decode(byte[] bytes, ProblemCollector problems, Encoding? encoding = null)
    {
        var text = (Marked(bytes) ?? encoding ?? Guess(bytes, problems))
            .GetString(bytes)
            .TrimStart('\uFEFF')
            .TrimEnd('\0', '\u001a');
        if (text.Contains('\0'))
        {
            throw text.StartsWith("PK", StringComparison.Ordinal)
                ? problems.Fatal(
                    0,
                    "this is a zip archive or a spreadsheet, not text",
                    "Unpack it, or save it as CSV or .xlsx"
                )
                : problems.Fatal(
                    text.AsSpan(0, text.IndexOf('\0')).Count('\n') + 1,
                    "this is not a text file, since it has a NUL character here",
                    "Save it as UTF-8 text"
                );
        }

        return Unfenced(
            text.Contains('\r') ? text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n') : text
        );
    }

    // As copied from a chat or a wiki. The lines keep their numbers.
    private static string Unfenced(string text)
    {
        var (first, last) = (text.Length - text.AsSpan().TrimStart().Length, text.AsSpan().TrimEnd().Length);
        return
            text.AsSpan(first).StartsWith("```")
            && text.AsSpan(0, last).EndsWith("\n```")
            && text.IndexOf('\n', first) is var end
            && end < last - 3
            ? text[..first] + text[end..(last - 3)]
            : text;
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

    private static Encoding Guess(byte[] bytes, ProblemCollector problems)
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
        problems.AddWarning(
            before.Count('\n') + 1,
            "the file is not UTF-8, so it was read as Windows-1252",
            "If names look wrong, save it as UTF-8, or give --encoding where the command has it"
        );
        return Encoding.GetEncoding(WesternCodePage);
    }
}
