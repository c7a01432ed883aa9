namespace Netfloor.Formats.Input;

/// <summary>A value in a parsed YAML, JSON or GML document. It keeps its line number for error messages.</summary>
internal abstract record DocValue(int Line);

/// <summary>A single value as it was written. The text is null if the value was null or left empty.</summary>
internal sealed record DocScalar(int Line, string? Text) : DocValue(Line);

/// <summary>A YAML sequence or a JSON array.</summary>
internal sealed record DocList(int Line, List<DocValue> Items) : DocValue(Line);

/// <summary>A YAML mapping or a JSON object. Duplicate keys are kept, so that they can be reported.</summary>
internal sealed record DocMap(int Line, List<DocEntry> Entries) : DocValue(Line)
{
    /// <summary>Gets the first value with this key, or null if there is none.</summary>
    public DocValue? this[string key] => Entries.Find(entry => entry.Key == key)?.Value;
}

/// <summary>One key of a <see cref="DocMap"/>, with its value.</summary>
internal sealed record DocEntry(int Line, string Key, DocValue Value);
