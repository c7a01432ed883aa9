namespace Netfloor.Formats.Input;

/// <summary>A YAML or JSON value that remembers its line.</summary>
internal abstract record DocValue(int Line);

/// <summary>A single value as it was written. Null text means that it was left empty.</summary>
internal sealed record DocScalar(int Line, string? Text) : DocValue(Line);

internal sealed record DocList(int Line, List<DocValue> Items) : DocValue(Line);

internal sealed record DocMap(int Line, List<DocEntry> Entries) : DocValue(Line)
{
    public DocValue? this[string key] => Entries.Find(entry => entry.Key == key)?.Value;
}

internal sealed record DocEntry(int Line, string Key, DocValue Value);

internal static class DocumentParser
{
    /// <summary>Reads JSON or YAML, whichever the text is.</summary>
    public static DocValue Parse(string text, ProblemCollector problems)
    {
        var isJson = problems.Source.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        var mayBeJson = isJson || text.AsSpan().TrimStart() is ['{' or '[', ..];
        return (mayBeJson ? JsonDocumentReader.Read(text, problems, mustBeJson: isJson) : null)
            ?? YamlDocumentReader.Read(text, problems);
    }

    public static void CheckLimits(int depth, int values, ProblemCollector problems, int line)
    {
        if (depth > InputLimits.MaxDepth || values > InputLimits.MaxValues)
        {
            throw depth > InputLimits.MaxDepth
                ? CreateTooDeepError(problems, line)
                : CreateTooManyValuesError(problems, line);
        }
    }

    public static InputException CreateTooDeepError(ProblemCollector problems, int line) =>
        problems.Fatal(
            line,
            $"values are nested more than {InputLimits.MaxDepth} deep",
            "Flatten the file, or look for a bracket that is not closed"
        );

    public static InputException CreateTooManyValuesError(ProblemCollector problems, int line) =>
        problems.Fatal(
            line,
            $"the file holds more than {InputLimits.MaxValues:N0} values, with its aliases written out",
            "Make it smaller, or use fewer aliases"
        );
}
