using System.CommandLine;

namespace Netfloor.Setup;

/// <summary>A secret, and how a config is to get at it.</summary>
/// <param name="Key">Its key under <c>auths</c>.</param>
/// <param name="Text">The secret itself.</param>
/// <param name="File">The file that it came from, if any.</param>
/// <param name="Variable">The environment variable that it came from, if any.</param>
internal sealed record SecretInput(string Key, string Text, string? File, string? Variable)
{
    public override string ToString() => Key;
}

/// <summary>The three ways to give one secret: on the command line, in a file, or in the environment.</summary>
internal sealed class SecretOption(string key, string variable, string what)
{
    private readonly Option<string> _text = new($"--{key.Replace('_', '-')}")
    {
        Description = $"{what} Default: {variable} from the environment.",
        HelpName = "SECRET",
    };
    private readonly Option<string> _file = new($"--{key.Replace('_', '-')}-file")
    {
        Description = "A file that holds it.",
        HelpName = "FILE",
    };

    public Option[] All => [_text, _file];

    public bool IsGiven(ParseResult given) => (given.GetValue(_text) ?? given.GetValue(_file)) is not null;

    public SecretInput? Read(ParseResult given) =>
        (given.GetValue(_text), given.GetValue(_file), Environment.GetEnvironmentVariable(variable)) switch
        {
            ({ }, { }, _) => throw new InputException(_text.Name, $"{_file.Name} gives it too", "Keep one of them"),
            ({ } text, _, _) => new(key, text, null, null),
            (_, { } file, _) => new(
                key,
                TextFile.Read(new ProblemCollector(file)).TrimEnd('\n'),
                Path.GetFullPath(file),
                null
            ),
            (_, _, { Length: > 0 } text) => new(key, text, null, variable),
            _ => null,
        };
}
