namespace Netfloor.Formats.Input;

/// <summary>Reads typed values from one YAML or JSON mapping, and reports bad values with their line numbers.</summary>
/// <remarks>
/// There is no separate schema. The reader records each key that the caller asks for, and afterwards reports every
/// other key as unknown. A caller must therefore ask for each key that it allows.
/// </remarks>
internal sealed class MappingReader
{
    private readonly DocMap _map;
    private readonly string _label;
    private readonly List<string> _requestedKeys = [];

    private MappingReader(DocMap map, string label, ProblemCollector problems)
    {
        _map = map;
        _label = label;
        Problems = problems;
    }

    public ProblemCollector Problems { get; }

    public int Line => _map.Line;

    /// <summary>
    /// Gets or sets whether the mapping holds secrets. An unknown key may then be part of a secret that lacks its
    /// quotes, so messages do not repeat it.
    /// </summary>
    public bool HoldsSecrets { get; set; }

    /// <summary>Reads a mapping, and then reports its unknown and duplicate keys.</summary>
    /// <param name="value">The mapping. A missing or empty value counts as a mapping without keys.</param>
    /// <param name="label">The words that messages use for the mapping, such as "a link".</param>
    /// <param name="problems">Receives the errors.</param>
    /// <param name="read">Builds the result, asking for each key that is allowed.</param>
    public static T Read<T>(DocValue? value, string label, ProblemCollector problems, Func<MappingReader, T> read)
    {
        if (value is not (null or DocMap or DocScalar { Text: null }))
        {
            problems.AddError(
                value.Line,
                $"{label} must be a mapping",
                "Write it as 'key: value' lines, or as {key: value}"
            );

            // Errors about missing keys would only repeat that error, so they are discarded.
            problems = new ProblemCollector(problems.Source);
        }

        var map = value as DocMap ?? new DocMap(value?.Line ?? 0, []);
        var reader = new MappingReader(map, label, problems);
        var result = read(reader);
        reader.ReportUnknownAndDuplicateKeys();
        return result;
    }

    public bool HasValue(string key) => ReadRaw(key) is not null;

    /// <summary>Returns whether the key is present, even with an empty value.</summary>
    public bool ContainsKey(string key) => HasValue(key) || _map[key] is not null;

    /// <summary>Returns the line of the key, or that of the mapping if the key is absent.</summary>
    public int GetLine(string key) => _map.Entries.Find(entry => entry.Key == key)?.Line ?? Line;

    /// <summary>Returns the value, or null if the key is absent or empty.</summary>
    public DocValue? ReadRaw(string key)
    {
        _requestedKeys.Add(key);
        var value = _map[key];
        return value is DocScalar { Text: null } ? null : value;
    }

    public void AddError(string key, string description, string fix) =>
        Problems.AddError(GetLine(key), description, fix);

    public string? ReadText(string key)
    {
        var value = ReadRaw(key);
        if (value is DocList or DocMap)
        {
            AddError(key, $"'{key}' must be a single value", "Remove the brackets, or put quotes around the value");
        }

        return (value as DocScalar)?.Text;
    }

    /// <summary>Returns the text trimmed and with its accents composed, or null if it is blank.</summary>
    public string? ReadName(string key)
    {
        var name = ReadText(key)?.Trim();
        return string.IsNullOrEmpty(name) ? null : name.ComposeAccents();
    }

    public string? ReadRequiredName(string key)
    {
        var name = ReadName(key);

        // ReadName has already reported a list or a mapping.
        if (name is null && ReadRaw(key) is null or DocScalar)
        {
            AddError(key, $"{_label} has no '{key}'", $"Add '{key}: ...'");
        }

        return name;
    }

    public T? ReadValue<T>(string key, Syntax<T> syntax)
        where T : struct
    {
        var text = ReadText(key);
        if (text is null)
        {
            return null;
        }

        var value = syntax.Parse(text);
        if (value is null)
        {
            AddError(key, $"'{key}' cannot be {Spelling.Quote(text)}", $"Write {syntax.Expected}");
        }

        return value;
    }

