using System.Text.Json;
using System.Text.Json.Nodes;
using Netfloor.Analysis.Planning;
using Netfloor.Analysis.Review;
using Netfloor.Analysis.Solving;
using Netfloor.Analysis.Views;
using Netfloor.Formats.Text;
using Netfloor.Reliability;

namespace Netfloor.Analysis.Tests.Views;

/// <summary>
/// Pins the released JSON names of the analysis types that are serialised directly, so that renaming a C# member cannot
/// change the API or a command's output.
/// </summary>
public class JsonNamesTests
{
    private const string ReleasedSnapshot = """
        {
          "network": {"links": [{"name": "a", "from": "s", "to": "t"}]},
          "may_be": {"a": {"old": 0.001}},
          "histories": {"link:a": {"observed": [0, 90], "outages": [10, 20], "traits": [4096], "work": [30, 40]}},
          "counting": {
            "window": [0, 100], "window_seconds": 86400, "count_planned": true, "confidence": 0.95,
            "assumes_shared_causes": true
          },
          "out": ["link:a"],
          "results": {
            "p": [{
              "min": 0.1, "max": 0.5, "estimate": 0.2, "exact": true, "within_tolerance": true, "gap": 0.01,
              "note": "text", "shown": 0.15, "allowed": 0.25,
              "margin": {"estimate": 0.2, "short_history": 0.05, "shared_causes": 0.25, "has_failed_together": true}
            }]
          }
        }
        """;

    [Fact]
    public void A_released_model_snapshot_is_read_and_written_with_the_same_names()
    {
        var snapshot = JsonSerializer.Deserialize<ModelSnapshot>(ReleasedSnapshot, JsonConventions.Indented);
        AssertJson(ReleasedSnapshot, snapshot);

        var link = ComponentId.Link("a");
        Assert.Equal([link], snapshot.GetUnavailableComponents());
        Assert.Equal(0.001, snapshot.PossiblePredecessors["a"]["old"]);

        var history = snapshot.ToHistory();
        Assert.True(Assert.Single(history.Histories[link].Outages).IsOpen);
        Assert.Equal(30, Assert.Single(history.Rules.Maintenance(link)).Start.UtcTicks);

        var result = snapshot.Results["p"][0].ToResult();
        Assert.Equal(0.15, result.ObservedUnavailability);
        Assert.Equal(0.25, result.CommonCauseAllowance);
    }

    [Fact]
    public void A_margin_report_keeps_its_names() =>
        AssertJson(
            """{"estimate": 1, "short_history": 2, "shared_causes": 3, "largest": "estimate", "tighten": "text"}""",
            new MarginReport(1, 2, 3, MarginPart.Estimate, "text")
        );

    [Fact]
    public void A_time_to_prove_keeps_its_names() =>
        AssertJson("""{"clean_seconds": 60, "advice": "text"}""", new Proof(60, "text"));

    [Fact]
    public void Enumerations_keep_their_names()
    {
        AssertJson(
            """["up", "down", "unknown", "maintenance", "unpolled", "overloaded"]""",
            Enum.GetValues<Standing>()
        );
        AssertJson("""["met", "unproven", "missed"]""", Enum.GetValues<Verdict>());
        AssertJson("""["design", "live"]""", Enum.GetValues<View>());
        AssertJson("""["estimate", "short_history", "shared_causes"]""", Enum.GetValues<MarginPart>());
        AssertJson("""["improve", "repair", "separate", "add"]""", Enum.GetValues<ImprovementKind>());
    }

    private static void AssertJson<T>(string expected, T value)
    {
        var actual = JsonSerializer.Serialize(value, JsonConventions.Indented);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(expected), JsonNode.Parse(actual)), actual);
    }
}
