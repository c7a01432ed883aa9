using System.CommandLine;

namespace Netfloor.Setup;

/// <summary>
/// Declares the options for one secret, and reads the secret from the command line, a file or the environment.
/// </summary>
/// <param name="key">The secret's key in the config, from which the options' names are made.</param>
/// <param name="variable">The environment variable that is read if neither option is given.</param>
/// <param name="description">The start of the help text.</param>
internal sealed class SecretOption(string key, string variable, string description)
{
    private readonly Option<string> _text = new($"--{key.Replace('_', '-')}")
    {
        Description = $"{description} Default: {variable} from the environment.",
        HelpName = "SECRET",
    };
    private readonly Option<string> _file = new($"--{key.Replace('_', '-')}-file")
    {
        Description = "A file that holds it.",
        HelpName = "FILE",
    };

    public Option[] All => [_text, _file];

    public bool IsOnCommandLine(ParseResult parseResult) =>
        parseResult.GetValue(_text) is not null || parseResult.GetValue(_file) is not null;

    /// <summary>Returns the secret, or null if it is given nowhere.</summary>
    public SecretInput? Read(ParseResult parseResult)
    {
        var text = parseResult.GetValue(_text);
        var file = parseResult.GetValue(_file);
        if (text is not null && file is not null)
        {
            throw new InputException(_text.Name, $"{_file.Name} gives it too", "Keep one of them");
        }

        if (text is not null)
        {
            return new SecretInput(key, text);
        }

        if (file is not null)
        {
            var content = TextFile.Read(new ProblemCollector(file)).TrimEnd('\n');
            return new SecretInput(key, content, SourceFile: Path.GetFullPath(file));
        }

        var variableValue = Environment.GetEnvironmentVariable(variable);
        return string.IsNullOrEmpty(variableValue)
            ? null
            : new SecretInput(key, variableValue, SourceVariable: variable);
    }
}
