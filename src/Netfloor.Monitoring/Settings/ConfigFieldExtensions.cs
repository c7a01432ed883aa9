using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Settings;

/// <summary>Reads a value that may be kept out of the config: <c>${VARIABLE}</c> within it, or a sibling key that names a file.</summary>
internal static partial class ConfigFieldExtensions
{
    /// <param name="fields">The mapping.</param>
    /// <param name="key">The secret's key.</param>
    /// <param name="isAlwaysNeeded">Even where other secrets are not.</param>
    /// <param name="expandsWithin">Otherwise a variable is left to the caller, unless it is the whole value.</param>
    public static string? ReadSecret(
        this MappingReader fields,
        string key,
        bool isAlwaysNeeded = false,
        bool expandsWithin = true
    )
    {
        fields.HoldsSecrets = true;
        var (text, file) = (fields.ReadText(key), fields.ReadFilePath(key + "_file"));
        if (
            text is not null
            && BareVariable()
                .Matches(text)
                .Any(bare =>
                    bare.Length == text.Length || Environment.GetEnvironmentVariable(bare.Value[1..]) is not null
                )
        )
        {
            fields.Problems.AddWarning(
                fields.GetLine(key),
                $"'{key}' looks like a variable with no braces, and is taken as it is written",
                "If it is a variable, write it as ${NAME}"
            );
        }

        if (!fields.Problems.NeedsSecrets && !isAlwaysNeeded)
        {
            return text is null && file is null ? null : "not read";
        }

        if (file is null)
        {
            return expandsWithin || Variable().Match(text ?? "").Value == text
                ? fields.ExpandVariables(key, text)
                : text;
        }

        if (text is not null)
        {
            fields.AddError(key, $"both '{key}' and '{key}_file' are given", "Keep one of them");
        }

        try
        {
            return TextFile.Read(new ProblemCollector(file)).TrimEnd('\n');
        }
        catch (InputException unreadable)
        {
            fields.AddError(key + "_file", $"{file}: {unreadable.Problems[0].Description}", unreadable.Problems[0].Fix);
            return "unreadable";
        }
    }

    /// <summary>A key's value, or a part of it, with each <c>${VARIABLE}</c> replaced.</summary>
    public static string? ExpandVariables(this MappingReader fields, string key, string? text) =>
        text is null ? null : Variable().Replace(text, match => Expand(fields, key, match.Groups["name"].Value));

    /// <summary>A relative path starts at the config's folder.</summary>
    public static string? ReadFilePath(this MappingReader fields, string key) =>
        fields.ReadText(key) is { Length: > 0 } path ? fields.ResolvePath(path) : null;

    public static string ResolvePath(this MappingReader fields, string path) =>
        Path.GetFullPath(
            path.Replace('\0', '?'),
            Path.GetDirectoryName(Path.GetFullPath(fields.Problems.Source)) ?? "/"
        );

    private static string Expand(MappingReader fields, string key, string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        if (string.IsNullOrEmpty(value))
        {
            fields.AddError(
                key,
                $"'{key}' needs the environment variable {name}, which is not set",
                fields.HoldsSecrets ? $"Set it, or use '{key}_file'" : "Set it"
            );
        }

        // The stand-in keeps later checks from repeating the error.
        return string.IsNullOrEmpty(value) ? "not-in-the-environment" : value;
    }

    [GeneratedRegex(@"\$\{(?<name>[A-Za-z_][A-Za-z0-9_]*)\}")]
    private static partial Regex Variable();

    [GeneratedRegex(@"\$[A-Za-z_][A-Za-z0-9_]*")]
    private static partial Regex BareVariable();
}
