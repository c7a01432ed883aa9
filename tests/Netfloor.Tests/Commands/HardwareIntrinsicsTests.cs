using System.Text.Json.Nodes;

namespace Netfloor.Tests.Commands;

public class ScalarTests
{
    [Fact]
    public async Task Draws_give_the_same_bounds_without_vector_registers()
    {
        using var scratch = new ScratchFolder();
        string[] links = ["ab", "ac", "bc", "bd", "cd"];
        var cables = links.Select(ends => $"{{name: {ends}, from: {ends[0]}, to: {ends[1]}}}");
        var network = scratch.Write(
            "bridge.yaml",
            $"links: [{string.Join(", ", cables)}]\npairs: [{{from: a, to: d}}]"
        );
        var outages = scratch.Write(
            "outages.csv",
            "component,start,end\n"
                + string.Concat(
                    links.Select(
                        (link, i) => $"link:{link},2025-0{i + 1}-01T00:00:00Z,2025-0{i + 1}-01T0{i + 1}:00:00Z\n"
                    )
                )
        );

        async Task<JsonNode> AnalyzeAsync(string hasVectors)
        {
            using var child = new ChildProcess(
                [
                    .. ChildProcess.NetfloorCommand,
                    "analyze",
                    network,
                    "--outages",
                    outages,
                    "--since",
                    "2025-01-01",
                    "--until",
                    "2026-01-01",
                    "--shared-causes",
                    "declared",
                    "--json",
                ],
                new() { ["DOTNET_EnableHWIntrinsic"] = hasVectors }
            );
            return JsonNode.Parse((await child.WaitForExitAsync()).AssertSucceeded().Output)["pairs"][0][
                "unavailability"
            ];
        }

        var (vectors, scalars) = (await AnalyzeAsync("1"), await AnalyzeAsync("0"));
        Assert.InRange(vectors["max"].Number(), 2 * vectors["min"].Number(), 0.01);
        Assert.Equal(vectors.ToJsonString(), scalars.ToJsonString());
    }
}
