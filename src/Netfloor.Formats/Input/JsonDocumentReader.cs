using System.Text;
using System.Text.Json;

namespace Netfloor.Formats.Input;

/// <summary>Parses JSON into a tree of <see cref="DocValue"/>, allowing comments and trailing commas.</summary>
/// <remarks>The YAML parser can read JSON too, but it is slow and rejects tabs.</remarks>
internal sealed class JsonDocumentReader(byte[] bytes, ProblemCollector problems)
{
    private int _line = 1;
    private int _lineCountedToOffset;
    private int _valueCount;

    /// <summary>
    /// Parses the text. Invalid JSON gives an <see cref="InputException"/> if <paramref name="mustBeJson"/> is set, and
    /// null otherwise.
    /// </summary>
    public static DocValue? Read(string text, ProblemCollector problems, bool mustBeJson)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var json = new Utf8JsonReader(bytes, options);
        var reader = new JsonDocumentReader(bytes, problems);
        try
        {
            json.Read();
            var root = reader.ReadValue(ref json);

            // This read throws if anything follows the root value.
            json.Read();
            return root;
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException)
        {
            if (mustBeJson)
            {
                throw reader.CreateSyntaxError(exception);
            }

            return null;
        }
    }

    private InputException CreateSyntaxError(Exception exception)
    {
        long? line = _line;
        long? column = 1;
        if (exception is JsonException jsonException)
        {
            line = jsonException.LineNumber + 1;
            column = jsonException.BytePositionInLine + 1;
        }

        return problems.Fatal(
            (int)(line ?? 0),
            $"this is not valid JSON at column {column}",
            "Check the quotes, commas and brackets there"
        );
    }

    private DocValue ReadValue(ref Utf8JsonReader json)
    {
        var line = AdvanceLineTo(json.TokenStartIndex);
        _valueCount++;
        DocumentParser.CheckLimits(json.CurrentDepth, _valueCount, problems, line);
        return json.TokenType switch
        {
            JsonTokenType.StartArray => ReadArray(ref json, line),
            JsonTokenType.StartObject => ReadObject(ref json, line),
            JsonTokenType.String or JsonTokenType.Null => new DocScalar(line, json.GetString()),
            _ => new DocScalar(line, Encoding.UTF8.GetString(json.ValueSpan)),
        };
    }

    private DocList ReadArray(ref Utf8JsonReader json, int line)
    {
        var list = new DocList(line, []);
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            list.Items.Add(ReadValue(ref json));
        }

        return list;
    }

    private DocMap ReadObject(ref Utf8JsonReader json, int line)
    {
        var map = new DocMap(line, []);
        while (json.Read() && json.TokenType != JsonTokenType.EndObject)
        {
            var keyLine = AdvanceLineTo(json.TokenStartIndex);
            var key = json.GetString() ?? "";
            json.Read();
            map.Entries.Add(new DocEntry(keyLine, key, ReadValue(ref json)));
        }

        return map;
    }

    /// <summary>Returns the line number at a byte offset. The offset must not decrease between calls.</summary>
    private int AdvanceLineTo(long offset)
    {
        _line += bytes.AsSpan(_lineCountedToOffset..(int)offset).Count((byte)'\n');
        _lineCountedToOffset = (int)offset;
        return _line;
    }
}
