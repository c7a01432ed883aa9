namespace Netfloor.Formats.Input;

/// <summary>Something wrong in what a user gave us, where it is, and what to do about it.</summary>
/// <param name="Source">A file name or an option.</param>
/// <param name="Line">From 1. Zero where no line is to blame.</param>
/// <param name="Description">One sentence without its full stop.</param>
/// <param name="Fix">Likewise.</param>
internal sealed record InputProblem(string Source, int Line, string Description, string Fix)
{
    public override string ToString() => $"{Source}{(Line > 0 ? $":{Line}" : "")}: {Description}. {Fix}.";
}

/// <summary>Bad usage or input. The program prints the problems and exits with 2.</summary>
internal sealed class InputException(IReadOnlyList<InputProblem> problems) : Exception(string.Join('\n', problems))
{
    public InputException(string source, string what, string fix)
        : this([new InputProblem(source, 0, what, fix)]) { }

    public IReadOnlyList<InputProblem> Problems => problems;
}

/// <summary>Collects everything that is wrong with one source, so that the user hears it all at once.</summary>
internal sealed class ProblemCollector(string source)
{
    private readonly List<InputProblem> _errors = [];
    private readonly List<InputProblem> _warnings = [];

    public string Source => source;

    /// <summary>Otherwise a secret that cannot be had is no error.</summary>
    public bool NeedsSecrets { get; init; } = true;

    public int ErrorCount => _errors.Count;

    public IReadOnlyList<InputProblem> Warnings => _warnings;

    /// <exception cref="InputException">There are so many that reading on would only cost time.</exception>
    public void AddError(int line, string what, string fix)
    {
        _errors.Add(new InputProblem(source, line, what, fix));
        if (_errors.Count >= InputLimits.MaxErrors)
        {
            throw AsException();
        }
    }

    public void AddErrors(IEnumerable<InputProblem> others) => _errors.AddRange(others);

    public void AddWarning(int line, string what, string fix) =>
        _warnings.AddRange(_warnings.Count < InputLimits.MaxErrors ? [new InputProblem(source, line, what, fix)] : []);

    public void AddWarning(InputProblem other) => _warnings.Add(other);

    /// <summary>For a problem after which reading cannot go on.</summary>
    public InputException Fatal(int line, string what, string fix)
    {
        AddError(line, what, fix);
        return AsException();
    }

    public void ThrowIfErrors()
    {
        if (_errors.Count > 0)
        {
            throw AsException();
        }
    }

    private InputException AsException() =>
        new([.. _errors.Distinct().OrderBy(error => error.Source != source).ThenBy(error => error.Line)]);
}
