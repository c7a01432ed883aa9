using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

/// <summary>Checks that the Monte Carlo margin of a bound does not depend on the CPU's vector instructions.</summary>
public class HardwareIntrinsicsTests
{
    private const string BridgeNetwork = """
        links:
          - {name: ab, from: a, to: b}
          - {name: ac, from: a, to: c}
          - {name: bc, from: b, to: c}
          - {name: bd, from: b, to: d}
          - {name: cd, from: c, to: d}
        pairs: [{from: a, to: d}]
        """;

    private const string Outages = """
        component,start,end
        link:ab,2025-01-01T00:00:00Z,2025-01-01T01:00:00Z
        link:ac,2025-02-01T00:00:00Z,2025-02-01T02:00:00Z
        link:bc,2025-03-01T00:00:00Z,2025-03-01T03:00:00Z
        link:bd,2025-04-01T00:00:00Z,2025-04-01T04:00:00Z
        link:cd,2025-05-01T00:00:00Z,2025-05-01T05:00:00Z

        """;

    [Fact]
    public async Task Draws_give_the_same_bounds_without_vector_registers()
    {
        var vectorBounds = await AnalyzeInChildProcessAsync(usesIntrinsics: true);
        var scalarBounds = await AnalyzeInChildProcessAsync(usesIntrinsics: false);

        // A wide interval shows that the margin has been applied.
        Assert.InRange(vectorBounds["max"].Number(), 2 * vectorBounds["min"].Number(), 0.01);
        Assert.Equal(vectorBounds.ToJsonString(), scalarBounds.ToJsonString());
    }

    private static async Task<JsonNode> AnalyzeInChildProcessAsync(bool usesIntrinsics)
    {
        using var scratch = new ScratchFolder();
        string[] inputs =
        [
            scratch.Write("bridge.yaml", BridgeNetwork),
            "--outages",
            scratch.Write("outages.csv", Outages),
        ];
        string[] options = ["--since", "2025-01-01", "--until", "2026-01-01", "--shared-causes", "declared", "--json"];
        using var process = new ChildProcess(
            [.. ChildProcess.NetfloorCommand, "analyze", .. inputs, .. options],
            environment: new() { ["DOTNET_EnableHWIntrinsic"] = usesIntrinsics ? "1" : "0" }
        );
        var run = await process.WaitForExitAsync();
        return JsonNode.Parse(run.AssertSucceeded().Output)["pairs"][0]["unavailability"];
    }
}
