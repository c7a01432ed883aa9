using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Netfloor.Formats.Input;

/// <summary>Parses YAML into a tree of <see cref="DocValue"/>, resolving aliases and merge keys.</summary>
/// <remarks>
/// It works on YamlDotNet's parser events, because that library's own tree stops at the first duplicate key. No error
/// message quotes the text, which may hold a secret.
/// </remarks>
internal sealed partial class YamlDocumentReader(IParser parser, ProblemCollector problems)
{
    private const char NoBreakSpace = '\u00A0';
    private const string MergeKey = "<<";

    private readonly Dictionary<AnchorName, (DocValue Value, int ValueCount)> _anchors = [];

    // An alias counts for all the values that it refers to, so that nested aliases cannot expand without limit.
    private int _valueCount;

    public static DocValue Read(string text, ProblemCollector problems)
    {
        RejectOversizedText(text, problems);
        if (text.Contains(NoBreakSpace))
        {
            text = StructuralSpaceRegex().Replace(text, spaces => spaces.Value.Replace(NoBreakSpace, ' '));
        }

        var parser = new Parser(new StringReader(text));
        try
        {
            return new YamlDocumentReader(parser, problems).ReadSingleDocument();
        }
        catch (Exception exception) when (exception is YamlException or InvalidOperationException or ArgumentException)
        {
            var position = (exception as YamlException)?.Start ?? parser.Current?.End ?? Mark.Empty;

            // A library message with a quote in it may repeat part of the text.
            var isMessageSafe = exception is YamlException && !exception.Message.Contains('\'');
            var cause = isMessageSafe ? $" ({exception.Message.TrimEnd('.')})" : "";
            var (line, fix) = DiagnoseSyntaxError(
                text.Split('\n'),
                (int)position.Line,
                mentionsTab: exception.Message.Contains("tab")
            );
            throw problems.Fatal(line, $"this is not valid YAML{cause}", fix);
        }
    }

    private static void RejectOversizedText(string text, ProblemCollector problems)
    {
        // The scanner looks ahead through a whole run of brackets, in time that is quadratic in the run's length.
        foreach (var bracket in "[{")
        {
            var index = text.IndexOf(new string(bracket, InputLimits.MaxDepth + 1), StringComparison.Ordinal);
            if (index >= 0)
            {
                throw DocumentParser.CreateTooDeepError(problems, text.AsSpan(0, index).Count('\n') + 1);
            }
        }

        // The parser is slow, so text that plainly has too many values is rejected by counting its punctuation.
        if (
            2L * text.AsSpan().Count(": ") > InputLimits.MaxValues
            || text.AsSpan().Count(',') > InputLimits.MaxValues
            || text.AsSpan().Count('\n') > InputLimits.MaxValues
        )
        {
            throw DocumentParser.CreateTooManyValuesError(problems, line: 0);
        }
    }

    /// <summary>Looks for the usual causes of a syntax error, and returns the line to report with its fix.</summary>
    private static (int Line, string Fix) DiagnoseSyntaxError(string[] lines, int errorLine, bool mentionsTab)
    {
        // The scanner reports a tab at the line where the enclosing mapping began, so the search goes on from there.
        var searchStart = Math.Clamp(errorLine - 1, 0, lines.Length);
        var tabLine = Array.FindIndex(lines, searchStart, line => line.TrimStart(' ').StartsWith('\t')) + 1;
        if (tabLine > 0 && (mentionsTab || tabLine == errorLine))
        {
            return (tabLine, "Indent with spaces, not tabs");
        }

        var noBreakSpaceLine = Array.FindIndex(lines, line => line.Contains(NoBreakSpace)) + 1;
        if (noBreakSpaceLine > 0 && noBreakSpaceLine <= errorLine)
        {
            return (noBreakSpaceLine, "Replace the non-breaking spaces with plain ones");
        }

        var errorText = lines.ElementAtOrDefault(errorLine - 1) ?? "";
        if (errorText.Contains('*') || errorText.Contains("${"))
        {
            return (errorLine, "Put quotes around a cron expression, or a value with ${...} or a leading * in it");
        }

        return (errorLine, "Check the indentation, quotes and brackets here and on the line above");
    }

