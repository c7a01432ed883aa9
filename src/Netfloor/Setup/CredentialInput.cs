using Netfloor.Snmp;

namespace Netfloor.Setup;

/// <summary>The SNMP credential that the user gave to <c>init</c>.</summary>
/// <param name="Credentials">The credential in the form that the SNMP client takes.</param>
/// <param name="Settings">The entries for the config's <c>auths</c> section that are not secret.</param>
/// <param name="Secrets">The community or passwords, each with its origin.</param>
internal sealed record CredentialInput(
    Credentials Credentials,
    IReadOnlyList<(string Key, string Value)> Settings,
    IReadOnlyList<SecretInput> Secrets
);
