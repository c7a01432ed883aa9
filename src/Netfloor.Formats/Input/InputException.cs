namespace Netfloor.Formats.Input;

/// <summary>Reports bad usage or bad input. The program prints the problems and exits with code 2.</summary>
internal sealed class InputException(IReadOnlyList<InputProblem> problems) : Exception(string.Join('\n', problems))
{
    public InputException(string source, string description, string fix)
        : this([new InputProblem(source, Line: 0, description, fix)]) { }

    public IReadOnlyList<InputProblem> Problems => problems;
}
