using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Netfloor.Formats.Input;

/// <summary>Reads YAML into a document. Works on the parser's events, since its own tree stops at the first duplicate key.</summary>
/// <remarks>No message quotes the text, which may be a secret.</remarks>
internal sealed partial class YamlDocumentReader(IParser parser, ProblemCollector problems)
{
    private readonly Dictionary<AnchorName, (DocValue Value, int Size)> _anchors = [];
    private int _values;

    public static DocValue Read(string text, ProblemCollector problems)
    {
        // The scanner looks ahead through a whole run of brackets, at a cost that grows with its square.
        foreach (var bracket in (ReadOnlySpan<char>)['[', '{'])
        {
            if (
                text.IndexOf(new string(bracket, InputLimits.MaxDepth + 1), StringComparison.Ordinal) is >= 0 and var at
            )
            {
                throw DocumentParser.CreateTooDeepError(problems, text.AsSpan(0, at).Count('\n') + 1);
            }
        }

        // The parser is slow, so what is plainly too much is refused by its punctuation.
        if (
            2L * text.AsSpan().Count(": ") > InputLimits.MaxValues
            || text.AsSpan().Count(',') > InputLimits.MaxValues
            || text.AsSpan().Count('\n') > InputLimits.MaxValues
        )
        {
            throw DocumentParser.CreateTooManyValuesError(problems, 0);
        }

        text = text.Contains('\u00A0')
            ? PastedSpace().Replace(text, spaces => spaces.Value.Replace('\u00A0', ' '))
            : text;
        var parser = new Parser(new StringReader(text));
        try
        {
            return new YamlDocumentReader(parser, problems).OnlyDocument();
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException)
        {
            var where = failure is YamlException yaml ? yaml.Start : parser.Current?.End ?? Mark.Empty;
            var cause =
                failure is YamlException && !failure.Message.Contains('\'') ? $" ({failure.Message.TrimEnd('.')})" : "";
            var (number, fix) = Diagnose(text.Split('\n'), (int)where.Line, blamesTab: failure.Message.Contains("tab"));
            throw problems.Fatal(number, $"this is not valid YAML{cause}", fix);
        }
    }

    // The scanner blames a tab on the line where its mapping began.
    private static (int Line, string Fix) Diagnose(string[] lines, int number, bool blamesTab)
    {
        var line = lines.ElementAtOrDefault(number - 1) ?? "";
        var tabbed =
            Array.FindIndex(lines, Math.Clamp(number - 1, 0, lines.Length), other =>
                other.TrimStart(' ').StartsWith('\t')
            ) + 1;
        return tabbed > 0 && (blamesTab || tabbed == number) ? (tabbed, "Indent with spaces, not tabs")
            : Array.FindIndex(lines, other => other.Contains('\u00A0')) + 1 is > 0 and var pasted && pasted <= number
                ? (pasted, "Replace the non-breaking spaces with plain ones")
            : line.Contains('*') || line.Contains("${")
                ? (number, "Put quotes around a cron expression, or a value with ${...} or a leading * in it")
            : (number, "Check the indentation, quotes and brackets here and on the line above");
    }

    // Text that is copied from a web page has no-break spaces, which YAML takes for letters.
    [GeneratedRegex(@"^[ \u00A0]*-?[ \u00A0]+|(?<=[:,{\[])\u00A0[ \u00A0]*", RegexOptions.Multiline)]
    private static partial Regex PastedSpace();

    private DocValue OnlyDocument()
    {
        DocValue root = new DocScalar(1, null);
        parser.Consume<StreamStart>();
        while (parser.TryConsume<DocumentStart>(out var start))
        {
            var next = Value(0);
            if (next is not DocScalar { Text: null })
            {
                root = root is DocScalar { Text: null }
                    ? next
                    : throw problems.Fatal(
                        (int)start.Start.Line,
                        "a second YAML document starts here",
                        "Remove the '---' and join the two"
                    );
            }

            parser.Consume<DocumentEnd>();
        }

        return root;
    }

    private DocValue Value(int depth)
    {
        var next = parser.Consume<ParsingEvent>();
        var (line, before) = ((int)next.Start.Line, _values);
        if (depth > InputLimits.MaxDepth)
        {
            throw DocumentParser.CreateTooDeepError(problems, line);
        }

        var value = next switch
        {
            AnchorAlias alias => Aliased(alias.Value, line),
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" } => new DocScalar(line, null),
            Scalar scalar => new DocScalar(line, scalar.Value),
            SequenceStart => List(line, depth),
            _ => Map(line, depth),
        };
        if (++_values > InputLimits.MaxValues)
        {
            throw DocumentParser.CreateTooManyValuesError(problems, line);
        }

        if (next is NodeEvent { Anchor.IsEmpty: false } anchored)
        {
            _anchors[anchored.Anchor] = (value, _values - before);
        }

        return value;
    }

    private DocValue Aliased(AnchorName name, int line)
    {
        if (!_anchors.TryGetValue(name, out var anchored))
        {
            throw problems.Fatal(
                line,
                "a value starts with *, which YAML takes for an alias, and no such anchor comes before it",
                "Put quotes around the value"
            );
        }

        _values += anchored.Size;
        return anchored.Value;
    }

    private DocList List(int line, int depth)
    {
        var list = new DocList(line, []);
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            list.Items.Add(Value(depth + 1));
            InputLimits.Check(list.Items.Count, InputLimits.MaxComponents, "entries in one list", problems, line);
        }

        return list;
    }

    private DocMap Map(int line, int depth)
    {
        var (map, merged) = (new DocMap(line, []), new List<DocEntry>());
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var (key, value) = (Value(depth + 1), Value(depth + 1));
            InputLimits.Check(map.Entries.Count, InputLimits.MaxComponents, "keys in one mapping", problems, line);
            if (key is not DocScalar { Text: { } name })
            {
                problems.AddError(
                    key.Line,
                    "this key is not a plain name",
                    "Write it as 'name: value', with quotes around a value that starts with { or ["
                );
            }
            else if (
                name == "<<"
                && (value is DocList list ? list.Items : [value]) is var sources
                && sources.TrueForAll(source => source is DocMap)
            )
            {
                merged.AddRange(sources.Cast<DocMap>().SelectMany(source => source.Entries));
            }
            else
            {
                map.Entries.Add(new DocEntry(key.Line, name, value));
            }
        }

        if (merged.Count > 0)
        {
            map.Entries.AddRange(merged.ExceptBy([.. map.Entries.Select(entry => entry.Key)], entry => entry.Key));
        }

        return map;
    }
}
