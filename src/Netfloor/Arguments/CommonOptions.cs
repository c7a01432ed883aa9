using System.CommandLine;
using System.Text;

namespace Netfloor.Arguments;

/// <summary>Creates the command-line options that several commands share.</summary>
internal static class CommonOptions
{
    public static void AddOptions(this Command command, IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    public static Option<bool> CreateJson() => new("--json") { Description = "Print JSON in place of a table." };

    public static Option<bool> CreateIgnoreUnmatched() =>
        new("--ignore-unmatched")
        {
            Description =
                "Rows that match no component are about something else, and cast no doubt on any link's clean time.",
        };

    public static Option<string> CreateConfig(bool isRequired = true) =>
        new("--config", "-c")
        {
            Description = "The service's config file.",
            HelpName = "FILE",
            Required = isRequired,
        };

    public static Option<Encoding?> CreateEncoding() =>
        new("--encoding")
        {
            Description = "The code page of a file that is neither UTF-8 nor UTF-16, such as windows-1251.",
            HelpName = "NAME",
            CustomParser = result =>
            {
                var name = result.Tokens[0].Value;
                var encoding = TextFile.FindEncoding(name);
                if (encoding is null)
                {
                    result.AddError(
                        $"--encoding cannot be {Spelling.Quote(name)}. Write a name such as windows-1251 or iso-8859-2."
                    );
                }

                return encoding;
            },
        };

    /// <summary>Creates an option that takes one value, which is null if the option is left out.</summary>
    /// <param name="name">The option's name, with its leading dashes.</param>
    /// <param name="placeholder">The word that stands for the value in the help text.</param>
    /// <param name="syntax">Parses the value, and describes the expected form for the error message.</param>
    /// <param name="description">The help text.</param>
    /// <param name="isRequired">Whether leaving the option out is a usage error.</param>
    public static Option<T?> CreateParsed<T>(
        string name,
        string placeholder,
        Syntax<T> syntax,
        string description,
        bool isRequired = false
    )
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Required = isRequired,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                var value = syntax.Parse(text);
                if (value is null)
                {
                    result.AddError($"{name} cannot be {Spelling.Quote(text)}. Write {syntax.Expected}.");
                }

                return value;
            },
        };

    /// <summary>Creates a syntax that accepts the names of an enum's members in lower case.</summary>
    public static Syntax<T> CreateLowerCaseEnumSyntax<T>()
        where T : struct, Enum =>
        Syntax.OneOf(Array.ConvertAll(Enum.GetValues<T>(), member => ($"{member}".ToLowerInvariant(), member)));
}
