namespace Netfloor.Formats.Input;

/// <summary>Something wrong in what a user gave us, where it is, and what to do about it.</summary>
/// <param name="Source">A file name or an option.</param>
/// <param name="Line">From 1. Zero where no line is to blame.</param>
/// <param name="What">One sentence without its full stop.</param>
/// <param name="Fix">Likewise.</param>
internal sealed record Problem(string Source, int Line, string What, string Fix)
{
    public override string ToString() => $"{Source}{(Line > 0 ? $":{Line}" : "")}: {What}. {Fix}.";
}

/// <summary>Bad usage or input. The program prints the problems and exits with 2.</summary>
internal sealed class InputException(IReadOnlyList<Problem> problems) : Exception(string.Join('\n', problems))
{
    public InputException(string source, string what, string fix)
        : this([new Problem(source, 0, what, fix)]) { }

    public IReadOnlyList<Problem> Problems => problems;
}

/// <summary>Collects everything that is wrong with one source, so that the user hears it all at once.</summary>
internal sealed class Problems(string source)
{
    private readonly List<Problem> _errors = [];
    private readonly List<Problem> _warnings = [];

    public string Source => source;

    /// <summary>Otherwise a secret that cannot be had is no error.</summary>
    public bool NeedsSecrets { get; init; } = true;

    public int Count => _errors.Count;

    public IReadOnlyList<Problem> Warnings => _warnings;

    /// <exception cref="InputException">There are so many that reading on would only cost time.</exception>
    public void Add(int line, string what, string fix)
    {
        _errors.Add(new Problem(source, line, what, fix));
        if (_errors.Count >= Limits.Errors)
        {
            throw AsException();
        }
    }

    public void AddRange(IEnumerable<Problem> others) => _errors.AddRange(others);

    public void Warn(int line, string what, string fix) =>
        _warnings.AddRange(_warnings.Count < Limits.Errors ? [new Problem(source, line, what, fix)] : []);

    public void Warn(Problem other) => _warnings.Add(other);

    /// <summary>For a problem after which reading cannot go on.</summary>
    public InputException Fatal(int line, string what, string fix)
    {
        Add(line, what, fix);
        return AsException();
    }

    public void ThrowIfAny()
    {
        if (_errors.Count > 0)
        {
            throw AsException();
        }
    }

    private InputException AsException() =>
        new([.. _errors.Distinct().OrderBy(error => error.Source != source).ThenBy(error => error.Line)]);
}