    /// <summary>Reads one name or a list of names, and drops duplicates.</summary>
    public IReadOnlyList<string> ReadNames(string key)
    {
        List<DocValue> items = ReadRaw(key) switch
        {
            null => [],
            DocList list => list.Items,
            var single => [single],
        };
        var names = new List<string>();
        foreach (var item in items)
        {
            var text = (item as DocScalar)?.Text;
            if (string.IsNullOrWhiteSpace(text))
            {
                Problems.AddError(
                    item.Line,
                    $"'{key}' holds something that is not a name",
                    "Write one name, or a list such as [a, b]"
                );
            }
            else
            {
                names.Add(text.Trim().ComposeAccents());
            }
        }

        return [.. names.Distinct()];
    }

    /// <summary>Reads a nested mapping.</summary>
    public T ReadSection<T>(string key, Func<MappingReader, T> read) => Read(ReadRaw(key), $"'{key}'", Problems, read);

    /// <summary>Reads a list of mappings, leaving out those for which <paramref name="read"/> returns null.</summary>
    public IReadOnlyList<T> ReadList<T>(string key, string itemLabel, Func<MappingReader, T?> read)
        where T : class
    {
        var value = ReadRaw(key);
        if (value is not (null or DocList))
        {
            AddError(key, $"'{key}' must be a list", "Start each entry with '- '");
        }

        var items = (value as DocList)?.Items ?? [];
        return [.. items.Select(item => Read(item, itemLabel, Problems, read)).OfType<T>()];
    }

    /// <summary>Reads a mapping whose keys are names of the user's choice, and whose values are mappings.</summary>
    public Dictionary<string, T> ReadDictionary<T>(string key, string itemLabel, Func<MappingReader, T> read)
    {
        return ReadSection(key, ReadEntries);

        Dictionary<string, T> ReadEntries(MappingReader section)
        {
            var results = new Dictionary<string, T>();
            foreach (var entry in section._map.Entries.DistinctBy(entry => entry.Key))
            {
                section._requestedKeys.Add(entry.Key);
                results.Add(entry.Key, Read(entry.Value, itemLabel, Problems, read));
            }

            return results;
        }
    }

    private void ReportUnknownAndDuplicateKeys()
    {
        var firstLineByKey = new Dictionary<string, int>();
        foreach (var entry in _map.Entries)
        {
            if (!_requestedKeys.Contains(entry.Key))
            {
                ReportUnknownKey(entry);
            }
            else if (!firstLineByKey.TryAdd(entry.Key, entry.Line))
            {
                Problems.AddError(
                    entry.Line,
                    $"{_label} has the key '{entry.Key}' twice, first on line {firstLineByKey[entry.Key]}",
                    "Keep one of them"
                );
            }
        }
    }

    private void ReportUnknownKey(DocEntry entry)
    {
        var nearestKey = Spelling.FindNearest(entry.Key, _requestedKeys);
        var allowedKeys = $"The keys are {string.Join(", ", _requestedKeys.Distinct())}";

        // Inside braces, YAML reads the text after an unquoted comma as another key, which has no value.
        var hasNoValue = entry.Value is DocScalar { Text: null };
        if (HoldsSecrets && (nearestKey is null || hasNoValue))
        {
            Problems.AddError(
                entry.Line,
                $"{_label} has an unknown key, not shown in case it is part of a secret",
                $"Put quotes around a secret with punctuation in it. {allowedKeys}"
            );
            return;
        }

        string fix;
        if (nearestKey is not null)
        {
            fix = $"Change it to '{nearestKey}'";
        }
        else if (hasNoValue)
        {
            fix = $"If it is the end of the value before it, put quotes around that value. {allowedKeys}";
        }
        else
        {
            fix = $"Remove it. {allowedKeys}";
        }

        Problems.AddError(entry.Line, $"{_label} has the unknown key {Spelling.Quote(entry.Key)}", fix);
    }
}