    // Text that is copied from a web page has no-break spaces, which YAML treats as letters. This pattern finds them in
    // indentation and after punctuation.
    [GeneratedRegex(@"^[ \u00A0]*-?[ \u00A0]+|(?<=[:,{\[])\u00A0[ \u00A0]*", RegexOptions.Multiline)]
    private static partial Regex StructuralSpaceRegex();

    /// <summary>Reads the only document that is not empty.</summary>
    private DocValue ReadSingleDocument()
    {
        DocValue? root = null;
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out var documentStart))
        {
            var document = ReadValue(depth: 0);
            if (document is not DocScalar { Text: null })
            {
                if (root is not null)
                {
                    throw problems.Fatal(
                        (int)documentStart.Start.Line,
                        "a second YAML document starts here",
                        "Remove the '---' and join the two"
                    );
                }

                root = document;
            }

            parser.Consume<DocumentEnd>();
        }

        return root ?? new DocScalar(Line: 1, Text: null);
    }

    private DocValue ReadValue(int depth)
    {
        var parsingEvent = parser.Consume<ParsingEvent>();
        var line = (int)parsingEvent.Start.Line;
        if (depth > InputLimits.MaxDepth)
        {
            throw DocumentParser.CreateTooDeepError(problems, line);
        }

        var valueCountBefore = _valueCount;
        var value = parsingEvent switch
        {
            AnchorAlias alias => ResolveAlias(alias.Value, line),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new DocScalar(line, Text: null),
            Scalar scalar => new DocScalar(line, scalar.Value),
            SequenceStart => ReadSequence(line, depth),
            _ => ReadMapping(line, depth),
        };
        _valueCount++;
        if (_valueCount > InputLimits.MaxValues)
        {
            throw DocumentParser.CreateTooManyValuesError(problems, line);
        }

        if (parsingEvent is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor] = (value, _valueCount - valueCountBefore);
        }

        return value;
    }

    private DocValue ResolveAlias(AnchorName name, int line)
    {
        if (!_anchors.TryGetValue(name, out var anchored))
        {
            throw problems.Fatal(
                line,
                "a value starts with *, which YAML takes for an alias, and no such anchor comes before it",
                "Put quotes around the value"
            );
        }

        _valueCount += anchored.ValueCount;
        return anchored.Value;
    }

    private DocList ReadSequence(int line, int depth)
    {
        var list = new DocList(line, []);
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            list.Items.Add(ReadValue(depth + 1));
            InputLimits.Check(list.Items.Count, InputLimits.MaxComponents, "entries in one list", problems, line);
        }

        return list;
    }

    private DocMap ReadMapping(int line, int depth)
    {
        var map = new DocMap(line, []);
        var mergedEntries = new List<DocEntry>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadValue(depth + 1);
            var value = ReadValue(depth + 1);
            InputLimits.Check(map.Entries.Count, InputLimits.MaxComponents, "keys in one mapping", problems, line);
            if (key is not DocScalar { Text: { } name })
            {
                problems.AddError(
                    key.Line,
                    "this key is not a plain name",
                    "Write it as 'name: value', with quotes around a value that starts with { or ["
                );
            }
            else if (name == MergeKey && GetEntriesToMerge(value) is { } entries)
            {
                mergedEntries.AddRange(entries);
            }
            else
            {
                map.Entries.Add(new DocEntry(key.Line, name, value));
            }
        }

        if (mergedEntries.Count > 0)
        {
            // The mapping's own keys take precedence over merged ones, and earlier merged keys over later ones.
            var ownKeys = map.Entries.ConvertAll(entry => entry.Key);
            map.Entries.AddRange(mergedEntries.ExceptBy(ownKeys, entry => entry.Key));
        }

        return map;
    }

    /// <summary>Returns the entries of a mapping or of a list of mappings, or null for any other value.</summary>
    private static IEnumerable<DocEntry>? GetEntriesToMerge(DocValue value) =>
        value switch
        {
            DocMap map => map.Entries,
            DocList list when list.Items.TrueForAll(item => item is DocMap) => list
                .Items.Cast<DocMap>()
                .SelectMany(map => map.Entries),
            _ => null,
        };
}
