using System.Text;
using System.Text.Json;

namespace Netfloor.Formats.Input;

/// <summary>Reads JSON into a document. YAML's parser would too, but slowly, and it refuses tabs.</summary>
internal sealed class JsonDocumentReader(byte[] bytes, ProblemCollector problems)
{
    private int _line = 1;
    private int _counted;
    private int _values;

    /// <summary>Null if the text is not JSON and need not be.</summary>
    public static DocValue? Read(string text, ProblemCollector problems, bool mustBeJson)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var options = new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };
        var json = new Utf8JsonReader(bytes, options);
        var reader = new JsonDocumentReader(bytes, problems);
        try
        {
            json.Read();
            var root = reader.Value(ref json);
            json.Read();
            return root;
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            var (line, column) = failure is JsonException at
                ? (at.LineNumber + 1, at.BytePositionInLine + 1)
                : (reader._line, 1);
            return mustBeJson
                ? throw problems.Fatal(
                    (int)(line ?? 0),
                    $"this is not valid JSON at column {column}",
                    "Check the quotes, commas and brackets there"
                )
                : null;
        }
    }

    private DocValue Value(ref Utf8JsonReader json)
    {
        var line = LineAt(json.TokenStartIndex);
        DocumentParser.CheckLimits(json.CurrentDepth, ++_values, problems, line);
        switch (json.TokenType)
        {
            case JsonTokenType.StartArray:
                var list = new DocList(line, []);
                while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                {
                    list.Items.Add(Value(ref json));
                }

                return list;
            case JsonTokenType.StartObject:
                var map = new DocMap(line, []);
                while (json.Read() && json.TokenType != JsonTokenType.EndObject)
                {
                    var (keyLine, key) = (LineAt(json.TokenStartIndex), json.GetString() ?? "");
                    json.Read();
                    map.Entries.Add(new DocEntry(keyLine, key, Value(ref json)));
                }

                return map;
            default:
                return new DocScalar(
                    line,
                    json.TokenType is JsonTokenType.String or JsonTokenType.Null
                        ? json.GetString()
                        : Encoding.UTF8.GetString(json.ValueSpan)
                );
        }
    }

    private int LineAt(long offset)
    {
        _line += bytes.AsSpan(_counted..(int)offset).Count((byte)'\n');
        _counted = (int)offset;
        return _line;
    }
}
