using System.Text.Json.Nodes;
using Netfloor.History;

namespace Netfloor.Testing;

/// <summary>A config and a data folder in which two links between r1 and r2 have been discovered.</summary>
internal sealed class ImportWorkspace : IDisposable
{
    public const string FirstLink = "link:r1:Gi0/1--r2:ge-0/0/1";
    public const string SecondLink = "link:r1:Gi0/2--r2:ge-0/0/2";

    public ImportWorkspace(string more = "", bool isDiscovered = true)
    {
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
        store.Apply([
            .. Enumerable
                .Range(1, isDiscovered ? 2 : 0)
                .Select(n => new LinkStored(
                    new StoredLink($"r1:Gi0/{n}--r2:ge-0/0/{n}", "r1", $"Gi0/{n}", "r2", $"ge-0/0/{n}")
                )),
        ]);
    }

    public ScratchFolder Scratch { get; } = new();

    public string ConfigPath { get; }

    public Task<CommandRun> TryImport(string text, params string[] options) =>
        CommandRun.NetfloorAsync(["history", "import", Scratch.Write("source", text), "-c", ConfigPath, .. options]);

    public async Task<JsonNode> Import(string text, params string[] options) =>
        JsonNode.Parse((await TryImport(text, [.. options, "--json"])).AssertSucceeded().Output);

    public async Task<string> Export(params string[] options) =>
        (await CommandRun.NetfloorAsync(["history", "export", "-c", ConfigPath, .. options])).AssertSucceeded().Output;

    /// <summary>The exported rows, shortened.</summary>
    public async Task<string[]> ExportShortRows(params string[] options) =>
        (await Export(options))
            .Replace(FirstLink, "one")
            .Replace(SecondLink, "two")
            .Replace("2025-", "")
            .Replace(":00Z", "")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..];

    public void Dispose() => Scratch.Dispose();
}
