namespace Netfloor.Formats.Input;

/// <summary>
/// Parses JSON or YAML into a tree of <see cref="DocValue"/>, and holds the size checks that all document parsers
/// share.
/// </summary>
internal static class DocumentParser
{
    /// <summary>
    /// Parses a file named *.json as JSON. Other text is tried as JSON if it starts with a bracket, and is otherwise
    /// parsed as YAML.
    /// </summary>
    public static DocValue Parse(string text, ProblemCollector problems)
    {
        var hasJsonExtension = problems.Source.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        var mayBeJson = hasJsonExtension || text.AsSpan().TrimStart() is ['{' or '[', ..];
        if (mayBeJson && JsonDocumentReader.Read(text, problems, mustBeJson: hasJsonExtension) is { } document)
        {
            return document;
        }

        return YamlDocumentReader.Read(text, problems);
    }

    /// <exception cref="InputException">The document is nested too deeply, or has too many values.</exception>
    public static void CheckLimits(int depth, int valueCount, ProblemCollector problems, int line)
    {
        if (depth > InputLimits.MaxDepth)
        {
            throw CreateTooDeepError(problems, line);
        }

        if (valueCount > InputLimits.MaxValues)
        {
            throw CreateTooManyValuesError(problems, line);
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
