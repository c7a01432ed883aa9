using System.Text;
using System.Text.Unicode;

namespace Netfloor.Formats.Input;

/// <summary>
/// Reads a user's file as text within a size limit, whatever its encoding and line endings. All of the users' files are
/// read through this class.
/// </summary>
internal static class TextFile
{
    private const int WesternCodePage = 1252;
    private const int FirstBlockSize = 16 << 10;
    private const int MaxBlockSize = 4 << 20;
    private const int MaxXmlDeclarationLength = 100;
    private const char ByteOrderMark = '\uFEFF';
    private const char DosEndOfFile = '\u001a';
    private const char ReplacementCharacter = '\uFFFD';
    private const string CodeFence = "```";

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>
    /// Finds an encoding by its name or code page, as in "shift_jis", "cp1251" or "1251". Returns null if there is
    /// none.
    /// </summary>
    public static Encoding? FindEncoding(string name)
    {
        try
        {
            var number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, out var codePage) ? Encoding.GetEncoding(codePage) : Encoding.GetEncoding(name);
        }
        catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>Reads and decodes the file at <see cref="ProblemCollector.Source"/>.</summary>
    public static string Read(
        ProblemCollector problems,
        Encoding? encoding = null,
        long maxBytes = InputLimits.MaxFileBytes
    ) => Decode(ReadBytes(problems, maxBytes), problems, encoding);

    /// <summary>Reads the bytes of the file at <see cref="ProblemCollector.Source"/>.</summary>
    public static byte[] ReadBytes(ProblemCollector problems, long maxBytes = InputLimits.MaxFileBytes)
    {
        var path = problems.Source;
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

            // A pipe or a device has no length to ask for, so the limit is also checked while reading.
            var isKnownTooLarge = file.CanSeek && file.Length > maxBytes;
            if (!isKnownTooLarge && ReadAtMost(file, maxBytes) is { } bytes)
            {
                return bytes;
            }

            throw problems.Fatal(
                line: 0,
                $"the file is larger than the limit of {maxBytes >> 20} MiB",
                "Split it, or leave out what is not needed"
            );
        }
        catch (Exception exception)
            when (exception is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw problems.Fatal(line: 0, "there is no such file", "Check the path");
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (Directory.Exists(path))
            {
                throw problems.Fatal(line: 0, "this is a folder", "Give the path of a file");
            }

            throw problems.Fatal(
                line: 0,
                $"the file cannot be read ({exception.Message.TrimEnd('.')})",
                "Check its permissions"
            );
        }
    }

    /// <summary>Reads a stream to its end, or returns null if it is longer than the limit.</summary>
    public static byte[]? ReadAtMost(Stream stream, long maxBytes)
    {
        // The data is read in blocks, because one array that keeps doubling would need three times the limit.
        var blocks = new List<byte[]>();
        var totalBytes = 0L;
        var blockSize = FirstBlockSize;
        while (true)
        {
            var block = GC.AllocateUninitializedArray<byte>(blockSize);
            var bytesRead = stream.ReadAtLeast(block, blockSize, throwOnEndOfStream: false);
            blocks.Add(block);
            totalBytes += bytesRead;
            if (totalBytes > maxBytes)
            {
                return null;
            }

            if (bytesRead < blockSize)
            {
                return JoinBlocks(blocks, (int)totalBytes);
            }

            blockSize = Math.Min(2 * blockSize, MaxBlockSize);
        }
    }

    /// <summary>
    /// Decodes a file, and converts its line endings to line feeds. A byte-order mark takes precedence over
    /// <paramref name="encoding"/>, and without either the encoding is guessed.
    /// </summary>
    public static string Decode(byte[] bytes, ProblemCollector problems, Encoding? encoding = null)
    {
        var actualEncoding = DetectUnicodeEncoding(bytes) ?? encoding ?? GuessEncoding(bytes, problems);
        var text = actualEncoding.GetString(bytes).TrimStart(ByteOrderMark).TrimEnd('\0', DosEndOfFile);
        RejectBinaryContent(text, problems);
        if (text.Contains('\r'))
        {
            text = text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
        }

        return RemoveCodeFence(text);
    }

    private static byte[] JoinBlocks(List<byte[]> blocks, int totalBytes)
    {
        var bytes = GC.AllocateUninitializedArray<byte>(totalBytes);
        var offset = 0;
        foreach (var block in blocks)
        {
            var length = Math.Min(block.Length, totalBytes - offset);
            block.AsSpan(0, length).CopyTo(bytes.AsSpan(offset));
            offset += length;
        }

        return bytes;
    }

    private static void RejectBinaryContent(string text, ProblemCollector problems)
    {
        var nulIndex = text.IndexOf('\0');
        if (nulIndex < 0)
        {
            return;
        }

        if (text.StartsWith("PK", StringComparison.Ordinal))
        {
            throw problems.Fatal(
                line: 0,
                "this is a zip archive or a spreadsheet, not text",
                "Unpack it, or save it as CSV or .xlsx"
            );
        }

        var line = text.AsSpan(0, nulIndex).Count('\n') + 1;
        throw problems.Fatal(
            line,
            "this is not a text file, since it has a NUL character here",
            "Save it as UTF-8 text"
        );
    }

    /// <summary>
    /// Removes the Markdown code fence around text that was copied from a chat or a wiki. The lines keep their numbers.
    /// </summary>
    private static string RemoveCodeFence(string text)
    {
        var contentStart = text.Length - text.AsSpan().TrimStart().Length;
        var contentEnd = text.AsSpan().TrimEnd().Length;
        var isFenced =
            text.AsSpan(contentStart).StartsWith(CodeFence) && text.AsSpan(0, contentEnd).EndsWith("\n" + CodeFence);
        if (!isFenced)
        {
            return text;
        }

        var openingLineEnd = text.IndexOf('\n', contentStart);
        var closingFenceStart = contentEnd - CodeFence.Length;

        // A lone fence both starts and ends the text, and encloses nothing.
        var hasTwoFences = openingLineEnd >= 0 && openingLineEnd < closingFenceStart;
        return hasTwoFences ? text[..contentStart] + text[openingLineEnd..closingFenceStart] : text;
    }

    // UTF-16 without a byte-order mark is recognised by the zero byte in each ASCII character.
    private static Encoding? DetectUnicodeEncoding(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Encoding GuessEncoding(byte[] bytes, ProblemCollector problems)
    {
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        if (FindXmlDeclaredEncoding(bytes) is { IsSingleByte: true } declaredEncoding)
        {
            return declaredEncoding;
        }

        var validPrefix = Encoding.UTF8.GetString(bytes).Split(ReplacementCharacter, 2)[0];
        problems.AddWarning(
            validPrefix.Count('\n') + 1,
            "the file is not UTF-8, so it was read as Windows-1252",
            "If names look wrong, save it as UTF-8, or give --encoding where the command has it"
        );
        return Encoding.GetEncoding(WesternCodePage);
    }

    private static Encoding? FindXmlDeclaredEncoding(byte[] bytes)
    {
        var start = Encoding.ASCII.GetString(bytes, 0, Math.Min(bytes.Length, MaxXmlDeclarationLength));
        var declaration = start.Split("?>")[0];
        if (
            !declaration.StartsWith("<?xml", StringComparison.Ordinal)
            || declaration.Split("encoding") is not [_, var afterKeyword]
        )
        {
            return null;
        }

        var quotedName = afterKeyword.Split('"', '\'').ElementAtOrDefault(1);
        return FindEncoding(quotedName ?? "");
    }
}
