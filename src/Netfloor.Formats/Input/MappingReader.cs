namespace Netfloor.Formats.Input;

/// <summary>Reads the keys of one mapping. Whatever is never asked for is an unknown key.</summary>
internal sealed class MappingReader
{
    private readonly DocMap _map;
    private readonly string _what;
    private readonly List<string> _asked = [];

    private MappingReader(DocMap map, string what, ProblemCollector problems) =>
        (_map, _what, Problems) = (map, what, problems);

    public ProblemCollector Problems { get; }

    public int Line => _map.Line;

    /// <summary>Set where a stray key may be part of a secret that lacks its quotes, so that no message repeats it.</summary>
    public bool HoldsSecrets { get; set; }

    /// <param name="value">A mapping. Null or empty reads as one without keys.</param>
    /// <param name="what">How messages name it, such as "a link".</param>
    /// <param name="problems">Where errors go.</param>
    /// <param name="read">Asks for each key that it knows.</param>
    public static T Read<T>(DocValue? value, string what, ProblemCollector problems, Func<MappingReader, T> read)
    {
        if (value is not (null or DocMap or DocScalar { Text: null }))
        {
            problems.AddError(
                value.Line,
                $"{what} must be a mapping",
                "Write it as 'key: value' lines, or as {key: value}"
            );

            // Its missing keys would only repeat that error.
            problems = new ProblemCollector(problems.Source);
        }

        var fields = new MappingReader(value as DocMap ?? new DocMap(value?.Line ?? 0, []), what, problems);
        var result = read(fields);
        fields.ReportStrayKeys();
        return result;
    }

    public bool HasValue(string key) => ReadRaw(key) is not null;

    /// <summary>Whether the key is there, even if it is empty.</summary>
    public bool ContainsKey(string key) => HasValue(key) || _map[key] is not null;

    public int GetLine(string key) => _map.Entries.Find(entry => entry.Key == key)?.Line ?? Line;

    /// <summary>The value, or null if the key is absent or empty.</summary>
    public DocValue? ReadRaw(string key)
    {
        _asked.Add(key);
        return _map[key] is DocScalar { Text: null } ? null : _map[key];
    }

    public void AddError(string key, string what, string fix) => Problems.AddError(GetLine(key), what, fix);

    public string? ReadText(string key)
    {
        var value = ReadRaw(key);
        if (value is DocList or DocMap)
        {
            AddError(key, $"'{key}' must be a single value", "Remove the brackets, or put quotes around the value");
        }

        return (value as DocScalar)?.Text;
    }

    public string? ReadName(string key) => ReadText(key)?.Trim() is { Length: > 0 } name ? name.ComposeAccents() : null;

    public string? ReadRequiredName(string key)
    {
        var name = ReadName(key);
        if (name is null && ReadRaw(key) is null or DocScalar)
        {
            AddError(key, $"{_what} has no '{key}'", $"Add '{key}: ...'");
        }

        return name;
    }

    public T? ReadValue<T>(string key, Syntax<T> syntax)
        where T : struct
    {
        var text = ReadText(key);
        var value = text is null ? null : syntax.Parse(text);
        if (text is not null && value is null)
        {
            AddError(key, $"'{key}' cannot be {Spelling.Quote(text)}", $"Write {syntax.Expected}");
        }

        return value;
    }

    /// <summary>One name, or a list of them.</summary>
    public IReadOnlyList<string> ReadNames(string key)
    {
        List<DocValue> items = ReadRaw(key) is { } value ? (value as DocList)?.Items ?? [value] : [];
        foreach (var item in items.Where(item => string.IsNullOrWhiteSpace((item as DocScalar)?.Text)))
        {
            Problems.AddError(
                item.Line,
                $"'{key}' holds something that is not a name",
                "Write one name, or a list such as [a, b]"
            );
        }

        return
        [
            .. items
                .OfType<DocScalar>()
                .Select(item => item.Text?.Trim().ComposeAccents() ?? "")
                .Where(name => name.Length > 0)
                .Distinct(),
        ];
    }

    public T ReadSection<T>(string key, Func<MappingReader, T> read) => Read(ReadRaw(key), $"'{key}'", Problems, read);

    /// <summary>A list of mappings. Those that <paramref name="read"/> gives up on are left out.</summary>
    public IReadOnlyList<T> ReadList<T>(string key, string what, Func<MappingReader, T?> read)
        where T : class
    {
        var value = ReadRaw(key);
        if (value is not (null or DocList))
        {
            AddError(key, $"'{key}' must be a list", "Start each entry with '- '");
        }

        return [.. ((value as DocList)?.Items ?? []).Select(item => Read(item, what, Problems, read)).OfType<T>()];
    }

    /// <summary>A mapping from names of the user's choice to mappings.</summary>
    public Dictionary<string, T> ReadDictionary<T>(string key, string what, Func<MappingReader, T> read) =>
        ReadSection(key, section => section
                ._map.Entries.DistinctBy(entry => entry.Key)
                .ToDictionary(
                    entry => entry.Key,
                    entry =>
                    {
                        section._asked.Add(entry.Key);
                        return Read(entry.Value, what, Problems, read);
                    }
                ));

    private void ReportStrayKeys()
    {
        var firstLines = new Dictionary<string, int>();
        foreach (var (line, key, value) in _map.Entries)
        {
            if (!_asked.Contains(key))
            {
                var nearest = Spelling.FindNearest(key, _asked);
                var known = $"The keys are {string.Join(", ", _asked.Distinct())}";
                var isHidden = HoldsSecrets && (nearest is null || value is DocScalar { Text: null });
                Problems.AddError(
                    line,
                    isHidden
                        ? $"{_what} has an unknown key, not shown in case it is part of a secret"
                        : $"{_what} has the unknown key {Spelling.Quote(key)}",
                    isHidden ? $"Put quotes around a secret with punctuation in it. {known}"
                        : nearest is not null ? $"Change it to '{nearest}'"
                        : value is DocScalar { Text: null }
                            ? $"If it is the end of the value before it, put quotes around that value. {known}"
                        : $"Remove it. {known}"
                );
            }
            else if (!firstLines.TryAdd(key, line))
            {
                Problems.AddError(
                    line,
                    $"{_what} has the key '{key}' twice, first on line {firstLines[key]}",
                    "Keep one of them"
                );
            }
        }
    }
}
