using System.Text.Json.Nodes;
using Netfloor.History;

namespace Netfloor.Testing;

/// <summary>A config and a data folder in which two links between r1 and r2 have been discovered.</summary>
internal sealed class Office : IDisposable
{
    public const string One = "link:r1:Gi0/1--r2:ge-0/0/1";
    public const string Two = "link:r1:Gi0/2--r2:ge-0/0/2";

    public Office(string more = "", bool isDiscovered = true)
    {
        Config = Scratch.Write(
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

    public Scratch Scratch { get; } = new();

    public string Config { get; }

    public Task<Run> TryImport(string text, params string[] options) =>
        Run.Netfloor(["history", "import", Scratch.Write("source", text), "-c", Config, .. options]);

    public async Task<JsonNode> Import(string text, params string[] options) =>
        JsonNode.Parse((await TryImport(text, [.. options, "--json"])).Succeeded().Output);

    public async Task<string> Export(params string[] options) =>
        (await Run.Netfloor(["history", "export", "-c", Config, .. options])).Succeeded().Output;

    /// <summary>The exported rows, shortened.</summary>
    public async Task<string[]> Outages(params string[] options) =>
        (await Export(options))
            .Replace(One, "one")
            .Replace(Two, "two")
            .Replace("2025-", "")
            .Replace(":00Z", "")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)[1..];

    public void Dispose() => Scratch.Dispose();
}
