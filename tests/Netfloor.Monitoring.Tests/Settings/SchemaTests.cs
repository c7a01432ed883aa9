using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;
using Netfloor.Formats.Input;

namespace Netfloor.Monitoring.Tests.Settings;

/// <summary>Holds the JSON Schema and the manual to what the config reader really takes.</summary>
public sealed class SchemaTests : IDisposable
{
    private static readonly string Text = File.ReadAllText(
        Path.Combine(Prerequisites.RepositoryRoot, "config/netfloor.schema.json")
    );
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Each_mapping_has_the_keys_that_the_reader_knows_and_the_manual_names()
    {
        var manual =
            File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "docs/configuration.md"))
            + File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "docs/network-file.md"));
        foreach (var (keys, probe, _) in Mappings(JsonNode.Parse(Text), inner => inner))
        {
            // The reader lists its keys when it meets one that it does not know.
            var error = (await Check(probe(new JsonObject { ["qqqqqqqq"] = 1 }))).Error;
            Assert.Equal(keys.Order(), Regex.Match(error, @"The keys are (.*)\.").Groups[1].Value.Split(", ").Order());
            Assert.All(keys, key =>
                Assert.Matches($@"[`.{{ ]{Regex.Replace(key, "(?<!cert|key)_file$", "")}[`.:]", manual)
            );
        }
    }

    [Fact]
    public async Task Each_choice_and_limit_in_the_schema_is_the_readers()
    {
        var probes = 0;
        foreach (var (_, probe, properties) in Mappings(JsonNode.Parse(Text), inner => inner))
        {
            foreach (var (key, rule) in properties)
            {
                (List<JsonNode> good, List<JsonNode> bad) =
                    rule["enum"] is JsonArray choices ? (choices.ToList(), new List<JsonNode> { "other" })
                    : (string)(rule["type"] as JsonValue) == "integer"
                        ? (
                            new List<JsonNode> { rule["minimum"], rule["maximum"] },
                            new List<JsonNode> { (int)rule["minimum"] - 1, (int)rule["maximum"] + 1 }
                        )
                    : (new List<JsonNode>(), new List<JsonNode>());
                foreach (var value in good.Concat(bad))
                {
                    Assert.Equal(
                        bad.Contains(value),
                        (await Check(probe(new JsonObject { [key] = value.DeepClone() }))).Error.Contains(
                            $"'{key}' cannot be"
                        )
                    );
                    probes++;
                }
            }
        }

        Assert.InRange(probes, 50, 500);
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("timeout: 2s", "timeout: 2", false)]
    [InlineData("target: 99.9%", "target: 99.9", false)]
    [InlineData("address: 192.0.2.1, ", "", false)]
    [InlineData("retries:", "retrys:", false)]
    public async Task The_schema_and_the_reader_agree_on_the_example_and_on_slips_in_it(
        string good,
        string slip,
        bool isValid
    )
    {
        var example = File.ReadAllText(Path.Combine(Prerequisites.RepositoryRoot, "config/netfloor.yaml"));
        var config = ToJson(
            DocumentParser.Parse(
                good.Length == 0 ? example : example.Replace(good, slip),
                new ProblemCollector("example")
            )
        );
        Assert.Equal(
            (isValid, isValid),
            (Schema.Evaluate(JsonElement.Parse(config.ToJsonString())).IsValid, (await Check(config)).ExitCode == 0)
        );
    }

    private static JsonNode ToJson(DocValue value) =>
        value switch
        {
            DocMap map => new JsonObject(
                map.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value)))
            ),
            DocList list => new JsonArray([.. list.Items.Select(ToJson)]),
            DocScalar { Text: { } text } => Regex.IsMatch(text, @"^(true|false|\d+(\.\d+)?)$")
                ? JsonNode.Parse(text)
                : JsonValue.Create(text),
            _ => null,
        };

    /// <summary>Each mapping in the schema, with a way to make a config that has a given value there.</summary>
    private static IEnumerable<Mapping> Mappings(JsonNode schema, Func<JsonNode, JsonNode> wrap) =>
        schema["properties"] is JsonObject properties
            ? properties
                .SelectMany(property =>
                    Mappings(property.Value, inner => wrap(new JsonObject { [property.Key] = inner }))
                )
                .Prepend(new Mapping([.. properties.Select(property => property.Key)], wrap, properties))
        : schema["items"] is JsonObject item ? Mappings(item, inner => wrap(new JsonArray(inner)))
        : schema["additionalProperties"] is JsonObject named
            ? Mappings(named, inner => wrap(new JsonObject { ["any"] = inner }))
        : [];

    private Task<CommandRun> Check(JsonNode config) =>
        CommandRun.NetfloorAsync("check-config", "-c", _scratch.Write("config.json", config.ToJsonString()));

    private sealed record Mapping(string[] Keys, Func<JsonNode, JsonNode> Probe, JsonObject Properties);
}
