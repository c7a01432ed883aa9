using Netfloor.Arguments;

namespace Netfloor.Setup;

/// <summary>How a new config gets at one secret: inline, through an environment variable, or through a file.</summary>
/// <param name="Secret">The secret.</param>
/// <param name="ConfigKey">The key to write in the config's <c>auths</c> section.</param>
/// <param name="ConfigValue">The value to write for that key.</param>
/// <param name="FileToCreate">The file that the secret must be written to, or null if no new file is needed.</param>
internal sealed record SecretPlacement(
    SecretInput Secret,
    string ConfigKey,
    string ConfigValue,
    string? FileToCreate = null
)
{
    /// <summary>
    /// Puts the secret inline if the user asked for that. Otherwise the config refers to the variable or file that the
    /// secret came from, or else to a new file beside the config.
    /// </summary>
    public static SecretPlacement Choose(SecretInput secret, string configPath, bool prefersInline)
    {
        // The config reader would expand "${...}" as a variable, so a secret that contains it is never put inline.
        if (prefersInline && !secret.Text.Contains("${", StringComparison.Ordinal))
        {
            return new SecretPlacement(secret, secret.Key, secret.Text);
        }

        if (secret.SourceVariable is not null)
        {
            return new SecretPlacement(secret, secret.Key, "${" + secret.SourceVariable + "}");
        }

        var fileKey = secret.Key + "_file";
        if (secret.SourceFile is not null)
        {
            return new SecretPlacement(secret, fileKey, secret.SourceFile);
        }

        var newPath = Path.ChangeExtension(configPath, secret.Key);
        return new SecretPlacement(secret, fileKey, Path.GetFileName(newPath), NewFile.Validate(newPath));
    }

    /// <summary>Returns only the key, since the value may be the secret itself.</summary>
    public override string ToString() => ConfigKey;
}
