using System.CommandLine;
using System.Text;

namespace Netfloor.Arguments;

/// <summary>Makes the options that several commands share.</summary>
internal static class CommonOptions
{
    public static Command WithOptions(this Command command, IEnumerable<Option> options)
    {
        options.ToList().ForEach(command.Add);
        return command;
    }

    public static Option<bool> Json() => new("--json") { Description = "Print JSON in place of a table." };

    public static Option<bool> IgnoreUnmatched() =>
        new("--ignore-unmatched")
        {
            Description =
                "Rows that match no component are about something else, and cast no doubt on any link's clean time.",
        };

    public static Option<string> Config(bool required = true) =>
        new("--config", "-c")
        {
            Description = "The service's config file.",
            HelpName = "FILE",
            Required = required,
        };

    public static Option<Encoding?> Encoding() =>
        new("--encoding")
        {
            Description = "The code page of a file that is neither UTF-8 nor UTF-16, such as windows-1251.",
            HelpName = "NAME",
            CustomParser = result =>
            {
                var encoding = TextFile.FindEncoding(result.Tokens[0].Value);
                if (encoding is null)
                {
                    result.AddError(
                        $"--encoding cannot be {Spelling.Quote(result.Tokens[0].Value)}. Write a name such as windows-1251 or iso-8859-2."
                    );
                }

                return encoding;
            },
        };

    public static Option<T?> Parsed<T>(
        string name,
        string placeholder,
        Syntax<T> syntax,
        string description,
        bool required = false
    )
        where T : struct =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Required = required,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                var value = syntax.Parse(result.Tokens[0].Value);
                if (value is null)
                {
                    result.AddError(
                        $"{name} cannot be {Spelling.Quote(result.Tokens[0].Value)}. Write {syntax.Expected}."
                    );
                }

                return value;
            },
        };
}
