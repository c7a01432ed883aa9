using System.Text.Json.Nodes;
using Netfloor.History;

namespace Netfloor.Testing;

/// <summary>
/// A test fixture for <c>history import</c> and <c>history export</c>: a config for routers r1 and r2, and a database
/// in which two links between them have been discovered.
/// </summary>
internal sealed class ImportWorkspace : IDisposable
{
    public const string FirstLink = "link:r1:Gi0/1--r2:ge-0/0/1";
    public const string SecondLink = "link:r1:Gi0/2--r2:ge-0/0/2";

    /// <param name="more">YAML to append to the config.</param>
    /// <param name="isDiscovered">Whether the two links are in the database. Otherwise the database is empty.</param>
    public ImportWorkspace(string more = "", bool isDiscovered = true)
    {
        // The community names a variable that is not set, since these commands must work without the SNMP secrets.
        ConfigPath = Scratch.Write(
            "netfloor.yaml",
            $$"""
            auths: {lab: {community: "${NOT_IN_THIS_SHELL}" } }
            devices: [{address: 192.0.2.1, name: r1}, {address: 192.0.2.2, name: r2}]
            pairs: [{name: "=r1-r2", from: r1, to: r2, target: 99.99%, exclude_endpoints: true}]
            {{more}}
            """
        );
        using var store = SqliteHistoryStore.Open(Scratch.PathOf("data"), asService: false);
        store.Apply(isDiscovered ? [CreateLink(1), CreateLink(2)] : []);
    }

    public ScratchFolder Scratch { get; } = new();

    public string ConfigPath { get; }

    /// <summary>Imports a file with this text, and returns the outcome whether or not the import succeeds.</summary>
    public Task<CommandRun> TryImport(string text, params string[] options) =>
        CommandRun.NetfloorAsync(["history", "import", Scratch.Write("source", text), "-c", ConfigPath, .. options]);

    /// <summary>Imports a file with this text, asserts success, and returns the command's JSON.</summary>
    public async Task<JsonNode> Import(string text, params string[] options)
    {
        var run = await TryImport(text, [.. options, "--json"]);
        return JsonNode.Parse(run.AssertSucceeded().Output);
    }

    public async Task<string> Export(params string[] options)
    {
        var run = await CommandRun.NetfloorAsync(["history", "export", "-c", ConfigPath, .. options]);
        return run.AssertSucceeded().Output;
    }

    /// <summary>
    /// Returns the exported rows without the header. The links are called "one" and "two", and times lose the year 2025
    /// and any zero seconds.
    /// </summary>
    public async Task<string[]> ExportShortRows(params string[] options)
    {
        var csv = await Export(options);
        var shortened = csv.Replace(FirstLink, "one")
            .Replace(SecondLink, "two")
            .Replace("2025-", "")
            .Replace(":00Z", "");
        return shortened.Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..];
    }

    public void Dispose() => Scratch.Dispose();

    private static LinkStored CreateLink(int port) =>
        new(new StoredLink($"r1:Gi0/{port}--r2:ge-0/0/{port}", "r1", $"Gi0/{port}", "r2", $"ge-0/0/{port}"));
}
