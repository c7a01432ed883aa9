namespace Netfloor.Setup;

/// <summary>An SNMP community or password that the user gave to <c>init</c>, and where it came from.</summary>
/// <param name="Key">The secret's key in the config's <c>auths</c> section.</param>
/// <param name="Text">The secret itself.</param>
/// <param name="SourceFile">The full path of the file that the secret was read from, if any.</param>
/// <param name="SourceVariable">The environment variable that the secret was read from, if any.</param>
internal sealed record SecretInput(string Key, string Text, string? SourceFile = null, string? SourceVariable = null)
{
    /// <summary>Returns only the key, since a record's default text would include the secret.</summary>
    public override string ToString() => Key;
}
