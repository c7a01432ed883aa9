namespace Netfloor.Formats.Input;

/// <summary>
/// Collects the errors and warnings about one file or option, so that the user sees them all at once.
/// </summary>
internal sealed class ProblemCollector(string source)
{
    private readonly List<InputProblem> _errors = [];
    private readonly List<InputProblem> _warnings = [];

    /// <summary>Gets the path of the file, or the name of the option, that is being read.</summary>
    public string Source => source;

    /// <summary>Gets whether it is an error for the input to refer to a secret that is unavailable.</summary>
    public bool NeedsSecrets { get; init; } = true;

    public int ErrorCount => _errors.Count;

    public IReadOnlyList<InputProblem> Warnings => _warnings;

    /// <exception cref="InputException">There are so many errors that reading on would only cost time.</exception>
    public void AddError(int line, string description, string fix)
    {
        _errors.Add(new InputProblem(source, line, description, fix));
        if (_errors.Count >= InputLimits.MaxErrors)
        {
            throw CreateException();
        }
    }

    public void AddErrors(IEnumerable<InputProblem> errors) => _errors.AddRange(errors);

    public void AddWarning(int line, string description, string fix)
    {
        if (_warnings.Count < InputLimits.MaxErrors)
        {
            _warnings.Add(new InputProblem(source, line, description, fix));
        }
    }

    public void AddWarning(InputProblem warning) => _warnings.Add(warning);

    /// <summary>
    /// Adds an error after which reading cannot continue, and returns an exception with all the errors for the caller
    /// to throw.
    /// </summary>
    public InputException Fatal(int line, string description, string fix)
    {
        AddError(line, description, fix);
        return CreateException();
    }

    public void ThrowIfErrors()
    {
        if (_errors.Count > 0)
        {
            throw CreateException();
        }
    }

    // This source's own errors come first, and then those of the files that it refers to.
    private InputException CreateException() =>
        new([.. _errors.Distinct().OrderBy(error => error.Source != source).ThenBy(error => error.Line)]);
}
