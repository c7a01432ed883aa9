namespace Netfloor.Formats.Input;

/// <summary>An error or a warning about a user's input, with its location and its remedy.</summary>
/// <param name="Source">The name of the file or the option.</param>
/// <param name="Line">The line, counted from 1, or zero if the problem belongs to no single line.</param>
/// <param name="Description">One sentence that says what is wrong, without a full stop.</param>
/// <param name="Fix">One sentence that says what to do, without a full stop.</param>
internal sealed record InputProblem(string Source, int Line, string Description, string Fix)
{
    public override string ToString()
    {
        var location = Line > 0 ? $"{Source}:{Line}" : Source;
        return $"{location}: {Description}. {Fix}.";
    }
}
