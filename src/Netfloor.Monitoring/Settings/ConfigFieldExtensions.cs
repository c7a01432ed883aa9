using System.Text.RegularExpressions;

namespace Netfloor.Monitoring.Settings;

/// <summary>
/// Reads config values that refer to something outside the config: environment variables written as <c>${NAME}</c>,
/// secrets in files named by a <c>KEY_file</c> key, and paths.
/// </summary>
internal static partial class ConfigFieldExtensions
{
    // These replace values that could not be read, or were not needed, so that later checks add no further errors.
    private const string SkippedSecretPlaceholder = "not read";
    private const string UnreadableFilePlaceholder = "unreadable";
    private const string UnsetVariablePlaceholder = "not-in-the-environment";

    /// <summary>Reads a secret from a key, or from the file that the key with the suffix <c>_file</c> names.</summary>
    /// <param name="fields">The mapping that holds the secret.</param>
    /// <param name="key">The secret's key, without the suffix.</param>
    /// <param name="isAlwaysNeeded">Whether to read the secret even for a command that skips the other secrets.</param>
    /// <param name="expandsWithin">
    /// Whether to expand variables anywhere in the value. If false, only a variable that is the whole value is
    /// expanded, and any others are left to the caller.
    /// </param>
    /// <returns>
    /// The secret, a placeholder if it was skipped or unreadable, or null if neither key has a value.
    /// </returns>
    public static string? ReadSecret(
        this MappingReader fields,
        string key,
        bool isAlwaysNeeded = false,
        bool expandsWithin = true
    )
    {
        fields.HoldsSecrets = true;
        var text = fields.ReadText(key);
        var file = fields.ReadFilePath(key + "_file");
        if (text is not null && LooksLikeVariableWithoutBraces(text))
        {
            fields.Problems.AddWarning(
                fields.GetLine(key),
                $"'{key}' looks like a variable with no braces, and is taken as it is written",
                "If it is a variable, write it as ${NAME}"
            );
        }

        if (!fields.Problems.NeedsSecrets && !isAlwaysNeeded)
        {
            return text is null && file is null ? null : SkippedSecretPlaceholder;
        }

        if (file is null)
        {
            var isOneVariable = VariablePattern().Match(text ?? "").Value == text;
            return expandsWithin || isOneVariable ? fields.ExpandVariables(key, text) : text;
        }

        if (text is not null)
        {
            fields.AddError(key, $"both '{key}' and '{key}_file' are given", "Keep one of them");
        }

        return ReadSecretFile(fields, key + "_file", file);
    }

    /// <summary>Replaces each <c>${NAME}</c> in a text. An unset variable is reported as an error at the key.</summary>
    public static string? ExpandVariables(this MappingReader fields, string key, string? text) =>
        text is null
            ? null
            : VariablePattern().Replace(text, match => ReadVariable(fields, key, match.Groups["name"].Value));

    /// <summary>Reads a path and makes it absolute, or returns null if the key is missing or empty.</summary>
    public static string? ReadFilePath(this MappingReader fields, string key) =>
        fields.ReadText(key) is { Length: > 0 } path ? fields.ResolvePath(path) : null;

    /// <summary>Makes a path absolute. A relative path starts at the folder of the config file.</summary>
    public static string ResolvePath(this MappingReader fields, string path)
    {
        var configFolder = Path.GetDirectoryName(Path.GetFullPath(fields.Problems.Source)) ?? "/";

        // Path.GetFullPath would throw on a NUL character.
        return Path.GetFullPath(path.Replace('\0', '?'), configFolder);
    }

    /// <summary>Returns whether the text is a single <c>$NAME</c>, or has a <c>$NAME</c> that is set.</summary>
    private static bool LooksLikeVariableWithoutBraces(string text) =>
        VariableWithoutBracesPattern()
            .Matches(text)
            .Any(match =>
                match.Length == text.Length || Environment.GetEnvironmentVariable(match.Value[1..]) is not null
            );

    private static string ReadSecretFile(MappingReader fields, string fileKey, string path)
    {
        try
        {
            return TextFile.Read(new ProblemCollector(path)).TrimEnd('\n');
        }
        catch (InputException exception)
        {
            var problem = exception.Problems[0];
            fields.AddError(fileKey, $"{path}: {problem.Description}", problem.Fix);
            return UnreadableFilePlaceholder;
        }
    }

    private static string ReadVariable(MappingReader fields, string key, string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        if (!string.IsNullOrEmpty(value))
        {
            return value;
        }

        fields.AddError(
            key,
            $"'{key}' needs the environment variable {name}, which is not set",
            fields.HoldsSecrets ? $"Set it, or use '{key}_file'" : "Set it"
        );
        return UnsetVariablePlaceholder;
    }

    [GeneratedRegex(@"\$\{(?<name>[A-Za-z_][A-Za-z0-9_]*)\}")]
    private static partial Regex VariablePattern();

    [GeneratedRegex(@"\$[A-Za-z_][A-Za-z0-9_]*")]
    private static partial Regex VariableWithoutBracesPattern();
}
